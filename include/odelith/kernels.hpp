#pragma once

// The Caputo-Fabrizio and Atangana-Baleanu derivatives.
#include <odelith/kernels/stepping.hpp>
#include <odelith/solve.hpp>
