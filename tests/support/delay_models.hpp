#pragma once

#include <odelith/delay.hpp>

#include <cmath>
#include <functional>

namespace support {

/// Any scalar delay equation, so that each method is compiled once for all of them.
struct Lagged {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, lag));
    };

    using Past = std::function<double(double lag)>;
    using Slope = std::function<double(double t, double y, double lag, const Past& past)>;

    Slope slope;

    State<double> rhs(double t, const State<double>& x, const Parameters<double>& p,
                      const auto& past) const {
        return {slope(t, x.y, p.lag, [&](double lag) { return past(lag).y; })};
    }
};

inline double unit_history(double /*t*/) { return 1; }

inline auto lagged(const Lagged::Slope& slope, double initial, double lag,
                   const odelith::Span<>& span,
                   const std::function<double(double)>& history = unit_history) {
    return odelith::delayed(odelith::Problem<Lagged>{{initial}, {lag}, span, {slope}},
                            [history](double t) { return Lagged::State<double>{history(t)}; });
}

/// y' = -y(t - lag), from y = 1.
inline auto delayed_decay(double lag, double end,
                          const std::function<double(double)>& history = unit_history) {
    return lagged([](double, double, double own, const Lagged::Past& past) { return -past(own); },
                  1, lag, {0, end}, history);
}

/// Its solution for the history 1 and any order, by the method of steps.
inline double delayed_decay_at(double t, double lag, double order = 1) {
    long double sum = 1;
    for (int k = 1; k < 150 && t > (k - 1) * lag; ++k) {
        const long double power = k * order;
        sum += (k % 2 == 0 ? 1 : -1) *
               std::pow(t - ((k - 1) * static_cast<long double>(lag)), power) /
               std::tgamma(power + 1);
    }
    return static_cast<double>(sum);
}

/// Neves and Feldstein's y' = y(t) y(ln y(t)) / t.
inline auto state_dependent_lag() {
    return lagged([](double t, double y, double,
                     const Lagged::Past& past) { return y * past(t - std::log(y)) / t; },
                  1, 0, {1, 10});
}

inline double state_dependent_lag_at(double t) {
    const double e = std::exp(1.0);
    return t <= e ? t : t <= e * e ? std::exp(t / e) : std::pow(e / (3 - std::log(t)), e);
}

} // namespace support
