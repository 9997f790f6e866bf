#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/multistep/adams_control.hpp>
#include <odelith/methods/multistep/slope_differences.hpp>
#include <odelith/methods/traits.hpp>

#include <array>
#include <cmath>
#include <cstddef>

namespace odelith {
namespace detail {

/// Predicts with k slopes, evaluates, corrects to the order k + 1 and evaluates again, as Shampine
/// and Gordon do. The error is estimated for the corrector of the order k.
template <class T, std::size_t N>
class VariableAdamsStepper {
    using X = Vector<T, N>;

  public:
    static constexpr bool keeps_history = true;

    [[nodiscard]] int error_order() const { return static_cast<int>(control_.slopes()) + 1; }
    [[nodiscard]] double factor(double squared_error) const {
        return control_.factor(squared_error);
    }

    template <class F>
    [[gnu::noinline]] void restart(F& f, const Point<T, N>& at) {
        slope_ = f(at.t, at.x);
        change_ = guess_ = miss_ = final_miss_ = weights_ = scratch_ = X::zeros(at.x.size());
        past_.start(slope_);
        control_ = {};
    }

    [[nodiscard]] const X& slope() const { return slope_; }

    /// The slope is always that at the step's end. Where that is cut off at 0, f has seen it so.
    template <class F>
    void refresh_slope(F& /*f*/, const Point<T, N>& /*at*/) {}

    template <class F>
    [[gnu::noinline]] Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h,
                                          const ErrorScale<T, N>& scale) {
        control_.begin_trial();
        const std::size_t k = control_.slopes();
        past_.plan(h, k);
        past_.predict(change_, guess_);
        Point<T, N> end{from.t + h, from.x + change_};
        evaluate(f, end, h, miss_);
        update_entries(end.x, [&, g = past_.g(k)](std::size_t i) -> T {
            return from.x[i] + (change_[i] + (g * miss_[i]));
        });
        if (!all_finite(end.x)) {
            return {.x = end.x};
        }
        update_entries(weights_,
                       [&](std::size_t i) -> T { return scale.weight(i, from.x[i], end.x[i]); });
        const double miss = std::sqrt(squared_size(miss_, weights_));
        const double truncation = margin * truncation_share(miss) * miss;
        if (!(truncation <= 1)) { // no need for the second call
            choose(truncation, miss_, 0);
            return {.x = end.x, .squared_error = truncation * truncation};
        }
        evaluate(f, end, h, final_miss_);
        if (!all_finite(end_slope_)) {
            return {.x = end.x + end_slope_};
        }
        // A second correction is not made, as it would cost stability, but it counts as error.
        const double defect =
            std::sqrt(squared([&](std::size_t i) -> T { return final_miss_[i] - miss_[i]; }));
        const double error = truncation + (margin * to_double(past_.g(k)) * defect);
        choose(error, final_miss_, defect < miss ? defect / miss : defect > 0 ? 1 : 0);
        return {.x = end.x, .squared_error = error * error};
    }

    template <class F>
    [[gnu::noinline]] void accept(F& /*f*/, const Point<T, N>& /*to*/) {
        past_.extend(final_miss_);
        slope_ = end_slope_;
        control_.accept();
    }

    template <class F>
    AdamsPiece<T, N> interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return past_.last_step(miss_);
    }

  private:
    static constexpr double margin = 2; ///< On each estimate.

    template <class F>
    void evaluate(F& f, const Point<T, N>& end, const T& h, X& miss) {
        end_slope_ = f(end.t, end.x);
        update_entries(miss,
                       [&, h](std::size_t i) -> T { return (h * end_slope_[i]) - guess_[i]; });
    }

    template <class Entry>
    double squared(Entry entry) {
        update_entries(scratch_, entry);
        return squared_size(scratch_, weights_);
    }

    /// The error of the formula, as a share of the predictor's `miss`. Where differences grow with
    /// their order, as across a jump of f, the whole correction is in doubt.
    double truncation_share(double miss) {
        const std::size_t k = control_.slopes();
        const bool rough = miss * miss > 9 * squared(past_.carried(k - 1));
        return to_double(rough ? past_.g(k) : T(past_.g(k - 1) - past_.g(k)));
    }

    /// `rate` is that at which more corrections would converge. It makes the high orders, which are
    /// the less stable, look worse.
    void choose(double error, const X& miss, double rate) {
        // The error constants of Adams and Moulton's formulas, by order.
        constexpr std::array<double, most_adams_slopes + 1> constants{
            1,      0.5,    0.0833,  0.0417,  0.0264,  0.0188,
            0.0143, 0.0114, 0.00936, 0.00789, 0.00679, 0.00592};
        const std::size_t k = control_.slopes();
        const double uncorrected = 2 * to_double(past_.g(k)) * rate;
        const auto error_with = [&](std::size_t slopes) {
            const double gain = margin * (constants[slopes] + uncorrected) * past_.sigma(slopes);
            const T sign = slopes < k ? 1 : slopes > k ? -1 : 0;
            const auto old = past_.carried(slopes > k ? k : k - 1);
            return gain * gain *
                   squared([&](std::size_t i) -> T { return miss[i] + (sign * old(i)); });
        };
        control_.choose(error * error, error_with, past_.known() > k);
    }

    SlopeDifferences<T, N> past_;
    AdamsControl control_;
    X slope_{};
    X change_{};     ///< As predicted.
    X guess_{};      ///< The step times the slope at its end, as predicted.
    X miss_{};       ///< From that guess to what f gives at the predicted end,
    X final_miss_{}; ///< and at the corrected one.
    X end_slope_{};
    X weights_{};
    X scratch_{};
};

} // namespace detail

/// Adams' formulas of orders 2 to 12, with the step and the order chosen as it goes. A step takes
/// two calls of `rhs`, which suits a problem that is smooth, not stiff, and costly to evaluate.
struct VariableAdams : detail::NeedsHistory {
    static constexpr int order = static_cast<int>(detail::most_adams_slopes) + 1;
    static constexpr bool is_adaptive = true;
};

namespace detail {

template <class P>
auto make_adaptive_stepper(const VariableAdams& /*method*/, For<P> /*target*/) {
    return VariableAdamsStepper<typename P::Scalar, dimension<P>>();
}

} // namespace detail
} // namespace odelith
