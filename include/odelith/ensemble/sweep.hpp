#pragma once

#include <odelith/ensemble/lane_sweep.hpp>
#include <odelith/solve/solve.hpp>
#include <odelith/solve/times.hpp>

#include <concepts>
#include <cstddef>
#include <tuple>
#include <type_traits>
#include <vector>

namespace odelith {
namespace detail {

template <class P, class Method, class Stepping, class... Options>
concept SweepsOnLanes =
    Vectorisable<typename P::Scalar> && std::derived_from<Method, RungeKuttaFamily> &&
    std::same_as<Stepping, Step> && has_option<OptionKind::final_state, Options...> &&
    ((OptionOf<Options, OptionKind::final_state> || OptionOf<Options, OptionKind::limits>) &&
     ...) &&
    !HasStops<typename P::Model> && RunsOn<typename P::Model, LanesFor<P>>;

} // namespace detail

/// `try_solve` for each of a sized random-access range of problems, in the same order.
template <class Problems, class Method, class Stepping, class... Options>
    requires detail::complete<Method, Stepping>
auto sweep(const Problems& problems, const Method& method, const Stepping& stepping,
           const Options&... options) {
    static_assert(detail::Indexable<Problems>,
                  "odelith: sweep needs a sized random-access range of problems; collect others "
                  "in a std::vector first");
    using P = std::remove_cvref_t<decltype(detail::element(problems, 0))>;
    if constexpr (detail::check_request<P, Method, Stepping, Options...>()) {
        std::vector<Result<detail::Output<P, Options...>>> results(
            static_cast<std::size_t>(std::size(problems)));
        const auto solve_alone = [&](const P& problem) {
            return odelith::try_solve(problem, method, stepping, options...);
        };
        if constexpr (detail::SweepsOnLanes<P, Method, Stepping, Options...>) {
            const std::size_t limit = detail::option_or(std::tie(options...), Limits{})
                                          .steps.value_or(detail::fixed_step_limit);
            detail::LaneSweep<Problems, P, Method, decltype(solve_alone)>(
                problems, method, stepping, limit, solve_alone, results)
                .run();
        } else {
            for (std::size_t member = 0; member < results.size(); ++member) {
                results[member] = solve_alone(detail::element(problems, member));
            }
        }
        return results;
    }
}

template <detail::Indexable Problems, class... Choices>
    requires(!detail::complete<Choices...>)
auto sweep(const Problems& problems, const Choices&... choices) {
    using P = std::remove_cvref_t<decltype(detail::element(problems, 0))>;
    return detail::with_defaults<P>(
        [&](const auto&... all) { return odelith::sweep(problems, all...); }, choices...);
}

} // namespace odelith
