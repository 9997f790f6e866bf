#pragma once

#include <odelith/analysis/bifurcation.hpp>
#include <odelith/analysis/delayed.hpp>
#include <odelith/analysis/equilibrium.hpp>
#include <odelith/analysis/jacobian.hpp>
#include <odelith/analysis/orbits.hpp>
#include <odelith/analysis/reproduction.hpp>
#include <odelith/analysis/step_stability.hpp>
#include <odelith/io/format_analysis.hpp>
#include <odelith/odelith.hpp>
