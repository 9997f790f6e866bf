#include <odelith/odelith.hpp>

#include <vector>

namespace ode = odelith;
using ode::models::HostVector;

struct RainyHostVector : HostVector {
    ode::TimeSeries abundance;

    const std::vector<double>& stops() const { return abundance.knots(); }

    template <class T>
    State<T> rhs(const T& t, const State<T>& x, Parameters<T> p) const {
        p.human_infection *= abundance(t);
        return HostVector::rhs(t, x, p);
    }
};

int main() {
    const auto dengue = HostVector::south_sulawesi();

    const auto vaccination = ode::action(10.0, [](auto& x) { x.susceptible_humans *= 0.7; });
    const auto spraying = ode::action(
        {20.0, 27.0}, [](double /*t*/, auto& /*x*/, auto& p) { p.mosquito_death += 0.05; });
    const auto peak =
        ode::event([](double t, const auto& x,
                      const auto& p) { return HostVector::rhs(t, x, p).infectious_humans; },
                   ode::Crossing::falling);
    const auto over = ode::event([](const auto& x) { return x.infectious_humans - 0.005; },
                                 ode::Crossing::falling);

    const auto run =
        ode::solve(dengue, vaccination, spraying, peak, over.end_run(), ode::non_negative);
    for (const auto& [event, t, x] : run.events()) {
        fmt::print("event {} on day {:.2f}: {:.4f}\n", event, t, x.infectious_humans);
    }

    const ode::Problem<RainyHostVector> season{
        .initial = dengue.initial,
        .parameters = dengue.parameters,
        .span = dengue.span,
        .model = {{}, ode::TimeSeries({0, 30, 60}, {0.2, 1.5, 0.4}, ode::Pieces::linear)},
    };
    fmt::print("{:.4f}\n", ode::solve(season, ode::Tsitouras5{}, ode::final_state));
}
