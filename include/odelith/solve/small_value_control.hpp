#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/reduced_system.hpp>
#include <odelith/solve/error_floor.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/solve/small_value_monitor.hpp>
#include <odelith/solve/tolerance.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// Looks after the small compartments of an adaptive run. It always warns where the tolerance fails
/// them. With `MaySetTolerance`, and unless the user has chosen the absolute tolerance, it also
/// sets that, and keeps at or above 0 what the model keeps there.
template <class P, bool MaySetTolerance>
class SmallValueControl {
    using T = typename P::Scalar;
    using State = typename P::State;
    using X = Flat<State>;
    using Point = PointOf<State>;
    static constexpr std::size_t size = dimension<P>;
    using Scale = ErrorScale<T, size>;

  public:
    template <class Stepping>
    SmallValueControl([[maybe_unused]] const P& problem, const Stepping& tolerance,
                      const Scale& scale)
        : floor_(scale), monitor_(scale.absolute.size()),
          active_(leaves_absolute_open<T>(tolerance)) {
        monitor_.set_tolerance(scale.relative, active() ? floor_.noise() : scale.absolute);
        if constexpr (HasOrders<P>) {
            overshoots_ = largest_magnitude(flatten(problem.orders)) > 1;
        }
    }

    /// At the start of each segment. `reached` is where the last one ended, if there was one.
    void restart(const X* reached, const Point& start, [[maybe_unused]] Scale& scale) {
        for (std::size_t i = 0; i < start.x.size(); ++i) {
            if (reached == nullptr || (*reached)[i] != start.x[i]) {
                monitor_.start(i, start, overshoots_);
            }
        }
        if constexpr (MaySetTolerance) {
            if (active_) {
                floor_.restart(start.x, scale);
            }
        }
    }

    /// After `restart`, for a compartment that has no slope of its own.
    void ignore(std::size_t i) { monitor_.ignore(i); }

    [[nodiscard]] bool needs_inspection(const X& from, const X& to) const {
        return (any_below(to, monitor_.lower()) || monitor_.any_small()) &&
               leaves_bounds(from, to, monitor_.lower(), monitor_.upper());
    }

    /// Cuts off at 0 what the model would not have taken below it. Returns the squared size of that
    /// in tolerances, which counts as error.
    template <class F>
    double cut_off([[maybe_unused]] F& f, [[maybe_unused]] const Point& from,
                   [[maybe_unused]] Point& to, [[maybe_unused]] const Scale& scale) {
        if constexpr (MaySetTolerance) {
            if (active_ && monitor_.wrongly_negative(f, from, to) < to.x.size()) {
                const X below = std::exchange(
                    to.x, X::generate(to.x.size(), [&](std::size_t i) -> T {
                        return to.x[i] < 0 && !monitor_.has_either_sign(i) ? T(0) : to.x[i];
                    }));
                return max(squared_size(below - to.x, scale.weights(from.x, from.x)), 1e-30);
            }
        }
        return 0;
    }

    template <class F>
    void inspect(const F& f, const Point& from, const Point& to, Warnings& warnings) {
        monitor_.inspect(f, from, to, warnings);
    }

    template <class F>
    void look_for_hidden_growth(const F& f, const Point& at, const Span<T>& span,
                                Warnings& warnings) {
        if (monitor_.any_small()) [[unlikely]] {
            monitor_.look_for_hidden_growth(f, at, span, warnings);
        }
    }

    /// After each step, with the slope at its end.
    template <class F>
    void follow([[maybe_unused]] F& f, [[maybe_unused]] const StepEnds<T, size>& step,
                [[maybe_unused]] const X& slope, [[maybe_unused]] Scale& scale) {
        if constexpr (MaySetTolerance) {
            if (active_ && floor_.follow(step.from.x, step.to.x, scale)) [[unlikely]] {
                const T h = step.to.t - step.from.t;
                if constexpr (size == dynamic) { // sensitivities may follow the values
                    const std::size_t count = scale.absolute.size();
                    measure_noise(f, {step.to.t, leading(step.to.x, count)}, leading(slope, count),
                                  h, scale);
                } else {
                    measure_noise(f, step.to, slope, h, scale);
                }
            }
        }
    }

    /// After a rejected step: whether rounding noise was the cause, and is now allowed for. Most
    /// rejections have other causes, so it looks less often each time that it finds none.
    template <class F>
    bool allow_noise([[maybe_unused]] F& f, [[maybe_unused]] const Point& at,
                     [[maybe_unused]] const X& slope, [[maybe_unused]] const T& h,
                     [[maybe_unused]] Scale& scale) {
        if constexpr (MaySetTolerance) {
            if (active_ && ++rejections_ >= patience_) {
                rejections_ = 0;
                const bool found = measure_noise(f, at, slope, h, scale);
                patience_ = found ? 1 : std::min(2 * patience_, 16);
                return found;
            }
        }
        return false;
    }

    /// After a rejected step that time can hardly resolve: whether it should be tried again.
    bool allow_onset([[maybe_unused]] const X& from, [[maybe_unused]] const X& to,
                     [[maybe_unused]] Scale& scale) {
        if constexpr (MaySetTolerance) {
            return active_ && all_finite(to) && floor_.allow_onset(from, to, scale);
        } else {
            return false;
        }
    }

    /// For steps of `h`. True if the noise has loosened a tolerance by much.
    template <class F>
    bool measure_noise(F& f, const Point& at, const X& slope, const T& h, Scale& scale) {
        const bool loosened = floor_.measure_noise(f, at, slope_at(f, at, slope), h, scale);
        monitor_.set_tolerance(scale.relative, floor_.noise());
        return loosened;
    }

    /// Whether it sets the absolute tolerance.
    [[nodiscard]] bool active() const { return MaySetTolerance && active_; }
    [[nodiscard]] const ErrorFloor<T, size>& floor() const { return floor_; }
    [[nodiscard]] const SmallValueMonitor<State>& monitor() const { return monitor_; }

  private:
    ErrorFloor<T, size> floor_;
    SmallValueMonitor<State> monitor_;
    int rejections_ = 0;
    int patience_ = 4;
    bool active_;
    /// Above order 1, a slope of 0 at 0 does not hold a compartment there.
    bool overshoots_ = false;
};

} // namespace odelith::detail
