#include "support/checks.hpp"

#include <odelith/mittag_leffler.hpp>

#include <array>
#include <cmath>
#include <vector>

using odelith::mittag_leffler;

TEST_CASE("Values are those of the series, summed in 50 digits or more") {
    const std::vector<std::array<double, 4>> rows{
        {0.5, 1, -27, 0.020881607990420941},       {0.125, 1, -1, 0.48195208153504835},
        {0.02, 1, -1.05, 0.48491887566147041},     {0.3, 0.3, -4, 0.010705694130905866},
        {0.7, 2.5, -20, 0.051113511741267017},     {0.9, 1, -80, 0.0013419549472801532},
        {0.999999, 1, -40, 2.6354524499616035e-8}, {1.000001, 1, -40, -2.6354498376936996e-8},
        {1, 1.5, -60, 0.0094835651617826503},      {1, -0.5, -7, 0.10605851586939503},
        {1.3, 1, -200, -0.0011664556086413382},    {1.8, 0.6, -900, 0.0027085271473727094},
        {2, 3.5, -400, 0.002300513186524388},      {0.6, -2.2, -9, -0.13234914163286154},
        {0.7, 50, -30, 5.5596433261665517e-64},    {0.5, 1, 8, 1.2470298161623234e+28},
        {0.4, 2, 2.5, 4951.9801863334104},         {1.5, 1, 1000, 1.7920780945440903e+43},
        {0.5, 1, -28, 0.020136801964214277},
    };
    for (const auto& [order, shift, x, expected] : rows) {
        CAPTURE(order, shift, x);
        CHECK(std::abs((mittag_leffler(order, shift, x) / expected) - 1) < 1e-13);
    }
}

TEST_CASE("Elementary cases hold far out") {
    for (const double x : {0.0, 1e-3, 2.0, 40.0, 600.0}) {
        CHECK(std::abs((mittag_leffler(1, -x) / std::exp(-x)) - 1) < 1e-13);
        CHECK(std::abs(mittag_leffler(2, -x * x) - std::cos(x)) < 1e-13);
        CHECK(std::abs((mittag_leffler(2, x * x) / std::cosh(x)) - 1) < 1e-13);
    }
    CHECK(std::abs((mittag_leffler(1, 2, -1e6) * 1e6) - 1) < 1e-13);
    CHECK(std::abs((mittag_leffler(0.5, -1e200) * 1e200 * std::tgamma(0.5)) - 1) < 1e-13);
    CHECK(std::isinf(mittag_leffler(0.1, 1e300)));
}

TEST_CASE("Orders outside (0, 2] are refused") {
    for (const double order : {0.0, 2.1, support::nan}) {
        support::check_throws([&] { return mittag_leffler(order, 1); },
                              odelith::ErrorCode::invalid_input, {"order"});
    }
}
