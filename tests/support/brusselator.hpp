#pragma once

#include <odelith/model.hpp>

#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace support {

/// The Brusselator with diffusion along a line (Hairer and Wanner, IV.1). Both ends are held at
/// u = 1 and v = 3. Its Jacobian is banded only once u and v are interleaved.
struct Brusselator {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, u), (std::vector<T>, v));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, diffusion));
    };

    template <class T>
    static void rhs_into(State<T>& change, const T& /*t*/, const State<T>& x,
                         const Parameters<T>& p) {
        const std::size_t last = x.u.size() - 1;
        const T mixing = p.diffusion * static_cast<double>((last + 2) * (last + 2));
        const auto point = [&](std::size_t i, const T& u_beside, const T& v_beside) {
            const T u = x.u[i];
            const T v = x.v[i];
            const T reaction = u * u * v;
            change.u[i] = 1 + reaction - (4 * u) + (mixing * (u_beside - (2 * u)));
            change.v[i] = (3 * u) - reaction + (mixing * (v_beside - (2 * v)));
        };
        if (last == 0) {
            point(0, T(2), T(6));
            return;
        }
        point(0, 1 + x.u[1], 3 + x.v[1]);
        for (std::size_t i = 1; i < last; ++i) {
            point(i, x.u[i - 1] + x.u[i + 1], x.v[i - 1] + x.v[i + 1]);
        }
        point(last, 1 + x.u[last - 1], 3 + x.v[last - 1]);
    }
};

/// It has two unknowns for each point.
inline odelith::Problem<Brusselator> brusselator(std::size_t points) {
    odelith::Problem<Brusselator> problem{.parameters = {0.02}, .span = {0, 10}};
    for (std::size_t i = 1; i <= points; ++i) {
        const double place = static_cast<double>(i) / static_cast<double>(points + 1);
        problem.initial.u.push_back(1 + std::sin(2 * std::numbers::pi * place));
        problem.initial.v.push_back(3);
    }
    return problem;
}

} // namespace support
