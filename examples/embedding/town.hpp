#pragma once

#include <odelith/odelith.hpp>

using Outbreak = odelith::Problem<odelith::models::Sir>;

/// The share who have recovered in the end, in a town that locks down on each day when more than
/// `alarm` of its people are ill. NaN, with the reason on standard error, if the run fails.
double toll(const Outbreak& outbreak, double alarm);
