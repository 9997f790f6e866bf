#pragma once

#include <odelith/analysis/equilibrium.hpp>

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace odelith {

/// An equilibrium as one parameter changes.
template <class M>
struct Branch {
    struct Point {
        double value = 0;
        Equilibrium<M> equilibrium;
    };

    std::vector<Point> points;  ///< Evenly spaced, from the parameter's own value.
    std::vector<Point> changes; ///< Where a disturbance starts or stops growing.
    std::optional<Point> fold;  ///< Where the branch turns back or ends, if it does.
};

namespace detail {

template <class = void>
Branch<ErasedModel> follow_branch(const ErasedEquilibrium& start, std::string_view parameter,
                                  double end, std::size_t points);

inline constexpr std::size_t usual_branch_points = 101;

} // namespace detail

/// Follows the equilibrium while the named parameter goes from its own value to `end`.
template <class M>
Branch<M> follow(const Equilibrium<M>& start, std::string_view parameter, double end,
                 std::size_t points = detail::usual_branch_points) {
    const Problem<M>& problem = start.context.problem;
    const detail::Erasure erasure(problem, detail::AlsoOn<detail::ErasedDual>{});
    const auto found = detail::follow_branch(
        detail::with_problem(start, detail::without_memory(erasure.problem(problem))), parameter,
        end, points);
    const auto restore = [&](const auto& point) -> typename Branch<M>::Point {
        Problem<M> moved = problem;
        moved.parameters =
            detail::restored(point.equilibrium.context.problem.parameters, problem.parameters);
        return {point.value, detail::with_problem(point.equilibrium, moved)};
    };
    Branch<M> branch;
    for (const auto& point : found.points) {
        branch.points.push_back(restore(point));
    }
    for (const auto& point : found.changes) {
        branch.changes.push_back(restore(point));
    }
    if (found.fold) {
        branch.fold = restore(*found.fold);
    }
    return branch;
}

} // namespace odelith

#if !defined(ODELITH_COMPILED)
#include <odelith/analysis/bifurcation_impl.hpp>
#endif
