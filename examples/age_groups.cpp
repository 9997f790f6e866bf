#include <odelith/odelith.hpp>

#include <array>
#include <cstddef>

namespace ode = odelith;

struct SeasonalSis {
    template <class T>
    using ByAge = std::array<T, 2>; // an alias, because the macro cannot take the comma

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (ByAge<T>, infectious), (T, cases));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, transmission), (ByAge<T>, recovery));
    };

    ByAge<ByAge<double>> contacts{};

    template <class T>
    State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) const {
        const T season = 1 + (0.3 * ode::cos(t / 58.1));
        State<T> change{};
        for (std::size_t a = 0; a < 2; ++a) {
            const T met = (contacts[a][0] * x.infectious[0]) + (contacts[a][1] * x.infectious[1]);
            const T infections = p.transmission * season * met * (1 - x.infectious[a]);
            change.infectious[a] = infections - (p.recovery[a] * x.infectious[a]);
            change.cases += infections;
        }
        return change;
    }
};

int main() {
    const ode::Problem<SeasonalSis> year{
        .initial = {.infectious = {0.01, 0.0}, .cases = 0.0},
        .parameters = {.transmission = 0.05, .recovery = {0.2, 0.1}},
        .span = {0.0, 365.0},
        .model = {.contacts = {{{4, 1}, {1, 2}}}},
    };
    fmt::print("{:.4f}\n", ode::solve(year, ode::Rk4{}, ode::Step{0.5}, ode::final_state));
}
