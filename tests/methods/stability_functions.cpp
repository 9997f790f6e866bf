#include "support/checks.hpp"

#include <odelith/implicit.hpp>
#include <odelith/stability_function.hpp>

#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>

namespace ode = odelith;

// The published values are from Hairer and Wanner, "Solving Ordinary Differential Equations II".
namespace stability_functions {
namespace {

using Z = std::complex<double>;
constexpr double root3 = std::numbers::sqrt3;

constexpr auto theta_method(double theta) {
    return ode::stability_function(ode::Tableau<1>{.c = {theta}, .a = {{theta}}, .b = {1}});
}

constexpr ode::Tableau<2> gauss{.c = {0.5 - (root3 / 6), 0.5 + (root3 / 6)},
                                .a = {{0.25, 0.25 - (root3 / 6)}, {0.25 + (root3 / 6), 0.25}},
                                .b = {0.5, 0.5}};

constexpr ode::Tableau<3> lobatto_iiia{
    .c = {0, 0.5, 1},
    .a = {{}, {5.0 / 24, 1.0 / 3, -1.0 / 24}, {1.0 / 6, 2.0 / 3, 1.0 / 6}},
    .b = {1.0 / 6, 2.0 / 3, 1.0 / 6}};

/// An SDIRK method that has the order S on linear problems, which fixes its stability function.
template <std::size_t S>
auto sdirk(long double gamma) {
    std::array<long double, S + 1> moments{}; // of b with the powers of A, and then of A - gamma
    for (std::size_t k = 0; k < S; ++k) {
        moments[k] = k == 0 ? 1 : moments[k - 1] / static_cast<long double>(k + 1);
    }
    for (std::size_t pass = 1; pass < S; ++pass) {
        for (std::size_t k = S - 1; k >= pass; --k) {
            moments[k] -= gamma * moments[k - 1];
        }
    }
    ode::Tableau<S> tableau;
    for (std::size_t i = 0; i < S; ++i) {
        tableau.a[i][i] = static_cast<double>(gamma);
        tableau.b[i] = static_cast<double>(moments[i] - moments[i + 1]);
        if (i > 0) {
            tableau.a[i][i - 1] = 1;
        }
    }
    return ode::stability_function(tableau);
}

/// R is Chebyshev's T(1 + z / S^2), which touches 1 and -1 on its way to -2 S^2.
template <std::size_t S>
auto chebyshev() {
    ode::Tableau<S> tableau;
    tableau.b[S - 1] = 1;
    for (std::size_t k = 1; k < S; ++k) {
        tableau.a[S - k][S - k - 1] = static_cast<double>((S * S) - (k * k)) /
                                      static_cast<double>(((2 * k) + 1) * (k + 1) * S * S);
    }
    return ode::stability_function(tableau);
}

template <std::size_t S>
void check_range(long double low, long double high) {
    INFO(S << " stages, from " << low);
    CHECK((sdirk<S>(low + 1e-8L).is_a_stable() && sdirk<S>(high - 1e-8L).is_a_stable()));
    CHECK_FALSE(sdirk<S>(low - 1e-8L).is_a_stable());
    CHECK_FALSE(sdirk<S>(high + 1e-8L).is_a_stable());
}

template <class... Methods>
constexpr bool l_stable = ((ode::is_a_stable<Methods> && ode::is_l_stable<Methods>) && ...);
template <class... Methods>
constexpr bool only_a_stable = ((ode::is_a_stable<Methods> && !ode::is_l_stable<Methods>) && ...);
template <class... Methods>
constexpr bool bounded = ((!ode::is_a_stable<Methods> && !ode::is_l_stable<Methods> &&
                           ode::stability_angle<Methods> == 0) &&
                          ...);

static_assert(l_stable<ode::BackwardEuler, ode::RadauIIA, ode::RadauIIA9, ode::Rodas5, ode::Bdf<1>,
                       ode::Bdf<2>>);
static_assert(only_a_stable<ode::LinearMultistep<ode::adams_moulton<2>>>);
static_assert(l_stable<ode::TrBdf2, ode::Esdirk4, ode::Richardson<ode::BackwardEuler>>);
static_assert(only_a_stable<ode::ImplicitMidpoint, ode::TrapezoidRule, ode::GaussLegendre4,
                            ode::GaussLegendre6>);
static_assert(bounded<ode::Richardson<ode::TrapezoidRule>, ode::Richardson<ode::Rk4>>);
static_assert(bounded<ode::Euler, ode::Midpoint, ode::Heun, ode::Rk4, ode::ThreeEighths,
                      ode::DormandPrince5, ode::Tsitouras5, ode::DormandPrince853, ode::Taylor<20>,
                      ode::ExtrapolatedMidpoint<8>, ode::AdamsBashforth<8>,
                      ode::AdamsBashforthMoulton<1>, ode::LinearMultistep<ode::adams_moulton<3>>>);
static_assert(!ode::is_a_stable<ode::Bdf<3>> && ode::stability_angle<ode::Bdf<3>> > 86);
static_assert(ode::stability_function(gauss).is_a_stable());
static_assert(ode::stability_function(ode::Euler{})({-1, 2}) == Z(0, 2));
static_assert(ode::stability_polynomial(ode::bdf<1>).largest_root(-1).real() > 0.499);

template <class Mode>
void check_mode() {
    using Recurrence = ode::detail::CorrectedRecurrence<ode::adams_bashforth<3>,
                                                        ode::adams_moulton<3>, Mode, double, 2>;
    const auto pi = ode::stability_polynomial(ode::AdamsBashforthMoulton<3, ode::Rk4, Mode>{});
    for (const Z z : {Z(-0.05, 0.1), Z(-2.5, 1.5)}) {
        ode::detail::LinearTest f{{z.real(), z.imag()}};
        Recurrence recurrence{};
        ode::detail::Point<double, 2> point{0, {1, 0}};
        Z before;
        for (int k = 0; k < 150; ++k) {
            before = {point.x[0], point.x[1]};
            recurrence.remember(f, point);
            point.x = recurrence.advance(f, point, 1.0);
        }
        INFO(Mode::count << " corrections, at " << z);
        CHECK(std::abs((Z(point.x[0], point.x[1]) / before) - pi.largest_root(z)) < 1e-11);
    }
}

} // namespace

TEST_CASE("Stability functions are the Pade approximations") {
    using support::distance;
    const auto radau = ode::stability_function(ode::RadauIIA{});
    CHECK(distance(radau.numerator(), std::array{1.0, 0.4, 0.05, 0.0}) < 1e-15);
    CHECK(distance(radau.denominator(), std::array{1.0, -0.6, 0.15, -1.0 / 60}) < 1e-15);
    CHECK(radau(-support::infinity) == 0.0);
    CHECK(std::abs((radau(-1e200) * 1e200) - 3.0) < 1e-14);
    const auto lobatto = ode::stability_function(lobatto_iiia);
    CHECK(distance(lobatto.numerator(), std::array{1.0, 0.5, 1.0 / 12, 0.0}) < 1e-15);
    CHECK((lobatto.is_a_stable() && !lobatto.is_l_stable()));
    const Z z(-0.7, 1.9);
    const Z pade = (12.0 + (6.0 * z) + (z * z)) / (12.0 - (6.0 * z) + (z * z));
    CHECK(std::abs(ode::stability_function(gauss)(z) - pade) < 1e-15);
    CHECK_FALSE(ode::stability_function(gauss).is_l_stable());
    CHECK(std::abs(ode::stability_function(ode::DormandPrince5{}).numerator()[6] - (1.0 / 600)) <
          1e-17);
    CHECK(std::isinf(ode::stability_function(ode::BackwardEuler{})(1).real()));
}

TEST_CASE("Richardson extrapolation has the stability of its formula") {
    // From Euler's method it makes the midpoint method.
    CHECK(support::distance(ode::stability_function(ode::Richardson<ode::Euler>{}).numerator(),
                            std::array{1.0, 1.0, 0.5, 0.0}) < 1e-16);
    CHECK(std::abs(ode::real_stability_interval<ode::Richardson<ode::Richardson<ode::Euler>>> -
                   5.1495) < 1e-4);
    const auto trapezoid = ode::stability_function(ode::Richardson<ode::TrapezoidRule>{});
    CHECK(std::abs(trapezoid(-support::infinity) - (5.0 / 3)) < 1e-15);
    CHECK(std::abs(trapezoid.real_interval() - (12 + (8 * root3))) < 1e-12);
}

TEST_CASE("A-stability is decided at the edges of its ranges") {
    CHECK((theta_method(0.5).is_a_stable() && theta_method(0.5 + 1e-12).is_a_stable()));
    CHECK(theta_method(std::nextafter(0.5, 0)).is_a_stable()); // one half, rounded
    CHECK_FALSE(theta_method(0.5 - 1e-12).is_a_stable());
    CHECK((theta_method(1).is_l_stable() && !theta_method(1 - 1e-12).is_l_stable()));
    // Table IV.6.3.
    CHECK((sdirk<2>(0.25L).is_a_stable() && !sdirk<2>(0.25L - 1e-10L).is_a_stable()));
    CHECK(sdirk<2>(1 - std::sqrt(0.5L)).is_l_stable());
    CHECK(sdirk<3>(1.0L / 3).is_a_stable());
    CHECK(sdirk<3>(0.5L + (std::cos(std::numbers::pi_v<long double> / 18) / std::sqrt(3.0L)))
              .is_a_stable());
    check_range<3>(1.0L / 3, 1.06857902L);
    check_range<4>(0.39433757L, 1.28057976L);
    check_range<5>(0.24650519L, 0.36180340L);
    check_range<5>(0.42078251L, 0.47326839L);
    check_range<6>(0.28406464L, 0.54090688L);
}

TEST_CASE("A pole on the left is found, unless its stage is unused") {
    // R = (1 - z^2 / 4) / (1 - z - z^2) has a modulus below 1 on the whole imaginary axis.
    const auto hidden =
        ode::stability_function(ode::Tableau<2>{.a = {{0, 1}, {1, 1}}, .b = {0.25, 0.75}});
    CHECK(std::abs(hidden({0, 2})) < 1);
    CHECK((!hidden.is_a_stable() && hidden.angle() == 0));
    CHECK(ode::stability_function(ode::Tableau<2>{.a = {{1}, {0, -1}}, .b = {1}}).is_l_stable());
}

TEST_CASE("Real stability intervals are the published ones") {
    const auto is = [](double interval, double expected, double within = 1e-13) {
        return std::abs(interval - expected) < within;
    };
    static_assert(ode::real_stability_interval<ode::Euler> == 2);
    CHECK(is(ode::real_stability_interval<ode::Rk4>, 2.785293563405282));
    CHECK(is(ode::real_stability_interval<ode::ExtrapolatedMidpoint<4>>, 2.785293563405282));
    CHECK(is(ode::real_stability_interval<ode::DormandPrince5>, 3.3066, 1e-4));
    CHECK(is(theta_method(0.25).real_interval(), 4));
    CHECK(is(chebyshev<3>().real_interval(), 18));
    CHECK(is(chebyshev<10>().real_interval(), 200, 1e-6));
    CHECK(std::isinf(ode::real_stability_interval<ode::Rodas5>));
    CHECK(std::isinf(ode::real_stability_interval<ode::Bdf<5>>));
    CHECK(is(ode::real_stability_interval<ode::AdamsBashforth<3>>, 6.0 / 11));
    CHECK(is(ode::real_stability_interval<ode::AdamsBashforth<5>>, 90.0 / 551));
    CHECK(is(ode::stability_polynomial(ode::adams_moulton<3>).real_interval(), 6));
    CHECK(is(ode::stability_polynomial(ode::adams_moulton<5>).real_interval(), 90.0 / 49));
    CHECK(is(ode::real_stability_interval<ode::AdamsBashforthMoulton<4>>, 1.2848, 1e-4));
    CHECK(is(ode::real_stability_interval<ode::AdamsBashforthMoulton<4, ode::Rk4, ode::Pec>>,
             3.0 / 19, 1e-11));
    const ode::MultistepFormula<2> milne{
        .states = {0, 1}, .slopes = {4.0 / 3, 1.0 / 3}, .next_slope = 1.0 / 3};
    CHECK(ode::stability_polynomial(milne).real_interval() == 0);
    CHECK_FALSE(ode::stability_polynomial(milne).is_a_stable());
    support::check_throws([] { return chebyshev<30>().real_interval(); },
                          ode::ErrorCode::not_converged, {"lost in the rounding"});
}

TEST_CASE("Stability angles are the published ones") {
    CHECK(ode::stability_angle<ode::Bdf<2>> == 90);
    CHECK(std::abs(ode::stability_angle<ode::Bdf<3>> - 86.03) < 0.005);
    CHECK(std::abs(ode::stability_angle<ode::Bdf<4>> - 73.35) < 0.005);
    CHECK(std::abs(ode::stability_angle<ode::Bdf<5>> - 51.84) < 0.005);
    const ode::MultistepFormula<6> bdf6{
        .states = {360.0 / 147, -450.0 / 147, 400.0 / 147, -225.0 / 147, 72.0 / 147, -10.0 / 147},
        .next_slope = 60.0 / 147};
    CHECK(std::abs(ode::stability_polynomial(bdf6).angle() - 17.84) < 0.005);
    // The Pade approximation of the degrees 0 and 3.
    const ode::Tableau<3> pade{.a = {{1, -0.5, 0.5}, {1}, {0, 1.0 / 3}}, .b = {1, -0.75, 0.75}};
    CHECK(std::abs(ode::stability_function(pade).angle() - 88.23) < 0.005);
    for (const double theta : {0.5 - 1e-9, 0.5, 0.7}) {
        const auto pi = ode::stability_polynomial(
            ode::MultistepFormula<1>{.states = {1}, .slopes = {1 - theta}, .next_slope = theta});
        CHECK(pi.angle() == (theta < 0.5 ? 0 : 90));
        CHECK(std::isinf(pi.real_interval()) == (theta >= 0.5));
    }
}

TEST_CASE("The largest root is the growth of a predictor-corrector's own steps") {
    check_mode<ode::Pec>();
    check_mode<ode::Pece>();
    check_mode<ode::Corrections<2, false>>();
    check_mode<ode::Corrections<3>>();
    const auto bdf2 = ode::stability_polynomial(ode::Bdf<2>{});
    CHECK(std::abs(bdf2.largest_root(-0.375) - (2.0 / 3)) < 1e-15);
    CHECK(std::isinf(ode::stability_polynomial(ode::Bdf<1>{}).largest_root(1).real()));
    support::check_throws([&] { return bdf2.largest_root(support::nan); },
                          ode::ErrorCode::invalid_input, {"finite z"});
}

} // namespace stability_functions
