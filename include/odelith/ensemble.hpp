#pragma once

#include <odelith/ensemble/designs.hpp>
#include <odelith/ensemble/sobol_indices.hpp>
#include <odelith/ensemble/summarise.hpp>
#include <odelith/ensemble/sweep.hpp>
#include <odelith/odelith.hpp>
