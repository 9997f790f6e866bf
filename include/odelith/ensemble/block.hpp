#pragma once

#include <odelith/core/workspace.hpp>
#include <odelith/ensemble/lanes/adaptive_lanes.hpp>
#include <odelith/ensemble/lanes/fixed_lanes.hpp>
#include <odelith/ensemble/task.hpp>
#include <odelith/erased/model.hpp>
#include <odelith/methods/traits.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

// A sweep is cut into blocks of members, which threads and ranks take whole. The cut depends on
// nothing but the number of members, so the same ones always share lanes, and round alike.
namespace odelith::detail {

/// Small models need several registers of independent work to hide each operation's latency.
/// Larger ones, and methods with more to each step, have that work within one member.
template <class Task>
constexpr std::size_t registers_for() {
    constexpr std::size_t size = dimension<typename Task::Problem>;
    if constexpr (size == dynamic) {
        return run_time_registers;
    } else if constexpr (!std::derived_from<typename Task::Method, RungeKuttaFamily> &&
                         !std::derived_from<typename Task::Method, MultistepFamily>) {
        return 1;
    } else {
        return size <= 4 ? 4 : size <= 12 ? 2 : 1;
    }
}

template <class Task>
using LanesFor = Lanes<typename Task::Problem::Scalar, registers_for<Task>()>;

template <class Task, class P = typename Task::Problem>
concept RunsOnLanes =
    Vectorisable<typename P::Scalar> && steps_on_lanes<typename Task::Method> &&
    Task::template count<OptionKind::final_state, OptionKind::at> == 1 &&
    Task::template count<OptionKind::limits, OptionKind::step_bounds> + 1 == Task::options_given &&
    (!HasStops<typename P::Model> || is_erased<typename P::Model>) &&
    RunsOn<typename P::Model, LanesFor<Task>>;

/// Lanes idle at a block's end, which favours long blocks; threads at the sweep's, short ones.
template <class Task>
std::size_t block_size(std::size_t members) {
    if constexpr (RunsOnLanes<Task>) {
        constexpr std::size_t width = LanesFor<Task>::width;
        const auto balanced =
            static_cast<std::size_t>(std::sqrt(static_cast<double>(members) * double{width}));
        return std::clamp<std::size_t>(std::bit_floor(balanced), width, 512);
    } else {
        return std::clamp<std::size_t>(members / 256, 1, 16);
    }
}

/// Solves the members from `first` on, one for each of the results.
template <class Task, class Problems>
void solve_block(const Task& task, const Problems& problems, std::size_t first,
                 std::span<typename Task::Outcome> results) {
    if constexpr (RunsOnLanes<Task>) {
        using Engine = std::conditional_t<std::same_as<typename Task::Stepping, Step>,
                                          FixedLanes<Task, LanesFor<Task>>,
                                          AdaptiveLanes<Task, LanesFor<Task>>>;
        std::vector<typename Task::Problem> members;
        members.reserve(results.size());
        for (std::size_t i = 0; i < results.size(); ++i) {
            members.push_back(element(problems, first + i));
        }
        Workspace workspace(0, 0);
        const Workspace::Scope scope(workspace);
        // Lanes of a large model would take much of a thread's stack.
        std::make_unique<Engine>(task, members, results)->run();
    } else {
        for (std::size_t i = 0; i < results.size(); ++i) {
            results[i] = task.solve(element(problems, first + i));
        }
    }
}

} // namespace odelith::detail
