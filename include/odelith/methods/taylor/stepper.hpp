#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/rough_powers.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/taylor/forcing.hpp>
#include <odelith/methods/taylor/recurrences.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <utility>

namespace odelith::detail {

/// Roughly the lesser of a^(-1/A) and b^(-1/B).
template <std::size_t A, std::size_t B, class Size>
Size least_inverse_root(const Size& a, const Size& b) {
    if constexpr (std::same_as<Size, double>) {
        // `rough_log2` and `rough_exp2` in fixed point, since the step waits for each conversion.
        constexpr auto one = static_cast<std::int64_t>((1023 - rough_shift) * 0x1p52);
        const auto log_of_root = [](double x, std::int64_t degree) {
            return ((std::bit_cast<std::int64_t>(x) - one) >> 28) * ((1 << 28) / degree);
        };
        return std::bit_cast<double>(one - std::max(log_of_root(a, A), log_of_root(b, B)));
    } else {
        const Size first = rough_log2(a) * (-1.0 / A);
        const Size second = rough_log2(b) * (-1.0 / B);
        return rough_exp2(odelith::where(second < first, second, first));
    }
}

/// The adaptive stepper of `Taylor`. The series is known before the step's length is, so it can
/// `propose` the longest step that will pass.
///
/// A trial needs the slope at its end, which is the first term of the next step's series. So it
/// expands there, and is checked while the next step's length is being found.
template <class M, class T, std::size_t Order>
class TaylorStepper {
    static constexpr std::size_t size = Recording<M>::size;
    using Expansion = Recurrences<M, T, Order>;
    using Series = typename Expansion::Series;
    using X = Vector<T, size>;
    using Size = ErrorSize<T>;
    static constexpr double safety = Order >= 8 ? 0.95 : 0.9;
    /// Lanes that were rejected would have no use for the next series.
    static constexpr bool may_look_ahead = Real<T>;

  public:
    static constexpr int error_order() { return static_cast<int>(Order); }

    template <class F>
    void restart(F& f, const Point<T, size>& at) {
        constants_ = tape_constants(f.model(), f.parameters());
        slope_ = f(at.t, at.x);
        expanded_ = has_next_ = false;
    }

    [[nodiscard]] const X& slope() const { return slope_; }
    void resume(const X& slope) { slope_ = slope; }

    /// By how much to multiply the step `h`.
    template <class F>
    Size propose(F& f, const Point<T, size>& from, const T& h, const ErrorScale<T, size>& scale) {
        expanded_ = true;
        if (take_next(f)) {
            return (safety * static_cast<Size>(T(series().unit / h))) * next_reach_;
        }
        const X weights = scale.weights(from.x, from.x);
        expand(f, from, h);
        return safety * reach(series(), weights);
    }

    template <class F>
    Trial<T, size> attempt(F& f, const Point<T, size>& from, const T& h,
                           const ErrorScale<T, size>& scale) {
        if (!std::exchange(expanded_, false) && !take_next(f)) {
            expand(f, from, h);
        }
        return inline_all<T>([&] { return follow(f, from, h, scale); });
    }

    template <class F>
    void accept(F& /*f*/, const Point<T, size>& /*to*/) {
        slope_ = end_slope_;
        has_next_ = looked_ahead_;
    }

    template <class F>
    auto interpolant(F& /*f*/, const Point<T, size>& /*from*/) const {
        return series();
    }

    /// The first compartment with no series at the last trial's start, or `size`.
    [[nodiscard]] std::size_t first_without_series() const {
        for (const X& term : series().terms) {
            if (!all_finite(term)) {
                return first_non_finite(term);
            }
        }
        return size;
    }

  private:
    [[nodiscard]] std::size_t present() const { return may_look_ahead ? present_ : 0; }
    [[nodiscard]] const Series& series() const { return series_[present()]; }

