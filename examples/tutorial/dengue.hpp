#pragma once

#include <odelith/model.hpp>

#include <array>

namespace ode = odelith;

struct Dengue {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, I), (T, R), (T, M), (T, V));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, gamma), (T, births), (T, mu));
    };

    static constexpr std::array infected{"I", "V"};

    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                auto& flow) {
        const T people = x.S + x.I + x.R;
        flow("infection", x.S, x.I, p.beta * x.S * x.V / people);
        flow("recovery", x.I, x.R, p.gamma * x.I);
        flow("birth", ode::outside, x.M, p.births);
        flow("uptake", x.M, x.V, p.beta * x.M * x.I / people);
        flow("death", x.M, ode::outside, p.mu * x.M);
        flow("death", x.V, ode::outside, p.mu * x.V);
    }
};
