#pragma once

#include <odelith/io.hpp>
#include <odelith/io/plot/figures.hpp>
#include <odelith/io/plot/write_plot.hpp>
