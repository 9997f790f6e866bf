#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/fractional/exponential_history.hpp>
#include <odelith/methods/fractional/history.hpp>
#include <odelith/methods/fractional/kernel.hpp>
#include <odelith/methods/one_step.hpp>

#include <concepts>
#include <cstddef>
#include <optional>

namespace odelith {
namespace detail {

struct FractionalFamily : NeedsHistory {};

/// Interpolates linearly in (t - origin)^order. That is second order like the method, and exact
/// for the leading term of the layer at the start, where a straight line is not.
template <class T, std::size_t N>
struct PowerLine {
    static constexpr bool same_for_every_step = true;

    T origin;
    Vector<T, N> orders;

    template <class F>
    Vector<T, N> operator()(F& /*f*/, const Point<T, N>& from, const Point<T, N>& to,
                            const T& t) const {
        const T age = from.t - origin;
        return Vector<T, N>::generate([&](std::size_t i) -> T {
            const auto rise = [&](const T& time) -> T {
                return age == 0
                           ? odelith::pow(time - origin, orders[i])
                           : exp_minus_one(T(orders[i] * log_one_plus(T((time - from.t) / age))));
            };
            return from.x[i] + (rise(t) / rise(to.t) * (to.x[i] - from.x[i]));
        });
    }
};

template <class Memory, class T, std::size_t N>
class FractionalAbmStepper {
  public:
    static constexpr bool stores_every_step = Memory::stores_every_step;

    FractionalAbmStepper(const Vector<T, N>& initial, const Vector<T, N>& orders,
                         const Span<T>& span)
        : initial_(initial), orders_(orders), span_(span), kernels_(orders) {}

    void restart(const T& h) {
        h_ = h;
        memory_.emplace(orders_, static_cast<std::size_t>((span_.end - span_.start) / h) + 1);
        scale_ = Vector<T, N>::generate([&](std::size_t i) { return odelith::pow(h, orders_[i]); });
        full_step_ = kernels_.weights(0, h);
    }

    [[nodiscard]] bool in_stride() const { return started_; }

    template <class F>
    Vector<T, N> step(F& f, const Point<T, N>& from, const T& h) {
        const Vector<T, N> slope = f(from.t, from.x);
        return predict_and_correct(f, T(from.t + h), slope, remember(slope, 1), full_step_);
    }

    template <class F>
    Vector<T, N> odd_step(F& f, const Point<T, N>& from, const T& h) {
        const Vector<T, N> slope = f(from.t, from.x);
        LevelAndRamp<Vector<T, N>> past{};
        if (std::exchange(started_, true)) {
            past = remember(slope, h / h_);
        }
        last_ = {.length = h / h_, .left = slope, .right = slope};
        return predict_and_correct(f, T(from.t + h), slope, past, kernels_.weights(0, h));
    }

    template <class F>
    PowerLine<T, N> interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return {.origin = span_.start, .orders = orders_};
    }

  private:
    LevelAndRamp<Vector<T, N>> remember(const Vector<T, N>& slope, const T& ahead) {
        last_.right = slope;
        // NOLINTNEXTLINE(bugprone-unchecked-optional-access): restart() comes first
        const LevelAndRamp<Vector<T, N>> past = memory_->extend(last_, ahead);
        last_.length = ahead;
        last_.left = slope;
        return past;
    }

    /// The product rectangle rule predicts, and the product trapezoid rule corrects.
    template <class F>
    Vector<T, N> predict_and_correct(F& f, const T& t, const Vector<T, N>& slope,
                                     const LevelAndRamp<Vector<T, N>>& past,
                                     const LevelAndRamp<Vector<T, N>>& local) const {
        const auto predicted = Vector<T, N>::generate([&](std::size_t i) -> T {
            return initial_[i] + (local.level[i] * slope[i]) + (scale_[i] * past.level[i]);
        });
        const Vector<T, N> next_slope = f(t, predicted);
        return Vector<T, N>::generate([&](std::size_t i) -> T {
            return predicted[i] + (scale_[i] * past.ramp[i]) +
                   (local.ramp[i] * (next_slope[i] - slope[i]));
        });
    }

    Vector<T, N> initial_;
    Vector<T, N> orders_;
    Span<T> span_;
    Kernels<T, N> kernels_;
    std::optional<Memory> memory_;
    T h_{};
    Vector<T, N> scale_{};
    LevelAndRamp<Vector<T, N>> full_step_{};
    Interval<T, N> last_{};
    bool started_ = false;
};

} // namespace detail

/// The Adams-Bashforth-Moulton predictor-corrector for Caputo problems.
template <class History = ExponentialHistory>
struct FractionalAbm : detail::FractionalFamily {
    static_assert(std::derived_from<History, detail::HistoryPolicy>,
                  "odelith: the history policy must be ExponentialHistory or DirectHistory");
};

namespace detail {

template <class History, class P>
auto make_stepper(const FractionalAbm<History>& /*method*/, For<P> target) {
    using T = typename P::Scalar;
    using Memory = typename History::template Memory<T, dimension<P>>;
    return FractionalAbmStepper<Memory, T, dimension<P>>(
        flatten(target.problem.initial), flatten(target.problem.orders), target.problem.span);
}

} // namespace detail
} // namespace odelith
