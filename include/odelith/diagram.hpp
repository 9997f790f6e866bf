#pragma once

// What a model's flows say about it: its diagram, its equations and its conserved totals.
#include <odelith/io/format_equations.hpp>
#include <odelith/io/graphviz.hpp>
#include <odelith/io/write_diagram.hpp>
#include <odelith/model.hpp>
#include <odelith/network/conserved_totals.hpp>
#include <odelith/network/equations.hpp>
#include <odelith/network/gather_flows.hpp>
