#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/rough_powers.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/taylor/forcing.hpp>
#include <odelith/methods/taylor/recurrences.hpp>

#include <cstddef>
#include <initializer_list>

namespace odelith::detail {

/// The adaptive stepper of `Taylor`. The series is known before the step's length is, so it can
/// `propose` the longest step that will pass.
template <class M, class T, std::size_t Order>
class TaylorStepper {
    static constexpr std::size_t size = Recording<M>::size;
    using Expansion = Recurrences<M, T, Order>;
    using X = Vector<T, size>;
    using Size = ErrorSize<T>;

  public:
    static constexpr int error_order() { return static_cast<int>(Order); }

    template <class F>
    void restart(F& f, const Point<T, size>& at) {
        constants_ = tape_constants(f.model(), f.parameters());
        slope_ = f(at.t, at.x);
        expanded_ = false;
    }

    [[nodiscard]] const X& slope() const { return slope_; }
    void resume(const X& slope) { slope_ = slope; }

    /// By how much to multiply the step `h`.
    template <class F>
    Size propose(F& f, const Point<T, size>& from, const T& h, const ErrorScale<T, size>& scale) {
        expand(f, from, h);
        const X weights = scale.weights(from.x, from.x);
        const auto log_of_room = [&](std::size_t power) -> Size {
            return rough_log2(Size(squared_size(series_.terms[power - 1], weights) + 1e-36)) *
                   (-0.5 / static_cast<double>(power));
        };
        Size log_factor = log_of_room(Order);
        // A series that is nearly odd or even may have a small last term by chance.
        if constexpr (Order >= 8) {
            const Size other = log_of_room(Order - 1);
            log_factor = odelith::where(other < log_factor, other, log_factor);
        }
        return (Order >= 8 ? 0.95 : 0.9) * rough_exp2(log_factor);
    }

    template <class F>
    Trial<T, size> attempt(F& f, const Point<T, size>& from, const T& h,
                           const ErrorScale<T, size>& scale) {
        if (!expanded_) {
            expand(f, from, h);
        }
        expanded_ = false;
        return inline_all<T>([&] { return follow(f, from, h, scale); });
    }

    template <class F>
    void accept(F& /*f*/, const Point<T, size>& /*to*/) {
        slope_ = end_slope_;
    }

    template <class F>
    auto interpolant(F& /*f*/, const Point<T, size>& /*from*/) const {
        return series_;
    }

    /// The first compartment with no series at the last trial's start, or `size`.
    [[nodiscard]] std::size_t first_without_series() const {
        for (const X& term : series_.terms) {
            if (!all_finite(term)) {
                return first_non_finite(term);
            }
        }
        return size;
    }

  private:
    template <class F>
    void expand(F& f, const Point<T, size>& from, const T& unit) {
        ++f.work().evaluations;
        series_.unit = unit;
        Expansion::expand(constants_, f.window().confine(from.t), from.x, series_);
        expanded_ = true;
    }

    /// Last terms can vanish while later ones do not, as those of exp(-t^3) do, and a series knows
    /// nothing of a pulse ahead. So its slope is also held against the model's, at the end and, if
    /// a pulse may hide, inside.
    template <class F>
    Trial<T, size> follow(F& f, const Point<T, size>& from, const T h,
                          const ErrorScale<T, size>& scale) {
        const T pace = 1 / series_.unit;
        const T s = h * pace;
        const auto end = series_.at(s);
        const X next = from.x + end.change;
        const X weights = scale.weights(from.x, next);
        end_slope_ = f(T(from.t + h), next);
        Size squares = squared_size(power<Order>(s) * series_.terms[Order - 1], weights) +
                       squared_size(T(h / (Order + 1)) * (end_slope_ - (pace * end.rate)), weights);
        if constexpr (may_hide_pulse(recording_of<M>.nodes, recording_of<M>.slopes, Order)) {
#pragma GCC unroll 1
            for (const double share : {0.22, 0.47, 0.73}) {
                const T part = h * static_cast<RealOf<T>>(share);
                const auto inside = series_.at(part * pace);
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
    typename Expansion::Series series_{};
    X slope_{};
    X end_slope_{};
    bool expanded_ = false;
};

} // namespace odelith::detail
