#pragma once

#include "cvode.hpp"
#include "odelith_solver.hpp"

#include <string>
#include <vector>

namespace bench {

/// Enters each of our stiff methods, and returns their names.
template <class Problem>
std::vector<std::string> enter_stiff_methods(const Goal& goal, const Problem& problem) {
    std::vector<std::string> names;
    goal.enter(names, "Rodas5", odelith_solver<odelith::Rodas5>(problem));
    goal.enter(names, "RadauIIA", odelith_solver<odelith::RadauIIA>(problem));
    goal.enter(names, "RadauIIA9", odelith_solver<odelith::RadauIIA9>(problem));
    goal.enter(names, "VariableBdf", odelith_solver<odelith::VariableBdf>(problem));
    return names;
}

struct StiffEntrants {
    std::vector<std::string> methods;
    std::vector<std::string> by_default;
    std::vector<std::string> cvode;
};

template <CvodeMatrix Matrix, class Problem, class Case>
StiffEntrants enter_stiff(const Goal& goal, const Problem& problem,
                          [[maybe_unused]] const Case& peer) {
    StiffEntrants entrants{enter_stiff_methods(goal, problem), {}, {}};
    goal.enter(entrants.by_default, "default", odelith_solver<>(problem));
    if constexpr (has_cvode) {
        goal.enter(entrants.cvode, "CVODE", cvode_solver<Matrix>(peer, false));
        goal.enter(entrants.cvode, "CVODE,fused", cvode_solver<Matrix>(peer, true));
    }
    return entrants;
}

} // namespace bench
