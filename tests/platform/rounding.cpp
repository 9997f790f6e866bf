#include "support/catch.hpp"

#include <odelith/core/decimal.hpp>
#include <odelith/ensemble/exact_sum.hpp>
#include <odelith/methods/coefficient.hpp>
#include <odelith/platform/from_chars.hpp>

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <random>
#include <string>

namespace ode = odelith;
using ode::detail::read_double;
using ode::detail::read_double_by_digits;
using Limits = std::numeric_limits<double>;

namespace {

double any_finite(std::mt19937_64& random) {
    const auto value = std::bit_cast<double>(random());
    return std::isfinite(value) ? value : 1;
}

} // namespace

TEST_CASE("Digits are rounded as the C library rounds them") {
    std::mt19937_64 random(1); // NOLINT(bugprone-random-generator-seed): a repeatable test
    int wrong = 0;
    for (int i = 0; i < 5000; ++i) {
        std::string text(1 + static_cast<std::size_t>(random() % (i % 50 == 0 ? 1000 : 25)), '0');
        for (char& digit : text) {
            digit = static_cast<char>('0' + (random() % 10));
        }
        const auto point = static_cast<std::size_t>(random() % (text.size() + 1));
        text.insert(point, 1, '.');
        text +=
            "e" + std::to_string(static_cast<int>(random() % 660) - 340 - static_cast<int>(point));
        const double expected = std::strtod(text.c_str(), nullptr);
        const double any = any_finite(random);
        wrong += read_double_by_digits(text).value_or(0) != (std::isinf(expected) ? 0 : expected)
                     ? 1
                     : 0;
        wrong += read_double_by_digits(ode::detail::text_of("{}", any)) != any ? 1 : 0;
    }
    CHECK(wrong == 0);
}

TEST_CASE("A tie goes to the even neighbour, unless a far digit breaks it") {
    const std::string zeros(2000, '0');
    CHECK(read_double_by_digits("9007199254740993") == 0x1p53);
    CHECK(read_double_by_digits("9007199254740995") == 0x1p53 + 4);
    CHECK(read_double_by_digits("9007199254740993." + zeros) == 0x1p53);
    CHECK(read_double_by_digits("9007199254740993." + zeros + "1") == 0x1p53 + 2);
    CHECK(read_double_by_digits("0." + zeros + "1e2001") == 1.0);
    CHECK(read_double_by_digits("1" + zeros + "e-2000") == 1.0);
    CHECK(read_double_by_digits("2.4703282292062328e-324") == Limits::denorm_min());
    CHECK(read_double_by_digits("2.2250738585072012e-308") == Limits::min());
    CHECK(read_double_by_digits("1.7976931348623158e308") == Limits::max());
}

TEST_CASE("Both readers take the same texts") {
    for (const auto read : {read_double, read_double_by_digits}) {
        for (const char* text :
             {"", "-", ".", "+1", " 1", "1 ", "1.2.3", "1e", "1e+", "1e+-2", "1e1.5", "e5", "0x10",
              "inf", "nan", "1,5", "1.7976931348623159e308", "2.4703282292062327e-324",
              "1e99999999999999999999999"}) {
            CAPTURE(text);
            CHECK_FALSE(read(text).has_value());
        }
        CHECK(read("-.5E+1") == -5.0);
        CHECK(read("5.") == 5.0);
        CHECK(read("0e99999999999999999999999") == 0.0);
        CHECK(std::signbit(read("-0").value_or(0)));
    }
}

TEST_CASE("Constants keep their digits whatever the width of long double") {
    STATIC_REQUIRE(ode::decimal<double>("-1.2345678901234567e-300") == -1.2345678901234567e-300);
    STATIC_REQUIRE(ode::decimal<double>("6.02214076e+40") == 6.02214076e+40);
    STATIC_REQUIRE(ode::Coefficient("0.318309886183790671537767526745").as<double>() ==
                   0.318309886183790671537767526745);
    STATIC_REQUIRE(ode::Coefficient(-7200.0 / 2197).resolution() == 0);
}

TEST_CASE("A mean is correctly rounded, even where the sum is beyond a double") {
    std::mt19937_64 random(2); // NOLINT(bugprone-random-generator-seed): a repeatable test
    for (std::size_t count = 1; count <= 200; ++count) {
        const double value = count == 7 ? Limits::max() : any_finite(random);
        const double scaled = count % 2 == 0 ? value : std::ldexp(value, -1030);
        ode::detail::ExactSum copies;
        for (std::size_t i = 0; i < count; ++i) {
            copies.add(value);
        }
        ode::detail::ExactSum one;
        one.add(scaled);
        CHECK(copies.divided_by(count) == value);
        CHECK(one.divided_by(count) == scaled / static_cast<double>(count));
    }
}
