#pragma once

#include <odelith/methods/fractional/history.hpp>
#include <odelith/methods/fractional/kernel.hpp>
#include <odelith/methods/fractional/own_memory.hpp>
#include <odelith/methods/fractional/start.hpp>

#include <cstddef>
#include <optional>
#include <utility>

namespace odelith::detail {

/// How far `t` is on the way between two times, measured in (t - origin)^order.
template <Real T>
T power_share(const T& origin, const T& order, const T& from, const T& to, const T& t) {
    const T age = from - origin;
    const auto rise = [&](const T& time) -> T {
        return age == 0 ? odelith::pow(time - origin, order)
                        : exp_minus_one(T(order * log_one_plus(T((time - from) / age))));
    };
    return rise(t) / rise(to);
}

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
        return Vector<T, N>::generate(orders.size(), [&](std::size_t i) -> T {
            return from.x[i] +
                   (power_share(origin, orders[i], from.t, to.t, t) * (to.x[i] - from.x[i]));
        });
    }
};

/// All that a product rule needs for one step to the time `t`.
template <class T, std::size_t N>
struct ProductStep {
    T t;
    const Vector<T, N>& from;
    const Vector<T, N>& slope;
    LevelAndRamp<Vector<T, N>>
        past; ///< The integrals over earlier steps; `level` includes the start.
    const LevelAndRamp<Vector<T, N>>& local; ///< The weights of this one.

    [[nodiscard]] Vector<T, N> explicit_rectangle() const {
        return Vector<T, N>::generate(slope.size(), [&](std::size_t i) -> T {
            return past.level[i] + (local.level[i] * slope[i]);
        });
    }

    /// The trapezoid rule without the term of the slope at `t`.
    [[nodiscard]] Vector<T, N> trapezoid_known_part() const {
        return Vector<T, N>::generate(slope.size(), [&](std::size_t i) -> T {
            return past.level[i] + past.ramp[i] + ((local.level[i] - local.ramp[i]) * slope[i]);
        });
    }
};

template <class T, std::size_t N>
struct StepResult {
    Vector<T, N> x{};
    Vector<T, N> slope{};
};

/// Keeps the memory for a `Rule`, whose `take_step(f, step)` takes one step. The latest step joins
/// the history only when the next begins, since an event may yet cut it short.
template <class Rule, class T, std::size_t N>
class ProductStepper {
    using History = typename Rule::HistoryType;
    using Memory = decltype(start_memory(std::declval<const History&>(),
                                         std::declval<const FractionalKernel<T, N>&>()));
    using X = Vector<T, N>;
    static constexpr bool flat = requires { requires Rule::keeps_end_slope; };

  public:
    static constexpr bool stores_every_step = requires { requires Memory::stores_every_step; };

    ProductStepper(const History& history, const CaputoStart<T, N>& start)
        : history_(history), start_(start), kernels_(start.orders), layer_(start.span.start) {}

    /// The steps of later segments differ from those of the first only by rounding.
    void restart(const T& h) {
        in_segment_ = false;
        if (!memory_) {
            h_ = h;
            const auto steps =
                static_cast<std::size_t>((start_.span.end - start_.span.start) / h) + 1;
            memory_.emplace(
                start_memory(history_, FractionalKernel<T, N>(start_.orders, h, steps)));
            scale_ = X::generate(start_.orders.size(),
                                 [&](std::size_t i) { return odelith::pow(h, start_.orders[i]); });
            full_step_ = kernels_.weights(0, h);
        }
    }

    [[nodiscard]] bool is_started() const { return in_segment_; }

    template <class F>
    X step(F& f, const Point<T, N>& from, const T& h) {
        return advance(f, from, h, X(last_.right), remember(1), full_step_, 1);
    }

    template <class F>
    X odd_step(F& f, const Point<T, N>& from, const T& h) {
        const bool opens_segment = !std::exchange(in_segment_, true);
        const X slope = opens_segment ? f(from.t, from.x) : last_.right;
        const T length =
            magnitude(T(h - h_)) <= 4 * epsilon<T>() * (h_ + magnitude(from.t)) ? T(1) : T(h / h_);
        auto past = zero_sums<T, N>(slope.size());
        if (std::exchange(started_, true)) {
            if (opens_segment) {
                close_segment(from.t, slope);
            }
            past = remember(length);
        }
        last_.continues = !opens_segment;
        return advance(f, from, h, slope, past, kernels_.weights(0, h), length);
    }

    template <class F>
    PowerLine<T, N> interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return {.origin = layer_, .orders = X::generate(start_.orders.size(), [&](std::size_t i) {
                                      return min(start_.orders[i], 1);
                                  })};
    }

  private:
    LevelAndRamp<X> remember(const T& ahead) {
        // NOLINTNEXTLINE(bugprone-unchecked-optional-access): restart() comes first
        const LevelAndRamp<X> past = (*memory_)(last_, ahead);
        last_.continues = true;
        return past;
    }

    /// Ends the latest step at `t`, from where the run goes on with `slope`.
    void close_segment(const T& t, const X& slope) {
        const T share = (t - last_start_) / (last_.length * h_);
        if (share <= 0) {
            last_ = {.left = X::zeros(slope.size()),
                     .right = X::zeros(slope.size())}; // it failed, and was taken back
        } else if (last_start_ + (last_.length * h_) - t > 4 * epsilon<T>() * (h_ + magnitude(t))) {
            last_.length *= share;
            last_.right = last_.left + (share * (last_.right - last_.left));
        }
        // A jump of the slope starts a new layer.
        layer_ =
            largest_magnitude(slope - last_.right) >
                    largest_magnitude(last_.right - last_.left) + (largest_magnitude(slope) / 1000)
                ? t
                : layer_;
    }

    template <class F>
    X advance(F& f, const Point<T, N>& from, const T& h, const X& slope,
              const LevelAndRamp<X>& past, const LevelAndRamp<X>& local, const T& length) {
        const T t = from.t + h;
        const T age = t - start_.span.start;
        const StepResult<T, N> end = Rule::take_step(
            f,
            ProductStep<T, N>{
                t,
                from.x,
                slope,
                {.level = X::generate(start_.orders.size(),
                                      [&](std::size_t i) -> T {
                                          return start_.initial[i] + (age * start_.derivative[i]) +
                                                 (scale_[i] * past.level[i]);
                                      }),
                 .ramp = X::generate(start_.orders.size(),
                                     [&](std::size_t i) -> T { return scale_[i] * past.ramp[i]; })},
                local});
        last_.length = length;
        last_.left = flat ? end.slope : slope;
        last_.right = end.slope;
        last_start_ = from.t;
        return end.x;
    }

    History history_;
    CaputoStart<T, N> start_;
    Kernels<T, N> kernels_;
    std::optional<Memory> memory_;
    T h_{};
    X scale_{};
    LevelAndRamp<X> full_step_{};
    PastStep<T, N> last_{};
    T last_start_{};
    T layer_;
    bool started_ = false;
    bool in_segment_ = false;
};

} // namespace odelith::detail
