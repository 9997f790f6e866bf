#include <odelith/solve.hpp>

namespace ode = odelith;

struct Sir {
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

int main() {
    const ode::Problem<Sir> outbreak{
        .initial = {.S = 0.99, .I = 0.01, .R = 0.0},
        .parameters = {.beta = 0.3, .gamma = 0.1},
        .span = {0.0, 160.0},
    };
    const auto run = ode::solve(outbreak);
    fmt::print("day 30: {:.4f}\n", run(30));
}
