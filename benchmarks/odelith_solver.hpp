#pragma once

#include "equal_error.hpp"

#include <odelith/odelith.hpp>

#include <vector>

namespace bench {

template <class Method, class Problem>
ToleranceSolver odelith_solver(const Problem& problem) {
    return [problem](double relative, double absolute) {
        const auto result =
            odelith::try_solve(opaque(problem), Method{}, odelith::Tolerance{relative, absolute},
                               odelith::final_state);
        return result.ok() ? values(odelith::flatten(result.value())) : std::vector<double>();
    };
}

} // namespace bench
