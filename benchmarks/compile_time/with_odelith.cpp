// A first program: solve an SIR model, keep the run, and print its end. ADAPTIVE or AUTOMATIC
// chooses the method, as in with_odeint.cpp.
#if defined(WITH_EIGEN)
#include <odelith/odelith.hpp>
#else
#include <odelith/solve.hpp>
#endif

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
#if defined(AUTOMATIC)
    const auto run = ode::solve(outbreak);
#elif defined(ADAPTIVE)
    const auto run = ode::solve(outbreak, ode::DormandPrince5{}, ode::Tolerance{1e-8, 1e-12});
#else
    const auto run = ode::solve(outbreak, ode::Rk4{}, ode::Step{0.1});
#endif
    const auto& [t, x] = run.back();
    fmt::print("day {:.0f}: {:.5f} {:.5f} {:.5f}\n", t, x.S, x.I, x.R);
}
