#pragma once

// Methods and solving. Nothing here may include Eigen, which is slow to parse.

// These two come first, so that their compile errors have a short chain of includes before them.
#include <odelith/methods/taylor/taylor.hpp>

// After the one above, as it includes the tape too.
#include <odelith/methods/runge_kutta/classical.hpp>

// The rest.
#include <odelith/io/format.hpp>
#include <odelith/io/streams.hpp>
#include <odelith/methods/extrapolation/richardson.hpp>
#include <odelith/methods/fractional/direct_history.hpp>
#include <odelith/methods/fractional/exponential_history.hpp>
#include <odelith/methods/fractional/fractional_radau.hpp>
#include <odelith/methods/fractional/product_rules.hpp>
#include <odelith/methods/multistep/bdf.hpp>
#include <odelith/methods/multistep/linear_multistep.hpp>
#include <odelith/methods/multistep/predictor_corrector.hpp>
#include <odelith/methods/multistep/variable_adams.hpp>
#include <odelith/methods/multistep/variable_bdf.hpp>
#include <odelith/methods/runge_kutta/dormand_prince5.hpp>
#include <odelith/methods/runge_kutta/dormand_prince853.hpp>
#include <odelith/methods/runge_kutta/extrapolated_midpoint.hpp>
#include <odelith/methods/runge_kutta/tsitouras5.hpp>
#include <odelith/methods/stiff/backward_euler.hpp>
#include <odelith/methods/stiff/radau.hpp>
#include <odelith/methods/stiff/radau9.hpp>
#include <odelith/methods/stiff/rodas5.hpp>
#include <odelith/methods/stiff/switching.hpp>
#include <odelith/model.hpp>
#include <odelith/solve/integrator.hpp>
#include <odelith/solve/solve.hpp>
#include <odelith/solve/steps.hpp>
