#pragma once

#include <odelith/cli/scenario.hpp>

#include <vector>

// Each model takes a while to compile for every command, so they are spread over two files.
namespace dengue {

std::vector<odelith::cli::Scenario> small_scenarios();
std::vector<odelith::cli::Scenario> two_pathway_scenarios();

} // namespace dengue
