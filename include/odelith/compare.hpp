#pragma once

#include <odelith/analysis/comparison.hpp>
#include <odelith/io/format_comparison.hpp>
#include <odelith/odelith.hpp>
