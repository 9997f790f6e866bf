#pragma once

#include <odelith/core/decimal.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/models/inflow.hpp>

#include <array>

namespace odelith::models {

/// The plain SIR epidemic, in shares of the population.
struct Sir {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, susceptible), (T, infectious), (T, recovered));
    };

    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, transmission), (T, recovery));
    };

    static constexpr std::array infected{"infectious"};

    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                auto& flow) {
        flow("infection", x.susceptible, x.infectious,
             p.transmission * x.susceptible * x.infectious);
        flow("recovery", x.infectious, x.recovered, p.recovery * x.infectious);
    }

    using ReadyMade = Sir;

    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        return detail::slope_from_flows(Sir{}, t, x, p);
    }

    template <class T>
    static constexpr State<T> new_infections(const T& t, const State<T>& x,
                                             const Parameters<T>& p) {
        return detail::inflow_of(Sir{}, t, x, p, "infection");
    }

    /// One in a hundred starts infectious, and R0 is 3.
    template <Real T = double>
    static constexpr Problem<Sir, T> outbreak() {
        constexpr auto d = decimal<T>;
        return {.initial = {.susceptible = d("0.99"), .infectious = d("0.01"), .recovered = 0},
                .parameters = {.transmission = d("0.3"), .recovery = d("0.1")},
                .span = {0, 160}};
    }
};

} // namespace odelith::models
