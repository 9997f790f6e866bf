#pragma once

#include <odelith/ensemble/agreement.hpp>
#include <odelith/ensemble/block.hpp>
#include <odelith/ensemble/scheduler.hpp>
#include <odelith/ensemble/task.hpp>
#include <odelith/solve/defaults.hpp>
#include <odelith/solve/request.hpp>

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <type_traits>

namespace odelith::detail {

template <class O>
auto unless_for_sweep(const O& option) {
    if constexpr (SweepOption<O>) {
        return std::tuple<>();
    } else {
        return std::tie(option);
    }
}

template <class P, class... Given>
constexpr bool check_members(std::type_identity<std::tuple<const Given&...>> /*choices*/) {
    if constexpr (complete<Given...>) {
        return check_request<P, Given...>();
    } else {
        return check_problem_type<P>();
    }
}

/// Asked before anything else, so that a mistake is reported without the calls that lie between.
template <class Problems, class... Choices>
constexpr bool check_sweep() {
    constexpr bool is_range = Indexable<Problems>;
    constexpr bool once = (given_once<Choices, Choices...>() && ...);
    static_assert(is_range, "odelith: a sweep needs a sized random-access range of problems, such "
                            "as a std::vector or a grid; for one problem, call solve");
    static_assert(once, "odelith: give each option only once, except stops, actions and events");
    if constexpr (is_range) {
        using ForMembers =
            decltype(std::tuple_cat(unless_for_sweep(std::declval<const Choices&>())...));
        return once && check_members<MemberOf<Problems>>(std::type_identity<ForMembers>{});
    } else {
        return false;
    }
}

/// Sorts the arguments after the problems into a `Task` for each member and a `Scheduler` for the
/// whole, and calls `run(task, scheduler)`. `purpose` is a fingerprint of what else the ranks must
/// agree on.
template <class Problems, class Run, class... Choices>
auto dispatch_sweep(const Problems& problems, Run run, [[maybe_unused]] std::uint64_t purpose,
                    const Choices&... choices) {
    using P = MemberOf<Problems>;
    const auto complete_call = [&]<class Method, class Stepping, class... Options>(
                                   const Method& method, const Stepping& stepping,
                                   const Options&... options) {
        if constexpr (check_request<P, Method, Stepping, Options...>()) {
            using Work = Task<P, Method, Stepping, Options...>;
            const auto all = std::tie(choices...);
            const auto members = static_cast<std::size_t>(std::size(problems));
            Scheduler scheduler(members, block_size<Work>(members), option_or(all, Threads{1}),
                                network_of(option_or(all, Network{})), option_or(all, Progress{}),
                                option_or(all, Cancellation{}));
            const Work task{method, stepping, std::tie(options...)};
            if constexpr (has_option<OptionKind::ranks, Choices...>) {
                if (!scheduler.single_rank()) {
                    require_same_sweep(scheduler, task, problems, purpose);
                }
            }
            return run(task, scheduler);
        }
    };
    return std::apply(
        [&](const auto&... given) { return with_defaults<P>(complete_call, given...); },
        std::tuple_cat(unless_for_sweep(choices)...));
}

} // namespace odelith::detail
