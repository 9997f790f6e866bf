#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/sizes.hpp>

#include <concepts>
#include <cstddef>
#include <type_traits>

namespace odelith {

/// Says which part of the slope an overload of `rhs` or `rhs_into` gives. The model states their
/// number as `rhs_parts`, so that a part which is declared wrongly cannot go missing.
template <std::size_t Index>
struct Part {};

namespace detail {

template <class M>
inline constexpr std::size_t part_count = 0;
template <class M>
    requires requires { typename std::integral_constant<std::size_t, M::rhs_parts>; }
inline constexpr std::size_t part_count<M> = M::rhs_parts;

template <class M, class T, std::size_t I>
concept ReturnsPart = requires(const M& model, const T& t, const typename M::template State<T>& x,
                               const typename M::template Parameters<T>& p) {
    { model.rhs(Part<I>{}, t, x, p) } -> std::same_as<typename M::template State<T>>;
};

template <class M, class T, std::size_t I, class Change>
concept TakesChange = requires(
    const M& model, Change (&change)(), const T& t, const typename M::template State<T>& x,
    const typename M::template Parameters<T>& p) { model.rhs_into(Part<I>{}, change(), t, x, p); };

template <class M, class T, std::size_t I>
concept HasPart = ReturnsPart<M, T, I> || (TakesChange<M, T, I, typename M::template State<T>&> &&
                                           !TakesChange<M, T, I, typename M::template State<T>>);

template <class M, class T, std::size_t I = 0>
constexpr bool has_parts_from() {
    if constexpr (I == part_count<M>) {
        return !HasPart<M, T, I> || HasPart<M, T, dynamic>; // a template takes every index
    } else if constexpr (HasPart<M, T, I>) {
        return has_parts_from<M, T, I + 1>();
    } else {
        return false;
    }
}

template <class M, class T = double>
concept HasParts = (part_count<M> > 1) && has_parts_from<M, T>();

template <class M, class T>
constexpr bool check_parts() {
    constexpr bool has_parts = HasParts<M, T>;
    static_assert(has_parts,
                  "odelith: a model in parts needs `static constexpr int rhs_parts = n`, with n of "
                  "2 or more, and for just the indices 0 to n - 1 a static or const `State<T> "
                  "rhs(Part<i>, t, x, p)` or `rhs_into(Part<i>, State<T>& change, t, x, p)`");
    return has_parts;
}

template <std::size_t I, class M, class T, class State, class Parameters>
constexpr void write_part(State& change, const M& model, const T& t, const State& x,
                          const Parameters& p) {
    if constexpr (ReturnsPart<M, T, I>) {
        change = model.rhs(Part<I>{}, t, x, p);
    } else {
        set_each(change, [](std::size_t /*i*/) { return T(0); });
        model.rhs_into(Part<I>{}, change, t, x, p);
    }
}

/// Sets `change`, which has the sizes of `x`, to the sum of the parts from `I` on. If a part gives
/// it other sizes, it is left so.
template <std::size_t I = 0, class M, class T, class State, class Parameters>
constexpr void sum_parts(State& change, const M& model, const T& t, const State& x,
                         const Parameters& p) {
    [[maybe_unused]] const auto has_sizes = [&] {
        return !RunTimeSized<State> || same_sizes(change, x);
    };
    write_part<I>(change, model, t, x, p);
    if constexpr (I + 1 < part_count<M>) {
        if (has_sizes()) {
            const Flat<State> own = flatten(change);
            sum_parts<I + 1>(change, model, t, x, p);
            if (has_sizes()) {
                walk<T>(change, 0, Unnamed{},
                        [&](T& sum, std::size_t i, Unnamed) { sum = own[i] + sum; });
            }
        }
    }
}

template <class M, class T, class State, class Parameters>
constexpr State slope_from_parts(const M& model, const T& t, const State& x, const Parameters& p) {
    auto change = zeros_like<State>(x);
    sum_parts(change, model, t, x, p);
    return change;
}

} // namespace detail
} // namespace odelith
