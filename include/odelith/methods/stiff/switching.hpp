#pragma once

#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/runge_kutta/dormand_prince853.hpp>
#include <odelith/methods/runge_kutta/tsitouras5.hpp>
#include <odelith/methods/runge_kutta/variable_order.hpp>
#include <odelith/methods/stiff/radau.hpp>
#include <odelith/methods/stiff/spectral_radius.hpp>
#include <odelith/methods/stiff/stiffness_detector.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <utility>

namespace odelith {

namespace detail {

using DefaultPairs = VariableOrder<Tsitouras5, UncheckedPair<dormand_prince853>>;

/// Both sides of a switch give their steps as polynomials, which a cubic can up to order 4.
template <class Explicit>
concept DensePair = std::derived_from<Explicit, RungeKuttaFamily> && Adaptive<Explicit> &&
                    (Explicit::order <= 4 || Explicit::tableau.dense_rows > 0);

template <class Explicit, class Stiff>
concept Switchable = (is_variable_order<Explicit> || DensePair<Explicit>) && Adaptive<Stiff> &&
                     Implicit<Stiff> && !requires { requires Stiff::interpolates_by_steps; };

} // namespace detail

/// Starts with an explicit pair, changes to the stiff method while the problem is stiff, and back.
template <class Explicit, class Stiff>
struct Switching {
    static constexpr int order = std::min(Explicit::order, Stiff::order);
    static constexpr bool is_adaptive = true;
    static constexpr bool is_implicit = true;
    static constexpr std::size_t rows_per_compartment = 0; // it can do without matrices
    static constexpr long double resolution =
        std::max(detail::resolution_of<Explicit>(), detail::resolution_of<Stiff>());
};

/// What `solve` uses when it is given no method. It calls `rhs` with the problem's own scalar
/// only, so it takes any model; Radau's iteration does not need an exact Jacobian.
using Automatic = Switching<detail::DefaultPairs, RadauIIAWith<FiniteDifferenceJacobian>>;

namespace detail {

template <>
struct DefaultMethodFor<OrdinaryEquation> {
    using Type = Automatic;
};

template <class Explicit, class Stiff>
inline constexpr bool has_safeguards<Switching<Explicit, Stiff>> = true;

template <class Explicit, class Stiff>
inline constexpr bool shares_jacobian<Switching<Explicit, Stiff>> = shares_jacobian<Stiff>;

template <class Explicit, class Stiff>
inline constexpr bool takes_mass_matrix<Switching<Explicit, Stiff>> = takes_mass_matrix<Stiff>;

template <class Explicit, class Stiff>
struct Requirements<Switching<Explicit, Stiff>> : Requirements<Explicit> {
    template <class M>
    static constexpr bool check_type() {
        constexpr bool switchable = Switchable<Explicit, Stiff>;
        static_assert(switchable, "odelith: Switching takes a Runge-Kutta pair such as Tsitouras5, "
                                  "with dense rows if its order is above 4, and then a stiff "
                                  "method with a dense polynomial, such as Rodas5 or RadauIIA");
        return switchable;
    }
};

template <class Explicit, class Stiff, class T, std::size_t N>
class SwitchingStepper {
  public:
    explicit SwitchingStepper(bool may_switch) : may_switch_(may_switch) {}

    [[nodiscard]] bool may_switch() const { return may_switch_; }

    [[nodiscard]] int error_order() const {
        return on_stiff_ ? Stiff::error_order() : explicit_.error_order();
    }

    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        f.work().switches += on_stiff_ != detector_.stiff() ? 1U : 0U;
        on_stiff_ = detector_.stiff();
        on_stiff_ ? stiff_.restart(f, at) : explicit_.restart(f, at);
        failures_ = 0;
    }

    [[nodiscard]] const Vector<T, N>& slope() const {
        return on_stiff_ ? stiff_.slope() : explicit_.slope();
    }

