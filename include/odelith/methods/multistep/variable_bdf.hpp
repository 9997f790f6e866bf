#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/multistep/bdf_control.hpp>
#include <odelith/methods/multistep/bdf_corrector.hpp>
#include <odelith/methods/multistep/divided_differences.hpp>
#include <odelith/methods/stiff/switching.hpp>
#include <odelith/methods/traits.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace odelith {
namespace detail {

/// The formula of the order k asks that the polynomial through the step's end and the k points
/// before it meet the equation at that end. Its coefficients follow the steps' true lengths.
template <class Jacobian, class T, std::size_t N>
class VariableBdfStepper {
    using X = Vector<T, N>;

  public:
    static constexpr bool keeps_history = true;

    [[nodiscard]] int error_order() const { return static_cast<int>(control_.order()) + 1; }
    [[nodiscard]] double factor(double squared_error) const {
        return control_.factor(squared_error);
    }

    template <class F>
    [[gnu::noinline]] void restart(F& f, const Point<T, N>& at) {
        refresh_slope(f, at);
        guess_.change = guess_.slope = guess_.weights = miss_ = X::zeros(at.x.size());
        corrector_.restart(at.x.size());
        control_ = {};
    }

    [[nodiscard]] const X& slope() const { return slope_; }

    template <class F>
    void refresh_slope(F& f, const Point<T, N>& at) {
        slope_ = f(at.t, at.x);
    }

    template <class F>
    [[gnu::noinline]] Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h,
                                          const ErrorScale<T, N>& scale) {
        control_.begin_trial();
        if (control_.at_start()) {
            if constexpr (WithMass<F>) {
                past_.start(f.constraints().tangent(f, from, h), h);
            } else {
                past_.start(slope_, h);
            }
        }
        if (control_.retries()) {
            corrector_.forget_rate();
        }
        predict(from, h, scale);
        if constexpr (WithMass<F>) {
            guess_.slope = mass_times(f, guess_.slope);
        }
        const double reach = to_double(plan_.reach[plan_.degree]);
        if (!corrector_.solve(f, from, h, guess_, 0.075 * static_cast<double>(error_order()),
                              scale) ||
            !all_finite(corrector_.end())) {
            return {.x = corrector_.end()};
        }
        update_entries(
            miss_, [&](std::size_t i) -> T { return corrector_.change()[i] - guess_.change[i]; });
        const double miss = squared_size(miss_, guess_.weights);
        control_.choose([&](std::size_t order) { return steady_error(order, miss); });
        // This is what the step adds to the run's error, which is more than its own end is off.
        return {.x = corrector_.end(), .squared_error = miss / (reach * reach)};
    }

    template <class F>
    [[gnu::noinline]] void accept(F& /*f*/, const Point<T, N>& to) {
        update_entries(
            miss_, [&](std::size_t i) -> T { return miss_[i] + (to.x[i] - corrector_.end()[i]); });
        past_.extend(plan_, miss_);
        slope_ = corrector_.take_slope();
        control_.accept();
    }

    template <class F>
    auto interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return past_.last_step();
    }

  private:
    void predict(const Point<T, N>& from, const T& h, const ErrorScale<T, N>& scale) {
        plan_ = past_.plan(h, control_.order());
        past_.combine(guess_.change, plan_.value);
        past_.combine(guess_.slope, plan_.slope);
        guess_.shift = plan_.shift;
        update_entries(guess_.weights, [&](std::size_t i) -> T {
            return scale.weight(i, from.x[i], from.x[i] + guess_.change[i]);
        });
    }

    /// The squared error that equal steps of the trial's length would have at an order k: that of
    /// k! times the next difference. `miss` is the squared size of `miss_`.
    [[nodiscard]] double steady_error(std::size_t order, double miss) const {
        const double factorial = std::array<double, 6>{1, 1, 2, 6, 24, 120}[order];
        if (order == plan_.degree) {
            const double gain = factorial / to_double(plan_.product[order + 1]);
            return gain * gain * miss;
        }
        const auto difference = past_.difference_after(plan_, miss_, order + 1 - plan_.degree);
        return factorial * factorial * total<double>(miss_.size(), [&](std::size_t i) {
                   const double scaled = to_double(T(difference(i) * guess_.weights[i]));
                   return scaled * scaled;
               });
    }

    DividedDifferences<T, N> past_;
    typename DividedDifferences<T, N>::Plan plan_;
    BdfGuess<T, N> guess_;
    BdfCorrector<Jacobian, T, N> corrector_;
    BdfControl control_;
    X miss_{}; ///< From the predicted end of the trial to its true one.
    X slope_{};
};

} // namespace detail

/// Backward differentiation formulas of orders 1 to 5, with the step and the order chosen as it
/// goes. A step mostly takes one call of `rhs` and one linear solve, which suits large systems.
template <detail::JacobianPolicy Jacobian>
struct VariableBdfWith : detail::NeedsHistory {
    static constexpr int order = 5;
    static constexpr bool is_adaptive = true;
    static constexpr bool is_implicit = true;
};

using VariableBdf = VariableBdfWith<ExactJacobian>;

namespace detail {

template <class Jacobian>
inline constexpr bool shares_jacobian<VariableBdfWith<Jacobian>> = !NamesLinearSolver<Jacobian>;

template <class Jacobian>
inline constexpr bool takes_mass_matrix<VariableBdfWith<Jacobian>> = true;

/// Each switch would lose the past, and the detector needs exact slopes.
template <class Explicit, class Jacobian>
struct Requirements<Switching<Explicit, VariableBdfWith<Jacobian>>> : Requirements<Explicit> {
    template <class M>
    static constexpr bool check_type() {
        static_assert(sizeof(M) == 0, "odelith: Switching needs a one-step stiff method, Rodas5 or "
                                      "RadauIIA; use VariableBdf on its own");
        return false;
    }
};

template <class Jacobian, class P>
auto make_adaptive_stepper(const VariableBdfWith<Jacobian>& /*method*/, For<P> /*target*/) {
    return VariableBdfStepper<Jacobian, typename P::Scalar, dimension<P>>();
}

} // namespace detail
} // namespace odelith
