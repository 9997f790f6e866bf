// Methods of one's own, with their orders and stable steps measured by the library.
#include <odelith/analysis.hpp>
#include <odelith/compare.hpp>

#include <cmath>

namespace ode = odelith;
using ode::models::HostVector;

namespace {

constexpr ode::Tableau<3> kutta{
    .c = {0, 0.5, 1},
    .a = {{}, {0.5}, {-1, 2}},
    .b = {1.0 / 6, 2.0 / 3, 1.0 / 6},
    .order = 3,
};
using Kutta = ode::RungeKutta<kutta>;

constexpr ode::RosenbrockTableau<4> rodas3{
    .gamma = 0.5,
    .a = {{}, {0}, {2, 0}, {2, 0, 1}},
    .c = {{}, {4}, {1, -1}, {1, -1, -8.0 / 3}},
    .b = {2, 0, 1, 1},
    .order = 3,
    .embedded = {2, 0, 1},
};
using Rodas3 = ode::Rosenbrock<rodas3>;

constexpr ode::MultistepFormula<3> hamming{
    .states = {9.0 / 8, 0, -1.0 / 8},
    .slopes = {6.0 / 8, -3.0 / 8},
    .next_slope = 3.0 / 8,
};
using Hamming = ode::PredictorCorrector<ode::adams_bashforth<4>, hamming, Kutta, ode::Pece>;
static_assert(Hamming::order == 4);

/// Whether the method shows the order that it states.
template <class Method>
bool measure(const char* name, const Method& method, const ode::Problem<HostVector>& dengue) {
    const auto study = ode::convergence(dengue, method, ode::Step{0.5});
    const double longest = ode::max_stable_step(ode::equilibrium(dengue), method);
    fmt::print("{}, stable up to a step of {:.4g}:\n{}\n", name, longest, study);
    return std::abs(study.rows.back().order.value_or(0) - Method::order) < 0.1;
}

} // namespace

int main() {
    auto dengue = HostVector::euler_rk4_study();
    dengue.span = {0, 100};
    const bool orders = measure("Kutta", Kutta{}, dengue) && measure("Rodas3", Rodas3{}, dengue) &&
                        measure("Hamming", Hamming{}, dengue);
    return orders ? 0 : 1;
}
