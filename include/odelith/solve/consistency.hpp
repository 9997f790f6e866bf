#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/methods/algebraic/branch_check.hpp>
#include <odelith/methods/algebraic/consistent_state.hpp>
#include <odelith/methods/algebraic/mass_system.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/solve/tolerance.hpp>

#include <cstddef>

namespace odelith::detail {

/// Stands in for a part that only a model with a mass matrix needs.
template <class Part>
struct NotNeeded {
    template <class... Arguments>
    constexpr explicit NotNeeded(const Arguments&... /*arguments*/) {}
};

template <class P, class Part>
using IfMassMatrix = std::conditional_t<HasMassMatrix<typename P::Model>, Part, NotNeeded<Part>>;

/// Holds the mass matrix of a run, and keeps its starts and events on the constraints.
template <class P>
class Consistency {
    using T = typename P::Scalar;
    using X = Flat<typename P::State>;
    using Point = PointOf<typename P::State>;
    using Plain = MassSystem<typename P::Model, T, false>;

  public:
    /// With a fixed step, the default tolerance says what counts as a change.
    template <class Stepping>
    Consistency(const P& problem, [[maybe_unused]] const Stepping& stepping) {
        if constexpr (is_tolerance<Stepping>) {
            scale_ = error_scale(stepping, problem.initial);
            coarse_ = stepping.relative > 1e-3;
        } else {
            scale_ = error_scale(default_tolerance<T>(), problem.initial);
        }
    }

    template <class F>
    void attach_to(F& f) {
        f.attach(mass_, &constraints_, &index_);
    }

    /// At the start of a segment.
    template <class F>
    Failure restart(F& f, const P& problem, Point& at) {
        if (Failure failure = mass_.read(problem.model, problem.initial, f.parameters())) {
            return failure;
        }
        Failure failure = make_consistent(f, at, scale_);
        if (!failure && mass_.is_singular()) {
            index_.restart(f, at, scale_);
        }
        return failure;
    }

    /// An event must be found on the constraints. If the next start moved the state back across its
    /// threshold, it would fire twice.
    template <class F>
    X projected(F& f, const T& t, const X& x) const {
        Point at{t, x};
        return mass_.is_singular() && solve_constraints(f, at, scale_) ? at.x : x;
    }

    template <class F>
    [[nodiscard]] Failure check_branch(const F& f, const Point& from, Point& to) const {
        return mass_.is_singular() ? BranchCheck<F, T, dimension<P>>(f, scale_)(from, to)
                                   : Failure();
    }

    template <class F>
    [[nodiscard]] Failure check_index(F& f, const Point& from, const Point& to) {
        return mass_.is_singular() ? index_(f, from, to, scale_, coarse_) : Failure();
    }

    [[nodiscard]] bool differs(std::size_t i, const X& given, const X& found) const {
        return magnitude(T(found[i] - given[i])) * scale_.weight(i, given[i], found[i]) > 1;
    }

    [[nodiscard]] bool differs(const X& given, const X& found) const {
        return count_where(given.size(), [&](std::size_t i) { return differs(i, given, found); }) >
               0;
    }

    /// Warns of a value that was given, and had to be changed. One that is still as it was `before`
    /// was not given.
    void compare(const P& problem, const X* before, const X& given, const Point& found,
                 Warnings& warnings) const {
        for (std::size_t i = 0; i < given.size(); ++i) {
            if (differs(i, given, found.x) && (before == nullptr || (*before)[i] != given[i])) {
                warnings.add(WarningCode::inconsistent_start,
                             "{} was given as {:.9g} at t = {:.13g}, which does not meet the "
                             "algebraic equations, so the run starts from {:.9g}",
                             field_name(problem.initial, i), to_double(given[i]),
                             to_double(found.t), to_double(found.x[i]));
                return;
            }
        }
    }

  private:
    typename Plain::Mass mass_;
    typename Plain::Factors constraints_;
    typename Plain::Index index_;
    ErrorScale<T, dimension<P>> scale_;
    bool coarse_ = true; ///< The step is fixed, or the tolerance is loose.
};

} // namespace odelith::detail
