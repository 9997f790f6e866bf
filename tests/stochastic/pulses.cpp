#include "support/laws.hpp"

#include <odelith/stochastic.hpp>

#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace {

namespace ode = odelith;
using std::numbers::pi;
using support::check_moments;
using support::effort;

/// Arrivals in a short pulse, once two have come at a steady rate. No stop tells of it.
struct Pulse {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, waiting), (std::vector<T>, arrived));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static void flows(const T& t, const State<T>& x, const Parameters<T>& /*p*/, auto& flow) {
        flow("start", x.waiting, x.arrived[0], 5 * x.waiting);
        if (x.waiting == 0) {
            flow("pulse", ode::outside, x.arrived[1], ode::where(t > 61.3 && t < 61.35, 80.0, 0.0));
        }
    }
};

/// Arrivals at a rate whose integral over the first 100 days is 1, times the parameter `mean`.
struct Shapes {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, arrived), (T, others));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, mean), (T, background));
    };

    static constexpr int count = 9;
    static constexpr double width = 1e-6;
    int shape = 0;

    template <class T>
    [[nodiscard]] T rate(const T& t, const T& others) const {
        const T z = (t - 61.3) / width;
        switch (shape) {
        case 0:
            return ode::where(z > 0.0 && z < 1.0, 1 / width, 0.0);
        case 1:
            return ode::exp(-z * z) / (std::sqrt(pi) * width);
        case 2:
            return ode::max(0, 1 - ode::abs(z)) / width;
        case 3:
            return ode::max(0, ode::tanh(z) - ode::tanh(z - 5)) / (10 * width);
        case 4:
            return 2 / (pi * width) / ode::pow(1 + (z * z), 2);
        case 5: // two peaks of a power of the sine, whose area Wallis's integral gives
            return ode::pow(ode::sin(pi * t / 50), 2e8) * std::sqrt(1e8 * pi) / 100;
        case 6:
            return ode::where(ode::cos(2 * pi * (t - 3) / 10) > std::cos(pi * 1e-5), 1e3, 0.0);
        case 7: // its time depends on the state, which hardly changes during it
            return ode::where(ode::abs(t - 30 - (others * 1e-13)) < width, 0.5 / width, 0.0);
        default: // intervals cannot tell these two apart
            return ode::max(t * (1 + 1e-14), t) / 5000;
        }
    }

    template <class T>
    void flows(const T& t, const State<T>& x, const Parameters<T>& p, auto& flow) const {
        flow("pulse", ode::outside, x.arrived, p.mean * rate(t, x.others));
        flow("background", ode::outside, x.others, p.background);
    }
};

template <class Method>
void check_arrivals(const ode::Problem<Shapes>& problem, const Method& method, std::size_t runs) {
    std::vector<double> arrived;
    for (const auto& member : ode::replicates(problem, runs, 1)) {
        arrived.push_back(ode::solve(member, method, ode::final_state).arrived);
    }
    check_moments(arrived, problem.parameters.mean, std::sqrt(problem.parameters.mean));
}

} // namespace

TEST_CASE("a short pulse is found, though a branch on the state hides it at the start") {
    const ode::Problem<Pulse> problem{{2, {0, 0}}, {}, {0, 100}};
    std::vector<double> arrived;
    for (const auto& member : ode::replicates(problem, 10 * effort, 1)) {
        arrived.push_back(ode::solve(member, ode::final_state).arrived[1]);
    }
    check_moments(arrived, 4, 2);
}

TEST_CASE("a pulse of any shape gives its Poisson count, with no stop") {
    const int shape = GENERATE(range(0, Shapes::count));
    CAPTURE(shape);
    const std::size_t runs = shape + 1 < Shapes::count ? 4 + effort : 2;
    check_arrivals({{}, {100, 0}, {0, 100}, {shape}}, ode::Gillespie{}, runs);
    check_arrivals({{}, {100, 30}, {0, 100}, {shape}}, ode::Gillespie{}, runs);
    check_arrivals({{}, {1e4, 1e4}, {0, 100}, {shape}}, ode::TauLeap{}, runs);
}
