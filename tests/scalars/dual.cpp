#include "support/checks.hpp"

#include <odelith/scalars/dual.hpp>

#include <cmath>
#include <complex>
#include <utility>

namespace ode = odelith;
using Dual = ode::detail::Dual<double, 2>;

TEST_CASE("Duals give the derivatives that a complex step does") {
    const auto formula = [](const auto& x, const auto& y) {
        using std::cos, std::exp, std::log, std::pow, std::sin, std::sqrt, std::tanh;
        return (exp(-x) * sin(x * y)) + (cos(y) / sqrt(x + 1.0)) - log(2.0 + tanh(x)) + pow(x, y) +
               pow(2.0, y) + (3.0 / pow(x, 1.5));
    };
    const Dual result = formula(Dual(0.7, {1, 0}), Dual(1.3, {0, 1}));
    using Complex = std::complex<double>;
    CHECK(std::abs(result.value - formula(0.7, 1.3)) < 1e-14);
    CHECK(std::abs(result.partials[0] -
                   (1e30 * formula(Complex(0.7, 1e-30), Complex(1.3)).imag())) < 1e-13);
    CHECK(std::abs(result.partials[1] -
                   (1e30 * formula(Complex(0.7), Complex(1.3, 1e-30)).imag())) < 1e-13);
}

TEST_CASE("A choice takes the derivative of what it chooses") {
    const Dual x(-2, {1, 0});
    CHECK(ode::abs(x).partials[0] == -1);
    CHECK(ode::max(x, 0).partials[0] == 0);
    CHECK(ode::where(x < 0, x * x, 1.0).partials[0] == -4);
}

TEST_CASE("An infinite derivative stays in its own direction") {
    CHECK(ode::sqrt(Dual(0, {1, 0})).partials[1] == 0);
    CHECK(ode::pow(Dual(-3, {1, 0}), 2).partials == ode::Vector<double, 2>{-6, 0});
    CHECK(ode::pow(Dual(0, {1, 0}), 2).partials == ode::Vector<double, 2>{0, 0});
}

TEST_CASE("Duals notice when a derivative is dropped") {
    CHECK(std::exp(Dual(0.0)) == 1);
    CHECK_FALSE(ode::detail::derivative_lost);
    CHECK(std::exp(Dual(0, {1, 0})) == 1);
    CHECK(std::exchange(ode::detail::derivative_lost, false));
}
