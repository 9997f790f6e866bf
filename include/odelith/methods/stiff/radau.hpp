#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/stiff/defect.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/methods/stiff/kept_jacobian.hpp>
#include <odelith/methods/stiff/newton.hpp>
#include <odelith/methods/stiff/radau_coefficients.hpp>
#include <odelith/methods/stiff/radau_stages.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <utility>

namespace odelith {
namespace detail {

template <RadauTable Table, class Jacobian, class T, std::size_t N>
class RadauStepper {
    using X = Vector<T, N>;
    using Polynomial = DensePolynomial<T, N, Table::stages>;

  public:
    /// That of the dense output. The ends of the steps are better.
    static constexpr int error_order() { return static_cast<int>(Table::stages) + 1; }

    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        slope_ = f(at.t, at.x);
        jacobian_.restart();
        accepted_ = Polynomial::line(1, X::zeros(at.x.size()));
    }

    [[nodiscard]] const X& slope() const { return slope_; }

    template <class F>
    [[gnu::noinline]] Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h,
                                          const ErrorScale<T, N>& scale) {
        return jacobian_.attempt(f, from, slope_, end_slope_, h, [&] {
            if (std::exchange(factored_version_, jacobian_.version()) != jacobian_.version()) {
                stages_.drop_factors();
            }
            stages_.prepare(f, h, jacobian_.by_state());
            return inline_if_small<T, N>([&] { return solve_and_estimate(f, from, h, scale); });
        });
    }

    template <class F>
    void accept(F& /*f*/, const Point<T, N>& /*to*/) {
        slope_ = end_slope_;
        jacobian_.accept();
        accepted_ = stages_.polynomial();
    }

    [[nodiscard]] double hold_step(double factor) const { return jacobian_.hold_step(factor); }

    template <class F>
    Polynomial interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return accepted_;
    }

  private:
    template <class F>
    Trial<T, N> solve_and_estimate(F& f, const Point<T, N>& from, const T& h,
                                   const ErrorScale<T, N>& scale) {
        stages_.extrapolate(accepted_, h);
        if (!converge(f, from, scale)) {
            return {.x = from.x + stages_.change()};
        }

        jacobian_.keep_sums(f, from, stages_.change(), slope_, h, scale);
        const X next = from.x + stages_.change();
        end_slope_ = f(T(from.t + h), next);
        if (!all_finite(next + end_slope_)) {
            return {.x = next + end_slope_};
        }
        const auto dense = stages_.polynomial();
        const auto& lu = stages_.real_system();
        const X weights = scale.weights(from.x, next);
        return {.x = next,
                .squared_error =
                    max(squared_size(lu.solve(slope_ - mass_times(f, dense.slope(0))), weights),
                        squared_size(interior_error(f, from, dense, T(Table::worst_share), lu),
                                     weights))};
    }

    template <class F>
    bool converge(F& f, const Point<T, N>& from, const ErrorScale<T, N>& scale) {
        NewtonConvergence convergence(from.x, scale);
        NewtonConvergence::Verdict verdict = NewtonConvergence::Verdict::go_on;
        int iterations = 0;
        for (; verdict == NewtonConvergence::Verdict::go_on; ++iterations) {
            const auto correction = stages_.iterate(f, from);
            verdict =
                convergence.test(correction, scale.weights(from.x, from.x + stages_.change()));
        }
        jacobian_.note_iterations(iterations);
        return verdict == NewtonConvergence::Verdict::converged;
    }

    KeptJacobian<Jacobian, T, N> jacobian_;
    RadauStages<Table, Jacobian, T, N> stages_;
    Polynomial accepted_;
    X slope_{};
    X end_slope_{};
    std::size_t factored_version_ = 0;
};

/// One step solved to rounding. Where the iteration fails, it is two steps of half the length.
template <RadauTable Table, class Jacobian, class F, class T, std::size_t N>
[[gnu::noinline]] Vector<T, N> radau_step(F& f, const Point<T, N>& from, const T& h,
                                          int& splits_left) {
    {
        Linearisation<Jacobian, T, N> jacobian;
        RadauStages<Table, Jacobian, T, N> stages;
        RoundingConvergence<T> convergence;
        jacobian.update(f, from, f(from.t, from.x), h);
        set_zeros(stages.z, from.x.size());
        stages.prepare(f, h, jacobian.by_state());
        for (int iteration = 0;
             iteration < 2 * std::numeric_limits<T>::digits10 + 10 && all_finite(stages.change());
             ++iteration) {
            const auto correction = stages.iterate(f, from);
            Vector<T, N> moved = summed_sizes(correction[0], correction[1]);
            for (std::size_t k = 2; k < Table::stages; ++k) {
                moved = summed_sizes(moved, correction[k]);
            }
            Vector<T, N> sizes = summed_sizes(from.x, stages.change());
            if constexpr (WithMass<F>) {
                sizes += rounding_reach(f, stages.real_system(), jacobian.by_state(), sizes);
            }
            if (convergence.settled(moved, sizes, jacobian.by_state(), h)) {
                return from.x + stages.change();
            }
        }
    }
    if (--splits_left < 0) {
        return unsolved<T, N>(from.x.size());
    }
    const T half = h / 2;
    const Point<T, N> middle{from.t + half,
                             radau_step<Table, Jacobian>(f, from, half, splits_left)};
    return all_finite(middle.x) ? radau_step<Table, Jacobian>(f, middle, half, splits_left)
                                : middle.x;
}

template <RadauTable Table, JacobianPolicy Jacobian>
struct RadauMethod {
    static constexpr int order = (2 * static_cast<int>(Table::stages)) - 1;
    static constexpr bool is_adaptive = true;
    static constexpr bool is_implicit = true;
    static constexpr long double resolution = 1e-35L;

    template <class F, class T, std::size_t N>
    Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        int splits_left = 60;
        return radau_step<Table, Jacobian>(f, Point<T, N>{t, x}, h, splits_left);
    }
};

template <class Table, class Jacobian, class P>
auto make_adaptive_stepper(const RadauMethod<Table, Jacobian>& /*method*/, For<P> /*target*/) {
    return RadauStepper<Table, Jacobian, typename P::Scalar, dimension<P>>();
}

} // namespace detail

/// Three-stage Radau IIA collocation: order 5 and L-stable.
template <detail::JacobianPolicy Jacobian>
struct RadauIIAWith : detail::RadauMethod<detail::ThreeStageRadau, Jacobian> {};

using RadauIIA = RadauIIAWith<ExactJacobian>;

namespace detail {

template <class Jacobian>
inline constexpr bool shares_jacobian<RadauIIAWith<Jacobian>> = !NamesLinearSolver<Jacobian>;

template <class Jacobian>
inline constexpr bool takes_mass_matrix<RadauIIAWith<Jacobian>> = true;

} // namespace detail
} // namespace odelith
