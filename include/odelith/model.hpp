#pragma once

// All that a model's own header needs.
#include <odelith/core/decimal.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/field_lookup.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/model.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/time_series.hpp>
