#pragma once

#include <odelith/ensemble/lanes/adaptive_lanes.hpp>
#include <odelith/ensemble/lanes/fixed_lanes.hpp>
#include <odelith/ensemble/lanes/lane_rosenbrock_matrix.hpp>
#include <odelith/ensemble/lanes/lane_traits.hpp>
#include <odelith/solve/refinement.hpp>

#include <concepts>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

// Solves a block of members on lanes, by the engine and the stepper that its method needs. The
// engines are on the heap, since the lanes of a large model would take much of a thread's stack.
namespace odelith::detail {

template <class Task>
using BlockOf = std::span<const typename Task::Problem>;
template <class Task>
using OutcomesOf = std::span<typename Task::Outcome>;

/// Returns the members whose runs on lanes were long.
template <class Stepper, class Task>
std::vector<std::size_t> run_adaptive_lanes(const Task& task, BlockOf<Task> members,
                                            OutcomesOf<Task> results, double strictness = 1) {
    return std::make_unique<AdaptiveLanes<Task, LanesFor<Task>, Stepper>>(task, members, results,
                                                                          strictness)
        ->run();
}

template <class Method, class Task>
void run_lanes(const Method& method, const Task& task, BlockOf<Task> members,
               OutcomesOf<Task> results) {
    using L = LanesFor<Task>;
    if constexpr (std::same_as<typename Task::Stepping, Step>) {
        std::make_unique<FixedLanes<Task, L>>(task, members, results)->run();
    } else {
        using Target = For<OnLanes<typename Task::Problem, L>>;
        run_adaptive_lanes<decltype(make_adaptive_stepper(method, std::declval<Target>()))>(
            task, members, results);
    }
}

template <const auto& Tab, class Jacobian, class Task>
void run_lanes(const Rosenbrock<Tab, Jacobian>& /*method*/, const Task& task, BlockOf<Task> members,
               OutcomesOf<Task> results) {
    using L = LanesFor<Task>;
    run_adaptive_lanes<
        RosenbrockStepper<Rosenbrock<Tab, Jacobian>, LaneRosenbrockMatrix<Jacobian, Task, L>, L,
                          dimension<typename Task::Problem>>>(task, members, results);
}

template <class Pair, class Task>
std::vector<std::size_t> run_pair(const Pair& /*pair*/, const Task& task, BlockOf<Task> members,
                                  OutcomesOf<Task> results, double strictness = 1) {
    return run_adaptive_lanes<
        EmbeddedStepper<Pair, LanesFor<Task>, dimension<typename Task::Problem>>>(
        task, members, results, strictness);
}

/// Lanes share their pair, so the tolerance alone chooses it.
template <class Lower, class Higher, class Task>
std::vector<std::size_t> run_pair(const VariableOrder<Lower, Higher>& pairs, const Task& task,
                                  BlockOf<Task> members, OutcomesOf<Task> results) {
    if constexpr (!std::same_as<typename Task::Problem::Scalar, float>) {
        if (pairs.suits_higher(task.stepping.relative)) {
            return run_pair(Higher{}, task, members, results, pairs.strictness);
        }
    }
    return run_pair(Lower{}, task, members, results);
}

/// As in `solve_and_refine`, long runs are held against looser ones. Those that need more than that
/// check are solved alone.
template <class Explicit, class Stiff, class Task>
void run_lanes(const Switching<Explicit, Stiff>& /*method*/, const Task& task,
               BlockOf<Task> members, OutcomesOf<Task> results) {
    [[maybe_unused]] const std::vector<std::size_t> long_runs =
        run_pair(Explicit{}, task, members, results);
    if constexpr (std::same_as<typename Task::Stepping, Tolerance>) {
        if (long_runs.empty() || !is_default(task.stepping)) {
            return;
        }
        std::vector<typename Task::Problem> again;
        again.reserve(long_runs.size());
        for (const std::size_t member : long_runs) {
            again.push_back(members[member]);
        }
        const Tolerance looser = scaled(task.stepping, refinement_factor);
        std::vector<typename Task::Outcome> checks(again.size());
        run_pair(Explicit{}, Task{task.method, looser, task.options}, again, checks);
        for (std::size_t k = 0; k < checks.size(); ++k) {
            if (auto& result = results[long_runs[k]];
                disagreement(result, checks[k]) > acceptable_disagreement) {
                result = task.solve(again[k]);
            }
        }
    }
}

} // namespace odelith::detail
