#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/extrapolation/order_check.hpp>
#include <odelith/methods/extrapolation/step_doubling.hpp>
#include <odelith/methods/one_step.hpp>

#include <cmath>
#include <cstddef>
#include <utility>

namespace odelith::detail {

template <class Method>
inline constexpr bool is_extrapolation = false;

/// The method inside any number of extrapolations.
template <class Method>
const auto& innermost_method(const Method& method) {
    if constexpr (is_extrapolation<Method>) {
        return innermost_method(method.base);
    } else {
        return method;
    }
}

/// Both the adaptive stepper of a `Richardson` and the fixed-step one. `Core` takes single steps of
/// its `Base`.
template <class Method, class Core, class T, std::size_t N>
class RichardsonStepper {
    using Base = typename Method::Base;
    using X = Vector<T, N>;
    using Steps = StepDoubling<Base, T, N>;

    /// A user's method may be stable at any step without saying so.
    static constexpr bool may_be_stiff = Real<T> && (Implicit<Base> || !steps_any_system<Base>);

  public:
    RichardsonStepper() = default;
    RichardsonStepper(const Method& method, Core core) : method_(method), core_(std::move(core)) {}

    [[nodiscard]] Failure failure() const { return failure_in(core_); }

    /// A polynomial through the slopes would multiply a fast compartment's error by its rate.
    template <class F>
    ShorterStep<Method> interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return {method_};
    }

    void restart(const T& /*h*/) {}
    [[nodiscard]] bool is_started() const { return true; }

    template <class F>
    X step(F& f, const Point<T, N>& from, const T& h) {
        KnownSlope<T, N> start{.t = from.t, .x = &from.x};
        Steps steps;
        steps.take(core_, f, start, h);
        return steps.extrapolated();
    }

    template <class F>
    X odd_step(F& f, const Point<T, N>& from, const T& h) {
        return step(f, from, h);
    }

