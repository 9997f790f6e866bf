#pragma once

#include <odelith/core/rational.hpp>
#include <odelith/methods/runge_kutta/runge_kutta.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>

namespace odelith {

/// Gauss-Legendre collocation with one stage: A-stable and symplectic.
inline constexpr Tableau<1> implicit_midpoint{.c = {0.5}, .a = {{0.5}}, .b = {1}, .order = 2};

/// A-stable, but it does not damp fast compartments.
inline constexpr Tableau<2> trapezoid_rule{
    .c = {0, 1},
    .a = {{}, {0.5, 0.5}},
    .b = {0.5, 0.5},
    .order = 2,
};

/// The trapezoid rule up to 2 - sqrt 2, and then BDF2: L-stable. The embedded method, of order 3,
/// is from Hosea and Shampine, Applied Numerical Mathematics 20, 1996.
inline constexpr Tableau<3> tr_bdf2{
    .c = {0, "0.58578643762690495119831127579030192143032812462305", 1},
    .a = {{},
          {"0.29289321881345247559915563789515096071516406231153",
           "0.29289321881345247559915563789515096071516406231153"},
          {"0.35355339059327376220042218105242451964241796884424",
           "0.35355339059327376220042218105242451964241796884424",
           "0.29289321881345247559915563789515096071516406231153"}},
    .b = {"0.35355339059327376220042218105242451964241796884424",
          "0.35355339059327376220042218105242451964241796884424",
          "0.29289321881345247559915563789515096071516406231153"},
    .order = 2,
    .embedded = {"0.21548220313557541259985927298252516011919401038525",
                 "0.68688672392660709553375551438575785297575130217757",
                 "0.097631072937817491866385212631716986905054687437175"},
};

/// The implicit half of ARK4(3)6L[2]SA, from Kennedy and Carpenter, Applied Numerical Mathematics
/// 44, 2003: L-stable, with stages of order 2.
inline constexpr Tableau<6> esdirk4{
    .c = {0, 0.5, Rational(83, 250), Rational(31, 50), Rational(17, 20), 1},
    .a = {{},
          {0.25, 0.25},
          {Rational(8611, 62500), Rational(-1743, 31250), 0.25},
          {Rational(5012029, 34652500), Rational(-654441, 2922500), Rational(174375, 388108), 0.25},
          {Rational(15267082809, 155376265600), Rational(-71443401, 120774400),
           Rational(730878875, 902184768), Rational(2285395, 8070912), 0.25},
          {Rational(82889, 524892), 0, Rational(15625, 83664), Rational(69875, 102672),
           Rational(-2260, 8211), 0.25}},
    .b = {Rational(82889, 524892), 0, Rational(15625, 83664), Rational(69875, 102672),
          Rational(-2260, 8211), 0.25},
    .order = 4,
    .embedded = {Rational(4586570599, 29645900160), 0, Rational(178811875, 945068544),
                 Rational(814220225, 1159782912), Rational(-3700637, 11593932),
                 Rational(61727, 225920)},
};

/// Collocation at 1/2 -+ sqrt 3 / 6 (Butcher, Mathematics of Computation 18, 1964): A-stable and
/// symplectic.
inline constexpr Tableau<2> gauss_legendre4{
    .c = {"0.21132486540518711774542560974902127217619912436494",
          "0.78867513459481288225457439025097872782380087563506"},
    .a = {{0.25, "-0.038675134594812882254574390250978727823800875635063"},
          {"0.53867513459481288225457439025097872782380087563506", 0.25}},
    .b = {0.5, 0.5},
    .order = 4,
};

/// The same at 1/2 and 1/2 -+ sqrt 15 / 10.
inline constexpr Tableau<3> gauss_legendre6{
    .c = {"0.11270166537925831148207346002176003891670782947084", 0.5,
          "0.88729833462074168851792653997823996108329217052916"},
    .a = {{5.0 / 36, "-0.035976667524938903456395471096604418499972558130550",
           "0.0097894440153083260495800422294755685277914987125025"},
          {"0.30026319498086459243802494721315553934026062660937", 2.0 / 9,
           "-0.022485417203086814660247169435377761562482848831594"},
          {"0.26798833376246945172819773554830220924998627906528",
           "0.48042111196938334790083991554104886294441700257499", 5.0 / 36}},
    .b = {5.0 / 18, 4.0 / 9, 5.0 / 18},
    .order = 6,
};

using ImplicitMidpoint = RungeKutta<implicit_midpoint>;
using TrapezoidRule = RungeKutta<trapezoid_rule>;
using TrBdf2 = RungeKutta<tr_bdf2>;
using Esdirk4 = RungeKutta<esdirk4>;
using GaussLegendre4 = RungeKutta<gauss_legendre4>;
using GaussLegendre6 = RungeKutta<gauss_legendre6>;

} // namespace odelith
