#pragma once

// Models, methods and solving. The other parts have one header each.
#include <odelith/models.hpp>
#include <odelith/solve.hpp>
#include <odelith/solve/matrix_view.hpp>
