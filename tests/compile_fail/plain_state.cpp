// Expect: struct State
#include <odelith/odelith.hpp>

namespace ode = odelith;

struct Decay {
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (double, x));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate));
    };

    static State rhs(double /*t*/, const State& x, const Parameters<double>& p) {
        return {-p.rate * x.x};
    }
};

int main() {
    const ode::Problem<Decay> problem{
        .initial = {.x = 1}, .parameters = {.rate = 2}, .span = {0, 1}};
    const auto run = ode::solve(problem, ode::Rk4{}, ode::Step{0.1});
    fmt::print("{}\n", run.back().x.x);
}