    template <class F>
    Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h, const ErrorScale<T, N>& scale) {
        if (steps_ == Detector::steps_between_looks) [[unlikely]] {
            look_for_stiffness(f, from, scale);
        }
        // Sudden stiffness may leave explicit steps no length that time can resolve. And a Jacobian
        // that rounding has spoilt can keep the stiff method's equations unsolved at any length.
        const bool at_minimum_step =
            failures_++ > 0 && magnitude(h) < 4096 * epsilon<T>() * magnitude(from.t);
        if (detector_.stiff() ? unsolved_ >= 6 && !at_minimum_step
                              : may_switch_ && at_minimum_step) {
            detector_.change();
        }
        if (on_stiff_ != detector_.stiff()) {
            restart(f, from);
        }
        h_ = to_double(h);
        Trial<T, N> trial =
            on_stiff_ ? stiff_.attempt(f, from, h, scale) : explicit_.attempt(f, from, h, scale);
        if (on_stiff_ && exceeds_matrix_limit(f)) [[unlikely]] {
            may_switch_ = false;
            detector_.change();
        }
        unsolved_ = on_stiff_ && !(trial.squared_error < infinite_error) ? unsolved_ + 1 : 0;
        held_ = held_ || !(trial.squared_error < 0.01);
        return trial;
    }

    template <class F>
    void accept(F& f, const Point<T, N>& to) {
        on_stiff_ ? stiff_.accept(f, to) : explicit_.accept(f, to);
        failures_ = 0;
        covered_ += magnitude(h_);
        ++steps_;
    }

    [[nodiscard]] double hold_step(double factor) const
        requires HoldsSteps<Stiff>
    {
        return on_stiff_ ? stiff_.hold_step(factor) : factor;
    }

    template <class F>
    auto interpolant(F& f, const Point<T, N>& from) {
        using ExplicitPiece = decltype(explicit_.interpolant(f, from));
        constexpr std::size_t stiff_terms = decltype(stiff_.interpolant(f, from))::term_count;
        if constexpr (requires { typename ExplicitPiece::Short; }) {
            constexpr std::size_t terms = ExplicitPiece::Short::term_count;
            return on_stiff_ ? ExplicitPiece{padded<terms>(stiff_.interpolant(f, from))}
                             : explicit_.interpolant(f, from);
        } else {
            constexpr std::size_t terms = std::max(ExplicitPiece::term_count, stiff_terms);
            return on_stiff_ ? padded<terms>(stiff_.interpolant(f, from))
                             : padded<terms>(explicit_.interpolant(f, from));
        }
    }

  private:
    using Detector = StiffnessDetector<T, N, static_cast<std::size_t>(Stiff::error_order())>;

    template <class F>
    [[gnu::noinline]] void look_for_stiffness(F& f, const Point<T, N>& at,
                                              const ErrorScale<T, N>& scale) {
        elapsed_ += covered_;
        const double step = std::exchange(covered_, 0) / std::exchange(steps_, 0);
        const bool held = std::exchange(held_, false);
        if (may_switch_) {
            const double reach = step * magnitude(spectral_radius_.measure(f, at, slope(), 2));
            detector_.update({.step = step,
                              .reach = reach,
                              .stages = explicit_.stages(),
                              .held = held,
                              .tiny = 100'000 * step < elapsed_},
                             at.x, scale);
        }
    }

    Explicit explicit_;
    Stiff stiff_;
    SpectralRadius<T, N> spectral_radius_;
    Detector detector_;
    double h_ = 0;
    double elapsed_ = 0;
    double covered_ = 0; ///< By the `steps_` since the last look.
    int steps_ = 0;
    int failures_ = 0;
    int unsolved_ = 0; ///< Stiff trials in a row that had no result.
    bool held_ = false;
    bool on_stiff_ = false;
    bool may_switch_; ///< False if the stiff method's matrices would be too large.
};

template <class Explicit, class Stiff, class P>
auto make_adaptive_stepper(const Switching<Explicit, Stiff>& /*method*/, For<P> target) {
    return SwitchingStepper<decltype(make_adaptive_stepper(Explicit{}, target)),
                            decltype(make_adaptive_stepper(Stiff{}, target)), typename P::Scalar,
                            dimension<P>>(
        (takes_sparse_matrices<Stiff> && dimension<P> > largest_inline_matrix) ||
        jacobian_rows(target.problem.model, scalar_count(target.problem.initial)) <=
            target.matrix_rows);
}

/// No explicit step can be taken with a mass matrix.
template <class Explicit, class Stiff, class P>
    requires HasMassMatrix<typename P::Model>
auto make_adaptive_stepper(const Switching<Explicit, Stiff>& /*method*/, For<P> target) {
    return make_adaptive_stepper(Stiff{}, target);
}

} // namespace detail
} // namespace odelith
