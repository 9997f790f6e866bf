#pragma once

#include <odelith/core/workspace.hpp>
#include <odelith/ensemble/lanes/run_lanes.hpp>
#include <odelith/ensemble/task.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

// A sweep is cut into blocks of members, which threads and ranks take whole. The cut depends on
// nothing but the number of members, so the same ones always share lanes, and round alike.
namespace odelith::detail {

/// Lanes idle at a block's end, which favours long blocks; threads at the sweep's, short ones.
template <class Task>
std::size_t block_size(std::size_t members) {
    if constexpr (RunsOnLanes<Task>) {
        constexpr std::size_t width = LanesFor<Task>::width;
        const auto balanced =
            static_cast<std::size_t>(std::sqrt(static_cast<double>(members) * double{width}));
        if constexpr (Implicit<typename Task::Method>) {
            // Such members may be dear, or be solved alone after all, so threads count for more.
            return members < 2 * width
                       ? 1
                       : std::clamp<std::size_t>(std::bit_floor(balanced / 2), width, 512);
        } else {
            return std::clamp<std::size_t>(std::bit_floor(balanced), width, 512);
        }
    } else {
        return std::clamp<std::size_t>(members / 256, 1, 16);
    }
}

/// Solves the members from `first` on, one for each of the results.
template <class Task, class Problems>
void solve_block(const Task& task, const Problems& problems, std::size_t first,
                 std::span<typename Task::Outcome> results) {
    if constexpr (RunsOnLanes<Task>) {
        if (results.size() > 1) {
            std::vector<typename Task::Problem> members;
            members.reserve(results.size());
            for (std::size_t i = 0; i < results.size(); ++i) {
                members.push_back(element(problems, first + i));
            }
            Workspace workspace(0, 0);
            const Workspace::Scope scope(workspace);
            run_lanes(task.method, task, members, results);
            return;
        }
    }
    for (std::size_t i = 0; i < results.size(); ++i) {
        results[i] = task.solve(element(problems, first + i));
    }
}

} // namespace odelith::detail
