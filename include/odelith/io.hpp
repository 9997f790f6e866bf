#pragma once

#include <odelith/io/csv.hpp>
#include <odelith/io/table/read_observations.hpp>
#include <odelith/odelith.hpp>
