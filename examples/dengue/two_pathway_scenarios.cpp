#include "scenarios.hpp"

#include <odelith/cli_scenario.hpp>

namespace dengue {

std::vector<odelith::cli::Scenario> two_pathway_scenarios() {
    using odelith::caputo;
    using odelith::cli::scenario;
    using odelith::models::TwoPathway;
    return {scenario("two-pathway", caputo(TwoPathway::published(), 0.9),
                     "Two pathways at order 0.9, as published: very stiff"),
            scenario("two-pathway-scaled", caputo(TwoPathway::scaled(), 0.9),
                     "The same in millions, which is not stiff")};
}

} // namespace dengue
