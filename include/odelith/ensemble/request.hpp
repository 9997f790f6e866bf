#pragma once

#include <odelith/ensemble/block.hpp>
#include <odelith/ensemble/crew.hpp>
#include <odelith/ensemble/task.hpp>
#include <odelith/solve/defaults.hpp>
#include <odelith/solve/request.hpp>

#include <cstddef>
#include <tuple>

namespace odelith::detail {

template <class O>
auto unless_for_sweep(const O& option) {
    if constexpr (SweepOption<O>) {
        return std::tuple<>();
    } else {
        return std::tie(option);
    }
}

/// Sorts the arguments after the problems into a `Task` for each member and a `Crew` for the whole,
/// and calls `run(task, crew)`.
template <class Problems, class Run, class... Choices>
auto organise(const Problems& problems, Run run, const Choices&... choices) {
    static_assert(Indexable<Problems>,
                  "odelith: sweep needs a sized random-access range of problems; collect others "
                  "in a std::vector first");
    static_assert((given_once<Choices, Choices...>() && ...),
                  "odelith: give each option only once, except stops, actions and events");
    using P = MemberOf<Problems>;
    const auto complete_call = [&]<class Method, class Stepping, class... Options>(
                                   const Method& method, const Stepping& stepping,
                                   const Options&... options) {
        if constexpr (check_request<P, Method, Stepping, Options...>()) {
            using Work = Task<P, Method, Stepping, Options...>;
            const auto all = std::tie(choices...);
            const auto members = static_cast<std::size_t>(std::size(problems));
            Crew crew(members, block_size<Work>(members), option_or(all, Threads{1}),
                      network_of(option_or(all, Network{})), option_or(all, Progress{}),
                      option_or(all, Cancellation{}));
            return run(Work{method, stepping, std::tie(options...)}, crew);
        }
    };
    return std::apply(
        [&]<class... Given>(const Given&... given) {
            if constexpr (complete<Given...> || !AnyProblem<P>) {
                return complete_call(given...);
            } else {
                return with_defaults<P>(complete_call, given...);
            }
        },
        std::tuple_cat(unless_for_sweep(choices)...));
}

} // namespace odelith::detail
