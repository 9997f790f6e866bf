#include <odelith/analysis.hpp>

#include <array>

namespace ode = odelith;

struct Sis {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, I));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, gamma));
    };

    static constexpr std::array infected{"I"};

    template <class T>
    static State<T> new_infections(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {.S = 0, .I = p.beta * x.S * x.I};
    }

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const T net = new_infections(t, x, p).I - (p.gamma * x.I);
        return {.S = -net, .I = net};
    }
};

int main() {
    const ode::Problem<Sis> problem{
        .initial = {0.9, 0.1}, .parameters = {0.3, 0.1}, .span = {0, 100}};

    const auto steady = ode::equilibrium(problem);
    fmt::print("{:.4g}\n", steady);
    fmt::print("{:.4g}\n", ode::jacobian(problem, steady.state));

    fmt::print("R0 {:.4g}, elasticities {:.4g}\n", ode::r0(problem), ode::r0_elasticities(problem));

    fmt::print("{:.4g}\n", ode::max_stable_step(steady, ode::Euler{}));
    fmt::print("{}\n", ode::step_map(steady, ode::Euler{}, ode::Step{11}).kind);

    const auto branch = ode::follow(steady, "beta", 0.05);
    fmt::print("R0 is 1 at beta = {:.6g}\n", branch.changes.at(0).value);
    for (const auto& orbit :
         ode::orbit_diagram(problem, ode::Euler{}, std::array{9.0, 11.0, 12.5})) {
        fmt::print("step {}: period {}\n", orbit.step, orbit.period);
    }
}
