#pragma once

#include <odelith/ensemble.hpp>
#include <odelith/stochastic/chain_lanes.hpp>
#include <odelith/stochastic/gillespie_lanes.hpp>
#include <odelith/stochastic/jump_stepping.hpp>
#include <odelith/stochastic/outbreak.hpp>
#include <odelith/stochastic/replicates.hpp>
#include <odelith/stochastic/tau_leap.hpp>
