#include "scenarios.hpp"

#include <odelith/cli_scenario.hpp>
#include <odelith/delay.hpp>

odelith::cli::Scenario dengue::ross_macdonald() {
    return odelith::cli::scenario(
        "ross-macdonald",
        odelith::delayed(odelith::models::DelayedRossMacdonald::outbreak(), {0, 0}),
        "Ross-Macdonald with two incubation delays, and no infection before the start");
}
