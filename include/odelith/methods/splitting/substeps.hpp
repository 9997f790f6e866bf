#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/splitting/coefficients.hpp>
#include <odelith/methods/splitting/exact_euler.hpp>
#include <odelith/methods/splitting/part_system.hpp>
#include <odelith/platform/builtins.hpp>

#include <concepts>
#include <cstddef>
#include <tuple>
#include <utility>

namespace odelith::detail {

template <std::size_t I, class Method>
struct MethodAt {
    Method method;
};

/// Unlike a `std::tuple` it is trivial to copy, which lets a loop keep its stepper in registers.
template <class Indices, class... Methods>
struct MethodRow;
template <std::size_t... I, class... Methods>
struct MethodRow<std::index_sequence<I...>, Methods...> : MethodAt<I, Methods>... {};

template <std::size_t I, class Method>
constexpr const Method& method_at(const MethodAt<I, Method>& place) {
    return place.method;
}

/// The substeps of one step of a splitting.
///
/// Each part has a clock of its own, which its substeps move on. That of an `ExactEuler` part is
/// moved by another part instead. With these clocks as compartments no part depends on time, so the
/// order conditions hold as they are.
template <const auto& Table, class... Methods>
struct SplitSteps {
    static constexpr const auto& plan = substeps<Table, sizeof...(Methods)>;

    template <std::size_t S>
    static constexpr bool is_euler =
        std::same_as<std::tuple_element_t<plan.list[S].part, std::tuple<Methods...>>, ExactEuler>;

    MethodRow<std::index_sequence_for<Methods...>, Methods...> methods;

    template <std::size_t S, class T>
    static constexpr T length(const T& h) {
        return h * sweep_share<Table, plan.list[S].first, plan.list[S].last, T>();
    }

    template <std::size_t S, class T>
    static constexpr T time(const T& t, const T& h) {
        constexpr std::size_t sweeps =
            is_euler<S> ? plan.list[S].sweeps_of_other() : plan.list[S].first;
        if constexpr (sweeps == 0) {
            return t;
        } else {
            return t + (h * sweep_share<Table, 0, sweeps, T>());
        }
    }

    /// The slope for the substep `S`, which is Euler's.
    template <std::size_t S, class F, class T, std::size_t N>
    static constexpr Vector<T, N> slope(F& f, const T& t, const Vector<T, N>& x, const T& h) {
        return part_slope<plan.list[S].part>(f, time<S>(t, h), x);
    }

    template <class T, std::size_t N>
    static constexpr Vector<T, N> moved(const Vector<T, N>& x, const T& h, const Vector<T, N>& k) {
        return Vector<T, N>::generate(x.size(), [&](std::size_t i) -> T {
            if constexpr (std::floating_point<T> && N <= 16) { // a part is 0 in many compartments
                if (is_known_zero(k[i])) {
                    return x[i];
                }
            }
            return x[i] + (h * k[i]);
        });
    }

    /// The Euler substep `S` over this `length`, on the model's own struct. There the compiler
    /// still sees which fields of a part are 0, and nothing is copied. False if the part changes a
    /// size.
    template <std::size_t S, class F, class T>
    static constexpr bool move_in_place(F& f, const T& t, typename F::State& x, const T& h,
                                        const T& length) {
        ++f.work().evaluations;
        const PartModel<typename F::Model, plan.list[S].part> part(f.model());
        const T now = f.window().confine(time<S>(t, h));
        const auto move = [length](T& value, const T& rate) {
            if (!is_known_zero(rate)) {
                value += length * rate;
            }
        };
        if constexpr (F::is_buffered) {
            auto& change = f.buffers().change;
            write_slope(change, part, now, x, f.parameters());
            if (!same_sizes(change, x)) [[unlikely]] {
                change = x;
                return false;
            }
            walk_pairs<T>(x, change, move);
        } else {
            walk_pairs<T>(x, slope_of(part, now, x, f.parameters()), move);
        }
        return true;
    }

    /// Takes the substeps from `First` up to `Last` of the step of `h` from `t`.
    template <std::size_t First, std::size_t Last, class F, class T, std::size_t N>
    constexpr Vector<T, N> take(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        if constexpr (First + 1 < Last) {
            return take<First + 1, Last>(f, t, take<First, First + 1>(f, t, x, h), h);
        } else if constexpr (is_euler<First>) {
            return moved(x, length<First>(h), slope<First>(f, t, x, h));
        } else {
            constexpr std::size_t part = plan.list[First].part;
            return advance_part<part>(f, time<First>(t, h), x, length<First>(h));
        }
    }

    template <class F, class T, std::size_t N>
    constexpr Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        return take<0, plan.count>(f, t, x, h);
    }

  private:
    template <std::size_t I, class F, class T, std::size_t N>
    constexpr Vector<T, N> advance_part(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        return on_part<I>(f, [&](auto& part) -> Vector<T, N> {
            return method_at<I>(methods).step(part, t, x, h);
        });
    }
};

} // namespace odelith::detail
