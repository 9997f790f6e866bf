#pragma once

#include <odelith/ensemble/sweep.hpp>
#include <odelith/odelith.hpp>
