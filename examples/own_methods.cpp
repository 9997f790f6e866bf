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

constexpr ode::MultistepFormula<3> hamming{
    .states = {9.0 / 8, 0, -1.0 / 8},
    .slopes = {6.0 / 8, -3.0 / 8},
    .next_slope = 3.0 / 8,
};
using Hamming = ode::PredictorCorrector<ode::adams_bashforth<4>, hamming, Kutta, ode::Pece>;
static_assert(Hamming::order == 4);

/// A nonstandard finite-difference scheme. Each loss is taken at the new value, so no step is long
/// enough to make a share negative.
struct Nonstandard {
    static constexpr int order = 1;

    template <class F, class T, class X>
    X step(F& f, const T& /*t*/, const X& now, const T& h) const {
        const auto& p = f.parameters();
        auto [x, y, z] = ode::unflatten<typename F::State>(now);
        x = (x + (h * p.human_turnover)) / (1 + (h * (p.human_turnover + (p.human_infection * z))));
        y = (y + (h * p.human_infection * x * z)) / (1 + (h * p.human_removal));
        const T bites = h * p.mosquito_infection * y;
        z = (z + bites) / (1 + bites + (h * p.mosquito_death));
        return {x, y, z};
    }
};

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
    const bool orders = measure("Kutta", Kutta{}, dengue) &&
                        measure("Hamming", Hamming{}, dengue) &&
                        measure("Nonstandard", Nonstandard{}, dengue);

    const auto coarse = ode::try_solve(dengue, Nonstandard{}, ode::Step{25}, ode::non_negative);
    fmt::print("in steps of 25 days: {:.4f}\n", coarse.reached());
    return orders && coarse.ok() ? 0 : 1;
}