    static constexpr int error_order() { return Base::order + 1; }

    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        slope_ = f(at.t, at.x);
    }

    [[nodiscard]] const X& slope() const { return slope_; }
    void resume(const X& slope) { slope_ = slope; }

    template <class F>
    Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h, const ErrorScale<T, N>& scale) {
        KnownSlope<T, N> start{.t = from.t, .x = &from.x, .slope = slope_, .is_known = true};
        Steps steps;
        steps.take(core_, f, start, h);
        Point<T, N> to{from.t + h, steps.extrapolated()};
        const X weights = scale.weights(from.x, to.x);
        ErrorSize<T> error = squared_size(steps.halves - steps.whole, weights) / (gain * gain);
        if constexpr (may_be_stiff && !KeepsPositive<Base>) {
            if (error <= 1 && was_halved(f, from, steps, h)) {
                return {.x = to.x};
            }
            if (error <= 1 && (swings_ || (error > 1e-4 && ++trials_ % 8 == 0))) {
                damp(f, steps, h, weights, to.x);
            }
        }
        end_slope_ = f(to.t, to.x);
        const ErrorSize<T> unseen = unseen_error(f, from, to, steps.at_middle.get(f), weights);
        error = odelith::where(unseen > error && unseen > 1, unseen, error);
        return finish_trial(to.x, end_slope_, error);
    }

    template <class F>
    void accept(F& /*f*/, const Point<T, N>& /*to*/) {
        slope_ = end_slope_;
    }

    template <class F>
    X euler_step(F& f, const Point<T, N>& from, const T& h)
        requires KeepsPositive<Base>
    {
        return step(f, from, h);
    }

    /// Checks the order at the steps 2, 8, 32 and so on.
    template <class F>
    Failure review(const F& f, const Point<T, N>& from, const T& end)
        requires(has_unverified_order<Base> && !WithMass<F>)
    {
        if (++reviews_ != next_check_) [[likely]] {
            return {};
        }
        next_check_ *= 4;
        return check_stated_order(innermost_method(method_), f, from, T(end - from.t));
    }

  private:
    /// How many times the difference exceeds the error of the halves. It is 2^order - 1 only in
    /// short steps, which a high order does not take, and a stiff problem lowers the order.
    static constexpr double gain = Base::order == 1 ? 1 : Base::order == 2 || may_be_stiff ? 3 : 7;

    template <class F>
    X single_step(F& f, const T& t, const X& x, const T& h) {
        KnownSlope<T, N> start{.t = t, .x = &x};
        return Steps::step(core_, f, start, h);
    }

    /// A method that halves a step which it cannot solve, as RadauIIA does, makes whole and halves
    /// agree whatever their error. Two unequal parts tell that from a step with no error.
    template <class F>
    bool was_halved(F& f, const Point<T, N>& from, const Steps& steps, const T& h) {
        const T rounding = 16 * epsilon<T>() * largest_magnitude(steps.halves);
        if (!all_finite(steps.halves) || largest_magnitude(steps.halves - steps.whole) > rounding) {
            return false;
        }
        const T part = 2 * h / 5;
        const X inner = single_step(f, from.t, from.x, part);
        const X gap = single_step(f, T(from.t + part), inner, T(h - part)) - steps.halves;
        return !all_finite(gap) || largest_magnitude(gap) > 64 * rounding;
    }

    /// A method such as the trapezoid rule multiplies a fast compartment's error by -1, and its
    /// extrapolation by 5/3. Half a step turns that part of the correction round too, which singles
    /// it out. It then gets the mean of whole and halves, where the error cancels. What that
    /// changes in the slow compartments is of higher order.
    template <class F>
    [[gnu::noinline]] void damp(F& f, const Steps& steps, const T& h, const X& weights, X& next) {
        const X correction = next - steps.halves;
        const X moved = single_step(f, steps.at_middle.t, steps.middle + correction, T(h / 2));
        const X fast = (next - moved) / T(2);
        swings_ = swings_ ||
                  16 * squared_size(correction - fast, weights) < squared_size(correction, weights);
        if (swings_) {
            next -= T(1 + (1 / (2 * extrapolation_weight<T>(Base::order)))) * fast;
        }
    }

    /// Rows of M x, scaled to about the units of x. A constraint has none, and gives 0.
    template <class F>
    static X in_state_units([[maybe_unused]] const F& f, X rows) {
        if constexpr (WithMass<F>) {
            for (std::size_t i = 0; i < rows.size(); ++i) {
                rows[i] = is_constraint(f, i) ? T(0) : T(rows[i] / in_row_unit(f, i, T(1)));
            }
        }
        return rows;
    }

    /// Whole and halves agree across a jump of f that lies beyond all their nodes, as in the second
    /// half of a step of Euler's. Simpson's rule has nodes at both ends, and sees it.
    template <class F>
    ErrorSize<T> unseen_error([[maybe_unused]] F& f, const Point<T, N>& from, const Point<T, N>& to,
                              const X& middle_slope, const X& weights) const {
        const T h = to.t - from.t;
        const X change = to.x - from.x;
        const X defect = in_state_units(
            f, mass_times(f, change) - (T(h / 6) * (slope_ + (T(4) * middle_slope) + end_slope_)));
        const auto squared_change = [&](const X& first, const X& second) {
            return squared_size(in_state_units(f, h * (second - first)), weights);
        };
        ErrorSize<T> size = squared_size(defect, weights);
        if constexpr (Base::order > 3) { // the rule's own error must not count
            const ErrorSize<T> bend =
                squared_change(slope_, middle_slope) + squared_change(middle_slope, end_slope_);
            size = odelith::where(size > 1e-4 * bend, size, 0);
        }
        if constexpr (may_be_stiff) {
            // In a fast compartment the defect is an error times the rate, which is divided out.
            if (size > 1 && is_finite(size)) {
                const X moved = to.x + (defect / static_cast<T>(std::sqrt(size)));
                size /= 16 * (1 + squared_change(end_slope_, f(to.t, moved)));
            }
        }
        return size;
    }

    Method method_;
    Core core_;
    X slope_{};
    X end_slope_{};
    std::size_t trials_ = 0;
    std::size_t reviews_ = 0;
    std::size_t next_check_ = 2;
    bool swings_ = false; ///< The base has been seen to turn a correction round.
};

} // namespace odelith::detail
