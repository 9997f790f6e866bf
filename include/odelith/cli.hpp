#pragma once

#include <odelith/cli/run.hpp>
#include <odelith/cli_scenario.hpp>
