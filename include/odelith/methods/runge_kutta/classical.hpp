#pragma once

#include <odelith/methods/runge_kutta/runge_kutta.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>

namespace odelith {
namespace detail {

inline constexpr Tableau<1> euler{.b = {1}, .order = 1};

inline constexpr Tableau<2> midpoint{
    .c = {0, 0.5},
    .a = {{}, {0.5}},
    .b = {0, 1},
    .order = 2,
};

inline constexpr Tableau<2> heun{
    .c = {0, 1},
    .a = {{}, {1}},
    .b = {0.5, 0.5},
    .order = 2,
};

inline constexpr Tableau<4> rk4{
    .c = {0, 0.5, 0.5, 1},
    .a = {{}, {0.5}, {0, 0.5}, {0, 0, 1}},
    .b = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6},
    .order = 4,
};

inline constexpr Tableau<4> three_eighths{
    .c = {0, 1.0 / 3, 2.0 / 3, 1},
    .a = {{}, {1.0 / 3}, {-1.0 / 3, 1}, {1, -1, 1}},
    .b = {1.0 / 8, 3.0 / 8, 3.0 / 8, 1.0 / 8},
    .order = 4,
};

} // namespace detail

using Euler = RungeKutta<detail::euler>;
using Midpoint = RungeKutta<detail::midpoint>;
using Heun = RungeKutta<detail::heun>;
using Rk4 = RungeKutta<detail::rk4>;
using ThreeEighths = RungeKutta<detail::three_eighths>;

} // namespace odelith