    /// The slope and the series count as an evaluation each, as they do on lanes.
    template <class F>
    bool take_next(F& f) {
        if (!may_look_ahead || !std::exchange(has_next_, false)) {
            return false;
        }
        ++f.work().evaluations;
        present_ = 1 - present_;
        return true;
    }

    template <class F>
    void expand(F& f, const Point<T, size>& from, const T& unit) {
        ++f.work().evaluations;
        series_[present()].unit = unit;
        Expansion::expand(constants_, f.window().confine(from.t), from.x, series_[present()]);
    }

    /// The step at which the last terms are as large as the tolerance, in the series' unit.
    static Size reach(const Series& series, const X& weights) {
        const auto square = [&](std::size_t power) -> Size {
            return squared_size(series.terms[power - 1], weights) + 1e-36;
        };
        // A series that is nearly odd or even may have a small last term by chance.
        constexpr std::size_t other = Order >= 8 ? Order - 1 : Order;
        return least_inverse_root<2 * Order, 2 * other>(square(Order), square(other));
    }

    /// The model's slope at the end of a step of `h`.
    template <class F>
    X slope_at_end(F& f, const T& t, const X& x, [[maybe_unused]] const T& h,
                   [[maybe_unused]] const ErrorScale<T, size>& scale) {
        if constexpr (may_look_ahead) {
            const auto& window = f.window();
            // No step follows at the end of a segment.
            looked_ahead_ = t > window.earliest + window.slack && t < window.latest - window.slack;
            if (looked_ahead_) [[likely]] {
                Series& next = series_[1 - present_];
                next.unit = h;
                const X weights = scale.weights(x, x);
                const T pace = 1 / h;
                ++f.work().evaluations;
                Expansion::expand(constants_, t, F::admitted(x), next);
                next_reach_ = reach(next, weights);
                return pace * next.terms[0];
            }
        }
        return f(t, x);
    }

    /// Last terms can vanish while later ones do not, as those of exp(-t^3) do, and a series knows
    /// nothing of a pulse ahead. So its slope is also held against the model's, at the end and, if
    /// a pulse may hide, inside.
    template <class F>
    Trial<T, size> follow(F& f, const Point<T, size>& from, const T h,
                          const ErrorScale<T, size>& scale) {
        const T pace = 1 / series().unit;
        const T s = h * pace;
        const auto end = series().at(s);
        const X next = from.x + end.change;
        const X weights = scale.weights(from.x, next);
        end_slope_ = slope_at_end(f, T(from.t + h), next, h, scale);
        Size squares = squared_size(power<Order>(s) * series().terms[Order - 1], weights) +
                       squared_size(T(h / (Order + 1)) * (end_slope_ - (pace * end.rate)), weights);
        if constexpr (may_hide_pulse(recording_of<M>.nodes, recording_of<M>.slopes, Order)) {
#pragma GCC unroll 1
            for (const double share : {0.22, 0.47, 0.73}) {
                const T part = h * static_cast<RealOf<T>>(share);
                const auto inside = series().at(part * pace);
                const X slope = f(T(from.t + part), from.x + inside.change);
                squares += squared_size(T(h / 4) * (slope - (pace * inside.rate)), weights);
            }
        }
        return finish_trial(next, end_slope_, squares);
    }

    template <std::size_t Exponent>
    static T power(const T& s) {
        if constexpr (Exponent == 1) {
            return s;
        } else {
            const T half = power<Exponent / 2>(s);
            return Exponent % 2 == 0 ? T(half * half) : T(half * half * s);
        }
    }

    TapeConstants<M, T> constants_;
    std::array<Series, may_look_ahead ? 2 : 1> series_{}; ///< The present step's, and the next.
    std::size_t present_ = 0;
    Size next_reach_{};
    X slope_{};
    X end_slope_{};
    bool expanded_ = false;     ///< `propose` has the series ready for a trial.
    bool looked_ahead_ = false; ///< The last trial expanded at its end,
    bool has_next_ = false;     ///< and was accepted.
};

} // namespace odelith::detail
