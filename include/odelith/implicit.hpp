#pragma once

#include <odelith/methods/runge_kutta/implicit_tableaus.hpp>
#include <odelith/odelith.hpp>
