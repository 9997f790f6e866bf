#pragma once

#include <odelith/core/rational.hpp>
#include <odelith/methods/runge_kutta/runge_kutta.hpp>

namespace odelith {
namespace detail {

/// Dormand and Prince (1980), with Shampine's dense output.
inline constexpr Tableau<7, 1> dormand_prince5{
    .c = {0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1},
    .a = {{},
          {0.2},
          {3.0 / 40, 9.0 / 40},
          {44.0 / 45, -56.0 / 15, 32.0 / 9},
          {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
          {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
          {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}},
    .b = {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
    .order = 5,
    .embedded = {5179.0 / 57600, 0, 7571.0 / 16695, 393.0 / 640, -92097.0 / 339200, 187.0 / 2100,
                 1.0 / 40},
    .dense = {{Rational(-12715105075, 11282082432), 0, Rational(87487479700, 32700410799),
               Rational(-10690763975, 1880347072), Rational(701980252875, 199316789632),
               Rational(-1453857185, 822651844), Rational(69997945, 29380423)}},
};

} // namespace detail

/// The pair of orders 5 and 4 behind MATLAB's ode45. Its coefficients are exact in any precision.
using DormandPrince5 = RungeKutta<detail::dormand_prince5>;

} // namespace odelith
