#pragma once

#include <odelith/model.hpp>

#include <array>

namespace support {

/// HIRES, of the Bari test set (Schaefer 1975): 8 reactants in a plant's response to light.
struct Hires {
    template <class T>
    using ByReactant = std::array<T, 8>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (ByReactant<T>, y));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        const ByReactant<T>& y = x.y;
        const T binding = 280 * y[5] * y[7];
        const T bound = binding - (1.81 * y[6]);
        return {{(0.43 * y[1]) + (8.32 * y[2]) + 0.0007 - (1.71 * y[0]),
                 (1.71 * y[0]) - (8.75 * y[1]), (0.43 * y[3]) + (0.035 * y[4]) - (10.03 * y[2]),
                 (8.32 * y[1]) + (1.71 * y[2]) - (1.12 * y[3]),
                 (0.43 * (y[5] + y[6])) - (1.745 * y[4]),
                 (0.69 * (y[3] + y[6])) + (1.71 * y[4]) - (0.43 * y[5]) - binding, bound, -bound}};
    }
};

inline constexpr odelith::Problem<Hires> hires{.initial = {{1, 0, 0, 0, 0, 0, 0, 0.0057}},
                                               .span = {0, 321.8122}};

/// As the test set publishes it.
inline constexpr std::array hires_end{
    7.371312573325668e-4, 1.442485726316185e-4, 5.888729740967575e-5, 1.175651343283149e-3,
    2.386356198831331e-3, 6.238968252742796e-3, 2.849998395185769e-3, 2.850001604814231e-3};

} // namespace support
