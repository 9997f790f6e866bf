#pragma once

#include <odelith/fit.hpp>
#include <odelith/io/draws_file.hpp>
#include <odelith/io/format_posterior.hpp>
#include <odelith/posterior/sample.hpp>
