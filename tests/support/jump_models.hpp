#pragma once

#include <odelith/model.hpp>

#include <numbers>

namespace support {

/// An SIR epidemic in head counts.
struct Outbreak {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, I), (T, R));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, gamma));
    };

    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                auto& flow) {
        flow("infection", x.S, x.I, p.beta * x.S * x.I);
        flow("recovery", x.I, x.R, p.gamma * x.I);
    }
};

/// One population, with a flow of each kind. Tests switch on those that they need.
struct Population {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, X), (T, gone));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, birth), (T, death), (T, arrivals), (T, season),
                                 (T, emigration), (T, harvest));
    };

    template <class T>
    static constexpr void flows(const T& t, const State<T>& x, const Parameters<T>& p, auto& flow) {
        const T season = p.season * odelith::cos(2 * std::numbers::pi * t / 10);
        flow("birth", odelith::outside, x.X, p.birth * x.X);
        flow("death", x.X, odelith::outside, p.death * x.X);
        flow("arrival", odelith::outside, x.X, p.arrivals * (1 - season));
        flow("emigration", x.X, x.gone, p.emigration * x.X);
        flow("harvest", x.X, odelith::outside, p.harvest);
    }
};

} // namespace support
