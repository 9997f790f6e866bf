#pragma once

#include <odelith/fit/fit.hpp>
#include <odelith/io/format_fit.hpp>
#include <odelith/io/table/read_observations.hpp>
#include <odelith/sensitivity.hpp>
