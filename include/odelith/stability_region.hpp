#pragma once

#include <odelith/analysis.hpp>
#include <odelith/io/plot/stability_figure.hpp>
#include <odelith/plot.hpp>
#include <odelith/stability_function.hpp>
