#include "scenarios.hpp"

#include <odelith/cli_scenario.hpp>

odelith::cli::Scenario dengue::seasonal() {
    return odelith::cli::scenario("seasonal", odelith::models::SeasonalSeirSei::outbreak(),
                                  "SEIR-SEI in head counts, with a season for mosquitoes");
}

odelith::cli::Scenario dengue::serotypes() {
    return odelith::cli::scenario("serotypes", odelith::models::MultiSerotype<4>::endemic(),
                                  "Four serotypes, with cross-immunity and enhancement");
}

odelith::cli::Scenario dengue::districts() {
    return odelith::cli::scenario("districts", odelith::models::Districts::town(),
                                  "SEIR-SEI in three districts of a made-up town");
}
