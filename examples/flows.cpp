#include <odelith/stochastic.hpp>
#include <odelith/totals.hpp>

#include <array>
#include <vector>

namespace ode = odelith;

struct Seir {
    template <class T>
    using Stages = std::array<T, 4>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (Stages<T>, E), (T, I), (T, R));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, latency), (T, gamma), (T, arrivals));
    };

    static constexpr std::array infected{"E", "I"};

    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                auto& flow) {
        const T people = x.S + ode::sum_of(x.E) + x.I + x.R;
        flow("arrival", ode::outside, x.S, p.arrivals);
        flow("infection", x.S, x.E[0], p.beta * x.S * x.I / people);
        flow.stages("onset", x.E, x.I, p.latency);
        flow("recovery", x.I, x.R, p.gamma * x.I);
    }
};

struct Dimerisation {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, P), (T, Q));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/, auto& flow) {
        flow("binding", {x.P, x.P}, x.Q, 0.001 * x.P * (x.P - 1) / 2);
        flow("splitting", x.Q, {x.P, x.P}, 0.01 * x.Q);
    }
};

int main() {
    const ode::Problem<Seir> outbreak{
        .initial = {.S = 999, .E = {}, .I = 1, .R = 0},
        .parameters = {.beta = 0.5, .latency = 5, .gamma = 0.2, .arrivals = 0.1},
        .span = {0, 200},
    };

    const auto counted = ode::with_totals<"infection", "onset">(outbreak);
    const auto end = ode::solve(counted, ode::Rk4{}, ode::Step{0.1}, ode::final_state);
    fmt::print("{:.0f} infections, {:.0f} escaped\n", end.totals[0], end.compartments.S);

    const auto run = ode::solve(ode::stochastic(outbreak, /*seed=*/1));
    fmt::print("day 60: {} infectious\n", run(60).I);

    const auto runs = ode::replicates(outbreak, 1000, /*seed=*/1);
    const std::vector<double> days{20, 40, 60, 80, 100};
    const auto summary = ode::summarise(runs, "I", days);
    fmt::print("day 60: median {}\n", summary.quantile(0.5)[2]);

    const auto large = ode::outbreak_chance(runs, "I", 20);
    fmt::print("large: {:.2f}, from {:.2f} to {:.2f}\n", large.chance, large.low, large.high);

    const ode::Problem<Dimerisation> reaction{{100, 0}, {}, {0, 10}};
    fmt::print("{:.2f}\n", ode::solve(reaction, ode::Rk4{}, ode::Step{0.1}, ode::final_state));
}
