#pragma once

#include "support/checks.hpp"

#include <odelith/fit.hpp>

#include <cmath>

// Models whose estimates have closed forms.
namespace support {

/// y' = slope, and z' = -rate z
struct LineAndDecay {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, y), (T, z));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, slope), (T, rate));
    };

    const odelith::TimeSeries* forcing = nullptr;

    template <class T>
    State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) const {
        return {forcing != nullptr ? T(p.slope * (*forcing)(t)) : p.slope, -p.rate * x.z};
    }
};

inline constexpr odelith::Problem<LineAndDecay> line_and_decay{{1, 1}, {0, 0}, {0, 1}};

/// Regression gives 1 + 2 t. Every residual is 0.1, and the squares of t - 2.5 add up to 5.
inline odelith::Observations regression() { return {{1, 2, 3, 4}, {3.1, 4.9, 6.9, 9.1}}; }

/// 16 cases in 8 days, if each row counts from the one before.
inline odelith::Observations steady_cases() { return {{1, 3, 4, 10}, {4, nan, 1, 11}}; }

inline constexpr auto value_of_y = [](const auto& x) { return x.y; };

inline bool close(double found, double expected, double share = 1e-7) {
    return std::abs((found / expected) - 1) < share;
}

} // namespace support
