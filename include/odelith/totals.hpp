#pragma once

// The running total of any flow.
#include <odelith/model.hpp>
#include <odelith/totals/with_totals.hpp>
