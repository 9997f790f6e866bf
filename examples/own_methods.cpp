#include <odelith/odelith.hpp>

namespace ode = odelith;

namespace {

constexpr ode::Tableau<3> kutta{
    .c = {0, 0.5, 1},
    .a = {{}, {0.5}, {-1, 2}},
    .b = {1.0 / 6, 2.0 / 3, 1.0 / 6},
    .order = 3,
};
using Kutta = ode::RungeKutta<kutta>;

constexpr ode::MultistepFormula<3> hamming{
    .states = {9.0 / 8, 0, -1.0 / 8},
    .slopes = {6.0 / 8, -3.0 / 8},
    .next_slope = 3.0 / 8,
};
using Hamming = ode::PredictorCorrector<ode::adams_bashforth<4>, hamming, Kutta, ode::Pece>;
static_assert(Hamming::order == 4);

struct Ralston {
    static constexpr int order = 2;

    template <class F, class T, class X>
    constexpr X step(F& f, const T& t, const X& x, const T& h) const {
        const T lead = 2 * h / 3;
        const X first = f(t, x);
        const X second = f(t + lead, x + (lead * first));
        return x + ((h / 4) * first) + ((3 * h / 4) * second);
    }
};

template <class Method>
void show(const Method& method) {
    fmt::print("order {}: {}\n", Method::order,
               ode::solve(ode::models::Sir::outbreak(), method, ode::Step{0.1}, ode::final_state));
}

} // namespace

int main() {
    show(Kutta{});
    show(Hamming{});
    show(ode::AdamsBashforth<3, Ralston>{});
}
