#include "support/checks.hpp"

#include <odelith/core/rational.hpp>

#include <cmath>
#include <concepts>

namespace ode = odelith;
using ode::Rational;

TEST_CASE("Rationals stay in lowest terms") {
    STATIC_REQUIRE(Rational(2, -4) == Rational(-1, 2));
    STATIC_REQUIRE(Rational(1, 6) + Rational(1, 3) == Rational(1, 2));
    STATIC_REQUIRE(Rational(3, 4) / Rational(-9, 2) == Rational(-1, 6));
    support::check_throws([] { return Rational(1, 0); }, ode::ErrorCode::invalid_input,
                          {"denominator"});
}

TEST_CASE("A decimal equals the literal of its type") {
    STATIC_REQUIRE(ode::decimal<double>("0.232198") == 0.232198);
    STATIC_REQUIRE(ode::decimal<double>("-4.06e-5") == -4.06e-5);
    STATIC_REQUIRE(ode::decimal<float>("0.1") == 0.1F);
    STATIC_REQUIRE(ode::decimal<long double>("0.1") == 0.1L);
    for (const char* text : {"", "1.2.3", "1e", "abc", "1,5"}) {
        support::check_throws([&] { return ode::decimal<double>(text); },
                              ode::ErrorCode::invalid_input, {"not a decimal"});
    }
}

TEST_CASE("Plain constants take the type of the model's scalar") {
    STATIC_REQUIRE(std::same_as<decltype(ode::max(1.0F, 0.0)), float>);
    STATIC_REQUIRE(std::same_as<decltype(ode::pow(2, 1.0L)), long double>);
    STATIC_REQUIRE(ode::where(false, 1, 2.5) == 2.5);
    STATIC_REQUIRE(ode::abs(-2.0) == 2);
    CHECK(ode::pow(4.0, 0.5) == 2);
}

TEST_CASE("min and max pass NaN on from either side") {
    CHECK(std::isnan(ode::min(support::nan, 1.0)));
    CHECK(std::isnan(ode::min(1.0, support::nan)));
    CHECK(std::isnan(ode::max(support::nan, 1.0)));
    CHECK(std::isnan(ode::max(1.0, support::nan)));
}
