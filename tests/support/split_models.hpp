#pragma once

#include <odelith/core/system.hpp>
#include <odelith/model.hpp>

#include <cmath>
#include <cstddef>
#include <vector>

namespace support {

/// Bernoulli's equation y' = rate y / (1 + t) - cos(t) y^2. Both parts depend on time, and they do
/// not commute.
struct Bernoulli {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate));
    };

    static constexpr int rhs_parts = 2;

    template <class T>
    static constexpr State<T> rhs(odelith::Part<0> /*growth*/, const T& t, const State<T>& x,
                                  const Parameters<T>& p) {
        return {p.rate * x.y / (1 + t)};
    }
    template <class T>
    static constexpr State<T> rhs(odelith::Part<1> /*crowding*/, const T& t, const State<T>& x,
                                  const Parameters<T>& /*p*/) {
        return {-odelith::cos(t) * x.y * x.y};
    }

    /// For a rate of 1.
    static State<double> exact(double t) {
        return {(1 + t) / (1 + ((1 + t) * std::sin(t)) + std::cos(t))};
    }
};

inline constexpr odelith::Problem<Bernoulli> bernoulli{{0.5}, {1}, {0, 1.5}};

/// The order seen when `steps` are doubled. It needs no driver, which keeps it quick to compile.
template <class M, class Method>
double order_of_steps(const odelith::Problem<M>& problem, const odelith::StateOf<M>& end,
                      const Method& method, int steps) {
    odelith::detail::System<M, double> f(problem.model, problem.parameters,
                                         odelith::detail::window_of(problem.span));
    const auto error = [&](int count) {
        const double h = problem.span.end / count;
        auto x = odelith::flatten(problem.initial);
        for (int k = 0; k < count; ++k) {
            x = method.step(f, k * h, x, h);
        }
        return odelith::detail::largest_magnitude(x - odelith::flatten(end));
    };
    return std::log2(error(steps) / error(2 * steps));
}

} // namespace support
