#pragma once

// Delay differential equations.
#include <odelith/delay/stepping.hpp>
#include <odelith/solve.hpp>
