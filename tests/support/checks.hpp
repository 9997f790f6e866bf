#pragma once

#include "support/catch.hpp"

#include <odelith/model.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

namespace support {

inline constexpr double nan = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

template <class Values>
auto scalars(const Values& values) {
    if constexpr (odelith::Fields<Values>) {
        return odelith::flatten(values);
    } else {
        return values;
    }
}

/// The largest difference between two states or arrays, each over `floor + relative * |b|`.
/// NaN if any is.
template <class A, class B>
double distance(const A& a, const B& b, double floor = 1, double relative = 0) {
    const auto x = scalars(a);
    const auto y = scalars(b);
    double largest = x.size() == y.size() ? 0 : nan;
    for (std::size_t i = 0; i < std::min(x.size(), y.size()); ++i) {
        const double scale = floor + (relative * std::abs(static_cast<double>(y[i])));
        largest = odelith::max(largest, std::abs(static_cast<double>(x[i] - y[i])) / scale);
    }
    return largest;
}

template <class A, class B>
double relative_distance(const A& a, const B& b) {
    return distance(a, b, 0, 1);
}

/// Checks that an error has this code, and these words in its message.
inline void check_error(const odelith::Error& error, odelith::ErrorCode code,
                        std::initializer_list<std::string_view> words) {
    const std::string message = error.what();
    INFO(message);
    CHECK(static_cast<int>(error.code()) == static_cast<int>(code));
    for (const std::string_view word : words) {
        INFO("missing: " << word);
        CHECK(message.find(word) != std::string::npos);
    }
}

template <class Result>
void check_fails(const Result& result, odelith::ErrorCode code,
                 std::initializer_list<std::string_view> words) {
    REQUIRE_FALSE(result.ok());
    check_error(result.error(), code, words);
}

template <class Call>
void check_throws(Call call, odelith::ErrorCode code,
                  std::initializer_list<std::string_view> words) {
    try {
        static_cast<void>(call());
    } catch (const odelith::Error& error) {
        check_error(error, code, words);
        return;
    }
    FAIL("no error was thrown");
}

} // namespace support
