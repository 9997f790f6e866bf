#pragma once

#include "odelith_solver.hpp"

#include <odelith/ensemble/sweep.hpp>
#include <support/seasonal_seir.hpp>

#include <cstddef>
#include <vector>

namespace bench {

inline constexpr std::size_t member_count = 256;

/// `set(problem, share)` places a member in its range.
template <class Problem, class Set>
std::vector<Problem> members_of(const Problem& base, Set set) {
    std::vector<Problem> members(member_count, base);
    for (std::size_t i = 0; i < member_count; ++i) {
        set(members[i], static_cast<double>(i) / (member_count - 1));
    }
    return members;
}

inline auto seasonal_members() {
    return members_of(support::seasonal_seir, [](auto& member, double share) {
        member.parameters.beta = 0.4 + (0.3 * share);
    });
}

/// With no method, the default one.
template <class... Method, class Problem>
ToleranceSolver by_sweep(const std::vector<Problem>& members) {
    return [members](double relative, double absolute) {
        return end_states(odelith::sweep(
            members, Method{}..., odelith::Tolerance{relative, absolute}, odelith::final_state));
    };
}

} // namespace bench
