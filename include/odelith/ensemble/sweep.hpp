#pragma once

#include <odelith/ensemble/request.hpp>

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

/// Solves the next round into `results`, which start at its first member. Returns what was done.
template <bool Shared, class Task, class Problems>
IndexRange solve_round(const Task& task, Scheduler& scheduler, const Problems& problems,
                       const IndexRange& round, std::span<typename Task::Outcome> results) {
    const IndexRange done =
        scheduler.run(round, [&](std::size_t /*worker*/, const IndexRange& block) {
            solve_block(task, problems, block.first,
                        results.subspan(block.first - round.first, block.size()));
        });
    if constexpr (Shared) {
        static_assert(
            Task::template count<OptionKind::final_state, OptionKind::at> == 1,
            "odelith: Ranks cannot send a solution's interpolant; add final_state or at(times)");
        scheduler.share(
            [&](std::size_t rank, Message& message) {
                scheduler.for_members_of(rank, done, [&](std::size_t i) {
                    put_result(message, results[i - round.first]);
                });
            },
            [&](std::size_t rank, Message& message) {
                scheduler.for_members_of(rank, done, [&](std::size_t i) {
                    take_result(message, results[i - round.first], element(problems, i).initial);
                });
            });
    }
    return done;
}

} // namespace detail

/// `try_solve` for each of a sized random-access range of problems, in the same order. It takes the
/// same choices, and also `Threads`, `Ranks`, `progress` and `cancel_when`.
template <class Problems, class... Choices>
auto sweep(const Problems& problems, const Choices&... choices) {
    if constexpr (detail::check_sweep<Problems, Choices...>()) {
        constexpr bool shared = detail::has_option<detail::OptionKind::ranks, Choices...>;
        const auto run = [&]<class Task>(const Task& task, detail::Scheduler& scheduler) {
            std::vector<typename Task::Outcome> results(scheduler.members());
            while (scheduler.running()) {
                detail::solve_round<shared>(task, scheduler, problems, scheduler.next_round(false),
                                            std::span(results).subspan(scheduler.done()));
            }
            scheduler.finish();
            const detail::Failure cancelled = scheduler.cancellation();
            for (std::size_t member = scheduler.done(); member < results.size(); ++member) {
                const auto& problem = detail::element(problems, member);
                results[member] = {{.t = problem.span.start, .x = problem.initial}, {}, cancelled};
            }
            return results;
        };
        return detail::dispatch_sweep(problems, run, /*purpose=*/0, choices...);
    }
}

/// The same sweep with no memory for each member: `visit(member, result)` gets them in order, on
/// the calling thread. Returns how many it got, which is all unless the sweep was cancelled.
template <class Problems, class Visit, class... Choices>
std::size_t for_each_result(const Problems& problems, Visit visit, const Choices&... choices) {
    if constexpr (detail::check_sweep<Problems, Choices...>()) {
        constexpr bool shared = detail::has_option<detail::OptionKind::ranks, Choices...>;
        const auto run = [&]<class Task>(const Task& task, detail::Scheduler& scheduler) {
            std::vector<typename Task::Outcome> results;
            while (scheduler.running()) {
                const detail::IndexRange round = scheduler.next_round(true);
                results.resize(round.size());
                const detail::IndexRange done = detail::solve_round<shared>(
                    task, scheduler, problems, round, std::span(results));
                scheduler.capture_exception(done.first, [&] {
                    for (std::size_t member = done.first; member < done.last; ++member) {
                        visit(member, std::as_const(results[member - done.first]));
                    }
                });
            }
            scheduler.finish();
            return scheduler.done();
        };
        return detail::dispatch_sweep(problems, run, /*purpose=*/0, choices...);
    } else {
        return 0;
    }
}

} // namespace odelith
