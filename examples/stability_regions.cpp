#include <odelith/stability_region.hpp>

#include <numbers>

namespace ode = odelith;

/// A mass on a spring, pulled by a force that follows its position with a lag.
struct Spring {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, position), (T, speed), (T, force));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, friction), (T, lag));
    };

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {.position = x.speed,
                .speed = x.force - (4 * x.position) - (p.friction * x.speed),
                .force = (x.position - x.force) / p.lag};
    }
};

constexpr double sdirk_gamma = 1 - (std::numbers::sqrt2 / 2);
constexpr ode::Tableau<2> sdirk{
    .c = {sdirk_gamma, 1},
    .a = {{sdirk_gamma}, {1 - sdirk_gamma, sdirk_gamma}},
    .b = {1 - sdirk_gamma, sdirk_gamma},
};

static_assert(ode::is_l_stable<ode::RadauIIA>);
static_assert(ode::is_a_stable<ode::Bdf<2>> && !ode::is_a_stable<ode::Bdf<3>>);
static_assert(ode::stability_angle<ode::Bdf<3>> > 86);
static_assert(ode::real_stability_interval<ode::Rk4> > 2.785);

int main(int argc, char** argv) {
    constexpr auto growth = ode::stability_function(sdirk);
    static_assert(growth.is_l_stable());
    fmt::print("{:.4f}\n", growth.numerator()[1]);
    fmt::print("{:.4f}\n", std::abs(growth({-1, 2})));

    constexpr auto pi = ode::stability_polynomial(ode::AdamsBashforthMoulton<4>{});
    fmt::print("{:.4f}\n", std::abs(pi.largest_root(-1)));
    fmt::print("{:.4f}\n", pi.real_interval());

    const ode::Problem<Spring> problem{
        .initial = {1, 0, 0}, .parameters = {.friction = 0.5, .lag = 0.4}, .span = {0, 20}};
    const auto steady = ode::equilibrium(problem);
    const ode::Figure figure =
        ode::stability_regions({{"RK4", ode::Rk4{}},
                                {"Heun", ode::Heun{}},
                                {"Adams PECE 4", ode::AdamsBashforthMoulton<4>{}}},
                               steady, ode::Step{0.9});
    fmt::print("{:.3f}\n", ode::max_stable_step(steady, ode::Rk4{}));
    fmt::print("{:.3f}\n", ode::max_stable_step(steady, ode::Heun{}));
    if (argc > 1) {
        ode::write_plot(argv[1], figure);
    }
}
