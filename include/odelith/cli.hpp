#pragma once

#include <odelith/cli/run.hpp>
#include <odelith/cli_scenario.hpp>
#include <odelith/core/version.hpp>
