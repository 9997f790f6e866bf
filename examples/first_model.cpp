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
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        const T infection = p.beta * x.S * x.I;
        const T recovery = p.gamma * x.I;
        return {.S = -infection, .I = infection - recovery, .R = recovery};
    }
};

int main() {
    const ode::Problem<Sir> outbreak{
        .initial = {.S = 0.99, .I = 0.01, .R = 0.0},
        .parameters = {.beta = 0.3, .gamma = 0.1},
        .span = {0.0, 160.0},
    };
    const auto run = ode::solve(outbreak);
    fmt::print("day 30: {:.4f}\n", run(30)); // {S: 0.2464, I: 0.2900, R: 0.4636}
}
