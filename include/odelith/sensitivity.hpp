#pragma once

#include <odelith/fit/sensitivities.hpp>
#include <odelith/odelith.hpp>
