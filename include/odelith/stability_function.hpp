#pragma once

// A method's stability from its coefficients. This needs neither Eigen nor the plots.
#include <odelith/methods/stability/properties.hpp>
#include <odelith/solve.hpp>
