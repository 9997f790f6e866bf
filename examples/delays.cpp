#include <odelith/delay.hpp>

namespace ode = odelith;

struct DelayedSir {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, I));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, gamma), (T, incubation));
    };

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                        const auto& past) {
        const T infections = p.beta * x.S * past(p.incubation).I;
        return {.S = -infections, .I = infections - (p.gamma * x.I)};
    }
};

int main() {
    const ode::Problem<DelayedSir> outbreak{
        .initial = {.S = 0.99, .I = 0.01},
        .parameters = {.beta = 0.3, .gamma = 0.1, .incubation = 10},
        .span = {0, 200},
    };
    const auto arrived = ode::solve(ode::delayed(outbreak, {.S = 1, .I = 0}));
    const auto present = ode::solve(ode::delayed(outbreak, outbreak.initial));
    fmt::print("just arrived: {:.4f}\n", arrived(60));
    fmt::print("long present: {:.4f}\n", present(60));
}
