#include <odelith/diagram.hpp>

#include <fmt/format.h>

#include <array>

namespace ode = odelith;

struct Seir {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, E), (T, I), (T, R));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, sigma), (T, gamma), (T, omega));
    };

    static constexpr std::array infected{"E", "I"};

    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                auto& flow) {
        const T people = x.S + x.E + x.I + x.R;
        flow("infection", x.S, x.E, p.beta * x.S * x.I / people);
        flow("onset", x.E, x.I, p.sigma * x.E);
        flow("recovery", x.I, x.R, p.gamma * x.I);
        flow("waning", x.R, x.S, p.omega * x.R);
    }
};

int main() {
    const ode::Problem<Seir> outbreak{
        .initial = {.S = 990, .E = 0, .I = 10, .R = 0},
        .parameters = {.beta = 0.5, .sigma = 0.2, .gamma = 0.25, .omega = 0.01},
        .span = {0, 365}};

    ode::write_diagram("seir.dot", outbreak); // or seir.svg, seir.png

    const ode::Equations equations = ode::equations(outbreak);
    fmt::print("{}\n\n{}\n\n", equations, ode::latex(equations));

    for (const ode::ConservedTotal& sum : ode::conserved_totals(outbreak)) {
        fmt::print("{} = {}\n", sum.text, sum.total(outbreak.initial));
    }
}
