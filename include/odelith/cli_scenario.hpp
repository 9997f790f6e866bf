#pragma once

// The part of cli.hpp that compiles each model, for programs that spread theirs over several files.
#include <odelith/analysis.hpp>
#include <odelith/cli/make_scenario.hpp>
#include <odelith/ensemble.hpp>
