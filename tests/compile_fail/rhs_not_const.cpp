// Expect: static or const member function
#include <odelith/odelith.hpp>

namespace ode = odelith;

struct Decay {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, x));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate));
    };

    template <class T>
    State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {-p.rate * x.x};
    }
};

int main() {
    const ode::Problem<Decay> problem{
        .initial = {.x = 1}, .parameters = {.rate = 2}, .span = {0, 1}};
    const auto run = ode::solve(problem, ode::Rk4{}, ode::Step{0.1});
    fmt::print("{}\n", run.back().x.x);
}
