#include <odelith/patankar.hpp>

namespace ode = odelith;

struct Bloom {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, nutrient), (T, algae), (T, detritus));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, death));
    };

    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p, auto& flow) {
        flow("uptake", x.nutrient, x.algae, x.nutrient * x.algae / (x.nutrient + 1));
        flow("death", x.algae, x.detritus, p.death * x.algae);
    }
};

int main() {
    const ode::Problem<Bloom> bloom{
        .initial = {9.98, 0.01, 0.01}, .parameters = {0.3}, .span = {0, 30}};

    const auto end = ode::solve(bloom, ode::Patankar22{}, ode::Step{2}, ode::final_state);
    fmt::print("{:.4g}\n", end);

    const auto run = ode::solve(bloom, ode::Patankar43{}, ode::Tolerance{1e-4, 1e-9});
    fmt::print("{:.4g}\n", run(12.5));
}
