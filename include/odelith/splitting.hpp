#pragma once

// Methods for a model whose rhs is in parts.
#include <odelith/methods/splitting/imex_pairs.hpp>
#include <odelith/methods/splitting/schemes.hpp>
#include <odelith/odelith.hpp>
#include <odelith/solve/split_stability.hpp>
