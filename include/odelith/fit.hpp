#pragma once

#include <odelith/fit/fit.hpp>
#include <odelith/io/bands_csv.hpp>
#include <odelith/io/estimates_file.hpp>
#include <odelith/io/format_fit.hpp>
#include <odelith/io/table/read_observations.hpp>
#include <odelith/sensitivity.hpp>
