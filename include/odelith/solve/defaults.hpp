#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/fractional/fractional_radau.hpp>
#include <odelith/methods/stiff/switching.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/request.hpp>
#include <odelith/solve/step.hpp>
#include <odelith/solve/tolerance.hpp>

#include <concepts>
#include <type_traits>

namespace odelith::detail {

template <class Choice>
concept NoMethod = Option<Choice> || is_tolerance<Choice> || std::same_as<Choice, Step>;

/// The arguments after the problem start with both a method and a stepping.
template <class... Choices>
inline constexpr bool complete = false;
template <class First, class Second, class... Rest>
inline constexpr bool complete<First, Second, Rest...> = !NoMethod<First> && !Option<Second>;

template <class P>
using DefaultMethod = typename DefaultMethodFor<EquationOf<Reduced<P>>>::Type;

/// Calls `call` with the choices, after putting in the method and the tolerance that they lack.
template <class P, class Call>
auto with_defaults([[maybe_unused]] Call call) {
    if constexpr (check_problem_type<P>()) {
        return call(DefaultMethod<P>{}, default_tolerance<typename P::Scalar>());
    }
}

template <class P, class Call, class First, class... Rest>
auto with_defaults(Call call, const First& first, const Rest&... rest) {
    if constexpr (check_problem_type<P>()) {
        [[maybe_unused]] constexpr Tolerance tolerance = default_tolerance<typename P::Scalar>();
        if constexpr (complete<First, Rest...>) {
            return call(first, rest...);
        } else if constexpr (Option<First>) {
            return call(DefaultMethod<P>{}, tolerance, first, rest...);
        } else if constexpr (NoMethod<First>) {
            return call(DefaultMethod<P>{}, first, rest...);
        } else {
            return call(first, tolerance, rest...);
        }
    }
}

} // namespace odelith::detail
