#pragma once

#include <odelith/solve/defaults.hpp>
#include <odelith/solve/driver.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/recording.hpp>
#include <odelith/solve/refinement.hpp>
#include <odelith/solve/request.hpp>
#include <odelith/solve/result.hpp>
#include <odelith/solve/solution.hpp>

#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace odelith {
namespace detail {

template <class P, class... Options>
struct OutputTypes {
    using Value = Refused;
    using Result = Refused;
};
template <SoundProblem P, class... Options>
struct OutputTypes<P, Options...> {
    using Value =
        std::conditional_t<has_option<OptionKind::final_state, Options...>, typename P::State,
                           Solution<typename P::Model, typename P::Scalar>>;
    using Result = odelith::Result<Value>;
};

/// A `State` with `final_state`, and otherwise a `Solution`.
template <class P, class... Options>
using Output = typename OutputTypes<P, Options...>::Value;

template <class P, class... Options>
using ResultOf = typename OutputTypes<P, Options...>::Result;

/// `std::unique_ptr` is not constexpr before C++23.
template <class Object>
struct Owner { // NOLINT(*-special-member-functions)
    Object* object;

    constexpr ~Owner() { delete object; }
};

inline constexpr std::size_t largest_stack_driver = 32'768; ///< In bytes.

template <class P, class Method, class Stepping, class... Options>
constexpr ResultOf<P, Options...> solve_once(const P& problem, const Method& method,
                                             const Stepping& stepping, const Options&... options) {
    using Run = Driver<const P&, Method, Stepping, const Options&...>;
    const auto complete_run = [](Run& driver) -> ResultOf<P, Options...> {
        if constexpr (has_option<OptionKind::final_state, Options...>) {
            driver.finish();
            return {FromDriver<Run>{driver}, {}};
        } else {
            return {FromDriver<Run>{driver}, record(driver)};
        }
    };
    if constexpr (sizeof(Run) > largest_stack_driver) {
        const Owner<Run> driver{new Run(problem, method, stepping, options...)};
        return complete_run(*driver.object);
    } else {
        Run driver(problem, method, stepping, options...);
        return complete_run(driver);
    }
}

/// An action may do things outside the run, so a run that has one is never repeated.
template <class P, class Method, class Stepping, class... Options>
inline constexpr bool may_refine = has_safeguards<Method> && !HasMemory<Reduced<P>> &&
                                   std::same_as<Stepping, Tolerance> && (!Acts<Options> && ...);

} // namespace detail

/// Solves the problem, and reports a failure in the result instead of throwing it.
template <class P, class Method, class Stepping, class... Options>
    requires detail::complete<Method, Stepping>
constexpr detail::ResultOf<P, Options...> try_solve(const P& problem, const Method& method,
                                                    const Stepping& stepping,
                                                    const Options&... options) {
    if constexpr (detail::check_request<P, Method, Stepping, Options...>()) {
        if constexpr (detail::may_refine<P, Method, Stepping, Options...>) {
            return detail::solve_and_refine(stepping, [&](const Tolerance& tolerance) {
                return detail::solve_once(problem, method, tolerance, options...);
            });
        } else {
            return detail::solve_once(problem, method, stepping, options...);
        }
    } else {
        return {};
    }
}

/// Solves the problem, or throws an `Error`.
template <class P, class Method, class Stepping, class... Options>
    requires detail::complete<Method, Stepping>
constexpr detail::Output<P, Options...> solve(const P& problem, const Method& method,
                                              const Stepping& stepping, const Options&... options) {
    if constexpr (detail::check_request<P, Method, Stepping, Options...>()) {
        auto result = odelith::try_solve(problem, method, stepping, options...);
        if (!result.ok()) {
            detail::raise(result.error());
        }
        return std::move(result).value();
    } else {
        return {};
    }
}

/// With no method, these take `Automatic` or `FractionalRadau`; with no step or tolerance,
/// `Tolerance{}`.
template <detail::ProblemOrModel P, class... Choices>
    requires(!detail::complete<Choices...>)
auto try_solve(const P& problem, const Choices&... choices) {
    return detail::with_defaults<P>(
        [&](const auto&... all) { return odelith::try_solve(problem, all...); }, choices...);
}

template <detail::ProblemOrModel P, class... Choices>
    requires(!detail::complete<Choices...>)
auto solve(const P& problem, const Choices&... choices) {
    return detail::with_defaults<P>(
        [&](const auto&... all) { return odelith::solve(problem, all...); }, choices...);
}

} // namespace odelith
