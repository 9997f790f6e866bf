#pragma once

#include <odelith/io/csv.hpp>
#include <odelith/odelith.hpp>
