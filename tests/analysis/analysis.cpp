#include "support/checks.hpp"
#include "support/models.hpp"

#include <dengue/reference.hpp>
#include <odelith/analysis.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

// One file, because each includes Eigen's eigenvalue solver, which is slow to compile.
namespace ode = odelith;
using namespace odelith::models;
using ode::ErrorCode;
using ode::Stability;
using support::check_throws;
using support::distance;
using support::relative_distance;

namespace {

/// Any two equations with one parameter, so that the analyses are compiled once for them all.
struct Plane {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, u), (T, v));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, a));
    };
    using Slope = State<double> (*)(double t, double u, double v, double a);

    Slope slope;

    State<double> rhs(double t, const State<double>& x, const Parameters<double>& p) const {
        return slope(t, x.u, x.v, p.a);
    }
};
using Pair = Plane::State<double>;

ode::Problem<Plane> plane(Plane::Slope slope, Pair start, double a = 0) {
    return {start, {a}, {0, 10}, {slope}};
}

/// Eigenvalues a +- i at the origin.
Pair swirl(double /*t*/, double u, double v, double a) { return {(a * u) - v, u + (a * v)}; }

struct HeadCountSir : Sir {
    template <class T>
    static State<T> new_infections(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {0,
                p.transmission * x.susceptible * x.infectious /
                    (x.susceptible + x.infectious + x.recovered),
                0};
    }

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const T cases = new_infections(t, x, p).infectious;
        return {-cases, cases - (p.recovery * x.infectious), p.recovery * x.infectious};
    }
};

/// Births that need not match deaths, and a tally of cases.
struct OpenSir {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, I), (T, R), (T, cases));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, births), (T, deaths));
    };

    static constexpr std::array infected{"I"};

    template <class T>
    static State<T> new_infections(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        return {0, 0.3 * x.S * x.I / (x.S + x.I + x.R), 0, 0};
    }

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const T cases = new_infections(t, x, p).I;
        return {(p.births * (x.S + x.I + x.R)) - cases - (p.deaths * x.S),
                cases - ((0.1 + p.deaths) * x.I), (0.1 * x.I) - (p.deaths * x.R), cases};
    }
};

struct HandWrittenEuler {
    static constexpr int order = 1;

    template <class F, class T, class X>
    X step(F& f, const T& t, const X& x, const T& h) const {
        return x + (h * f(t, x));
    }
};

constexpr ode::MultistepFormula<2> leapfrog{.states = {0, 1}, .slopes = {2}};

} // namespace

TEST_CASE("A Jacobian has named rows and columns") {
    const auto jacobian = ode::jacobian(Sir::outbreak());
    CHECK(jacobian("susceptible", "infectious") == -0.3 * 0.99);
    CHECK(jacobian("recovered", "infectious") == 0.1);
    CHECK(fmt::format("{:.3g}", ode::jacobian(plane(swirl, {1, 1}, 2))) ==
          "   u   v\nu  2  -1\nv  1   2");
}

TEST_CASE("Every figure of the SIS-SI table comes out") {
    for (const auto& row : dengue::reference::sis_si) {
        const auto problem = row.scenario();
        const auto rest = ode::equilibrium(problem);
        CAPTURE(row.name);
        CHECK(rest.stable);
        CHECK(std::abs(ode::r0(problem, {"infectious_humans"}) - row.human_r0) < 5e-8);
        CHECK(std::abs(ode::r0(problem) - row.r0) < 5e-11);
        CHECK(std::abs(ode::max_stable_step(rest, ode::Euler{}) - row.largest_euler_step) < 5e-11);
        CHECK(std::abs(ode::max_stable_step(rest, HandWrittenEuler{}) - row.largest_euler_step) <
              1e-8);
        const auto map = ode::step_map(rest, ode::Euler{}, ode::Step{row.step});
        CHECK(map.kind == (row.moduli[1] > 1 ? ode::FixedPoint::saddle : ode::FixedPoint::sink));
        for (const double modulus : row.moduli) {
            CHECK(std::abs(dengue::reference::nearest_modulus(map.eigenvalues, modulus) - modulus) <
                  5e-7);
        }
    }
    const auto endemic = ode::equilibrium(SisSi::endemic());
    CHECK(distance(endemic.state, std::array{0.687819247830, 0.312180752170, 0.262492905604,
                                             0.737507094396}) < 5e-13);
    CHECK(std::abs(ode::max_stable_step(endemic, ode::Rk4{}) - 2.3499996712) < 5e-11);
    CHECK(std::abs(ode::max_stable_step(endemic, ode::AdamsBashforth<4>{}) - 0.2531151153) < 5e-11);
    CHECK(ode::step_map(endemic, ode::Euler{}, ode::Step{100}).kind == ode::FixedPoint::source);
}

TEST_CASE("The search finds both rests of an endemic model, and the one that it starts on") {
    const auto all = ode::equilibria(SisSi::endemic(), 30);
    REQUIRE(all.size() == 2);
    CHECK(distance(all[0].state, std::array{1.0, 0.0, 1.0, 0.0}) < 1e-15);
    CHECK((all[0].verdict == Stability::unstable && all[1].stable));
    auto free = SisSi::endemic();
    free.initial = {1, 0, 1, 0};
    CHECK(ode::equilibrium(free).verdict == Stability::unstable);
    check_throws([&] { return ode::max_stable_step(all[0], ode::Euler{}); },
                 ErrorCode::invalid_input, {"unstable"});
    const auto allee = plane(
        [](double, double u, double v, double) -> Pair { return {u * (u - 0.3) * (1 - u), -v}; },
        {0.35, 0});
    CHECK(std::abs(ode::equilibrium(allee).state.u - 0.3) < 1e-12);
    CHECK(ode::equilibria(allee, 40).size() == 3);
}

TEST_CASE("Searches get past a singular start, a far scale and a tiny seed") {
    CHECK(distance(ode::equilibrium(plane([](double, double u, double v,
                                             double) -> Pair { return {u - (u * v), (u * v) - v}; },
                                          {0.5, 0.5}))
                       .state,
                   std::array{1.0, 1.0}) < 1e-12);
    const auto logistic =
        plane([](double, double u, double v, double) -> Pair { return {u * (1 - (u / 1e6)), -v}; },
              {10, 0});
    CHECK(ode::equilibria(logistic).size() == 2);
    auto seeded = SisSi::endemic();
    seeded.initial = {1 - 1e-7, 1e-7, 1, 0};
    CHECK(ode::equilibrium(seeded).stable);
}

TEST_CASE("Conserved totals are kept, and do not cloud the verdict") {
    const auto sis = plane(
        [](double, double s, double i, double) -> Pair {
            return {(0.1 * i) - (4e-8 * s * i), (4e-8 * s * i) - (0.1 * i)};
        },
        {9e6, 1e6});
    const auto rest = ode::equilibrium(sis);
    CHECK(relative_distance(rest.state, std::array{2.5e6, 7.5e6}) < 1e-12);
    CHECK((rest.stable && rest.conserved_totals == 1 && rest.eigenvalues[0] == 0.0));
    CHECK(std::abs(ode::max_stable_step(rest, ode::Euler{}) - (2 / 0.3)) < 1e-7);

    check_throws([&] { return ode::equilibrium(ode::caputo(sis, Pair{0.9, 0.7})); },
                 ErrorCode::unsupported, {"unequal orders"});
    check_throws([&] { return ode::equilibrium(ode::caputo(sis, 1.2, {1, 0})); },
                 ErrorCode::unsupported, {"derivatives"});
    CHECK(ode::equilibrium(
              ode::caputo(plane([](double, double u, double, double) -> Pair { return {1 - u, 0}; },
                                {0, 5}),
                          Pair{0.9, 0.7}))
              .stable);

    const auto over = ode::equilibrium(Sir::outbreak());
    const double left = over.state.susceptible;
    CHECK(std::abs(left - (0.99 * std::exp(-3 * (1 - left)))) < 1e-7);
    CHECK((over.verdict == Stability::undecided && !over.isolated));
    CHECK(std::abs(ode::max_stable_step(over, ode::Euler{}) - (2 / (0.1 - (0.3 * left)))) < 1e-9);
    CHECK(ode::equilibria(Sir::outbreak(), 30).size() <= 3);
}

TEST_CASE("Badly scaled head counts come to rest") {
    const auto rest = ode::equilibrium(TwoPathway::published()).state;
    CHECK(std::abs((rest.humans.susceptible * 0.8000457 / 0.0000406) - 1) < 1e-13);
    CHECK(std::abs((rest.mosquitoes.susceptible * 0.03 / 0.0005789) - 1) < 1e-13);
    CHECK(rest.humans.infectious == 0);
    const auto all = ode::equilibria(HostVectorCounts::south_sulawesi(), 40);
    REQUIRE(all.size() == 2);
    constexpr double mu = 0.000046;
    constexpr double y =
        mu * ((0.232198 * 0.375) - (0.328879 * 0.0323)) / (0.328879 * 0.375 * (mu + 0.232198));
    CHECK(std::abs((all[1].state.humans.infectious / (7675893 * y)) - 1) < 1e-10);
}

TEST_CASE("What cannot be told or found is said so") {
    CHECK(ode::equilibrium(plane(swirl, {0.1, 0.2})).verdict == Stability::undecided);
    CHECK(ode::equilibrium(plane([](double, double u, double v,
                                    double) -> Pair { return {-(u - 1) * (u - 1), -v}; },
                                 {2, 0}))
              .verdict == Stability::undecided);
    CHECK(ode::equilibrium(plane([](double t, double u, double v,
                                    double) -> Pair { return {-std::cos(t) * u, -v}; },
                                 {0, 0}))
              .verdict == Stability::undecided);
    check_throws(
        [] {
            return ode::equilibrium(
                plane([](double, double u, double v, double) -> Pair { return {1 + (u * u), -v}; },
                      {1, 1}));
        },
        ErrorCode::not_converged, {"no equilibrium"});
    check_throws(
        [] {
            return ode::equilibrium(
                plane([](double, double u, double v, double) -> Pair { return {std::exp(-u), -v}; },
                      {1, 1}));
        },
        ErrorCode::not_converged, {"no equilibrium"});
    check_throws(
        [] {
            return ode::equilibrium(plane([](double t, double u, double v,
                                             double) -> Pair { return {2 + std::sin(t) - u, -v}; },
                                          {1, 1}));
        },
        ErrorCode::unsupported, {"changes with time"});
}

TEST_CASE("Memory stabilises eigenvalues outside its sector") {
    const auto problem = plane(swirl, {0, 0}, 1); // at an angle of pi / 4
    CHECK(ode::equilibrium(ode::caputo(problem, 0.49)).stable);
    CHECK(ode::equilibrium(ode::caputo(problem, 0.51)).verdict == Stability::unstable);
    CHECK(ode::equilibrium(ode::caputo(problem, Pair{0.48, 0.49})).stable);
    CHECK(ode::equilibrium(ode::caputo(problem, Pair{0.51, 0.52})).verdict == Stability::unstable);
}

TEST_CASE("Stable steps are the textbook intervals") {
    const auto damped = ode::equilibrium(
        plane([](double, double u, double v, double) -> Pair { return {-u, -v / 2}; }, {0, 0}));
    CHECK(std::abs(ode::max_stable_step(damped, ode::AdamsBashforth<3>{}) - (6.0 / 11)) < 1e-9);
    CHECK(std::abs(ode::max_stable_step(damped, ode::AdamsBashforthMoulton<4>{}) - 1.2848) < 1e-4);
    CHECK(
        std::abs(ode::max_stable_step(damped, ode::AdamsBashforthMoulton<4, ode::Rk4, ode::Pec>{}) -
                 (3.0 / 19)) < 1e-9);
    CHECK(std::isinf(ode::max_stable_step(damped, ode::Bdf<2>{})));
    CHECK(std::isinf(ode::max_stable_step(damped, ode::BackwardEuler{})));
    CHECK(ode::max_stable_step(damped, ode::LinearMultistep<leapfrog>{}) == 0);
    const auto swinging = ode::equilibrium(plane(swirl, {0, 0}));
    CHECK(std::abs(ode::max_stable_step(swinging, ode::Rk4{}) - std::sqrt(8.0)) < 1e-9);
    CHECK(ode::max_stable_step(swinging, ode::Heun{}) == 0);
}

TEST_CASE("Every shipped model has its R0") {
    CHECK(std::abs(ode::r0(Sir::outbreak()) - 3) < 1e-13);
    CHECK(std::abs(ode::r0(HostVector::south_sulawesi()) - 2.863027624518596) < 1e-13);
    CHECK(std::abs(ode::r0(HostVectorCounts::south_sulawesi()) - 2.863027624518596) < 1e-12);
    // From the two-by-two matrix of who infects whom.
    const double humans = 0.0000406 / 0.8000457;
    const double mosquitoes = 0.0005789 / 0.03;
    const double human_days = 0.1667 / 0.1667457 / 0.4729057;
    const double mosquito_days = 0.1428 / 0.1728 / 0.08;
    const double a = 0.001 * humans * human_days;
    const double d = 0.02 * mosquitoes * mosquito_days;
    const double across = 0.1875 * humans * mosquito_days * 0.1875 * mosquitoes * human_days;
    CHECK(std::abs((ode::r0(ode::caputo(TwoPathway::published(), 0.9)) /
                    (((a + d) / 2) + std::sqrt(((a - d) * (a - d) / 4) + across))) -
                   1) < 1e-12);
}

TEST_CASE("Elasticities and effective numbers follow the formula") {
    const auto problem = HostVector::south_sulawesi();
    CHECK(distance(ode::r0_elasticities(problem), std::array{0.0, 0.5, -0.5, 0.5, -0.5}) < 1e-9);
    const auto run = ode::solve(problem, ode::Rk4{}, ode::Step{2});
    const auto numbers = ode::effective_reproduction(problem, run);
    for (std::size_t i = 0; i < run.size(); i += 10) {
        CHECK(std::abs(numbers[i] - (2.863027624518596 *
                                     std::sqrt(run[i].x.susceptible_humans *
                                               (1 - run[i].x.infectious_mosquitoes)))) < 1e-12);
    }
    const ode::Problem<HeadCountSir> town{{6000, 3000, 1000}, {0.3, 0.1}, {0, 1}};
    CHECK(std::abs(ode::effective_reproduction(town, {0, town.initial}) - 1.8) < 1e-13);
    CHECK(std::abs(ode::r0(town) - 2.7) < 1e-13); // the immune stay immune
}

TEST_CASE("R0 copes with a tally of cases, and with births that balance deaths") {
    ode::Problem<OpenSir> town{{900, 100, 0, 0}, {0, 0}, {0, 1}};
    CHECK(std::abs(ode::r0(town) - 3) < 1e-12);
    town.parameters = {0.05, 0.05};
    CHECK(distance(ode::r0_elasticities(town), std::array{0.0, -1.0 / 3}) < 1e-9);
    town.parameters.births = 0.06;
    check_throws([&] { return ode::r0(town); }, ErrorCode::not_converged, {"no disease-free"});
}

TEST_CASE("An R0 that does not exist is an error") {
    auto chronic = Sir::outbreak();
    chronic.parameters.recovery = 0;
    check_throws([&] { return ode::r0(chronic); }, ErrorCode::singular, {"transition matrix"});
    check_throws([] { return ode::r0(Sir::outbreak(), {"recovered"}); }, ErrorCode::invalid_input,
                 {"infected"});
    check_throws([] { return ode::r0(Sir::outbreak(), {"I"}); }, ErrorCode::unknown_name,
                 {"infectious"});
}

TEST_CASE("Stability changes where R0 is 1, on either branch") {
    const double threshold = 0.07 / (0.9 * 0.9);
    for (const auto& rest : ode::equilibria(SisSi::endemic(), 30)) {
        for (const std::size_t points : {2U, 10U, 17U}) {
            const auto branch = ode::follow(rest, "biting_rate", 0.05, points);

            REQUIRE(branch.changes.size() == 1);
            CHECK(std::abs(branch.changes[0].value - threshold) < 1e-8);
            CHECK((branch.points.size() == points && !branch.fold));
            CHECK(branch.points.back().equilibrium.stable != rest.stable);
        }
    }
}

TEST_CASE("A branch passes a crossing that is one of its points") {
    const auto sis =
        plane([](double, double s, double i,
                 double a) -> Pair { return {(0.1 * i) - (a * s * i), (a * s * i) - (0.1 * i)}; },
              {0.4, 0.6}, 0.3);
    const auto line =
        plane([](double, double u, double v, double a) -> Pair { return {u * (a - 0.1 - u), -v}; },
              {0.2, 0}, 0.3);
    for (const auto& problem : {sis, line}) {
        for (const std::size_t points : {6U, 101U}) {
            const auto branch = ode::follow(ode::equilibrium(problem), "a", 0.05, points);
            REQUIRE((!branch.fold && branch.changes.size() == 1));
            CHECK(std::abs(branch.changes[0].value - 0.1) < 1e-7);
        }
    }
}

TEST_CASE("A branch finds a Hopf point, and ends at a fold") {
    const auto hopf = ode::follow(ode::equilibrium(plane(swirl, {0, 0}, -1)), "a", 0.7, 5);
    REQUIRE(hopf.changes.size() == 1);
    CHECK(std::abs(hopf.changes[0].value) < 1e-9);
    const auto cubic = plane(
        [](double, double u, double v, double a) -> Pair { return {a + u - (u * u * u), -v}; },
        {1, 0});
    const auto branch = ode::follow(ode::equilibrium(cubic), "a", -1, 5);
    CHECK(std::abs(branch.fold.value_or(branch.points[0]).value + (2 / std::sqrt(27.0))) < 1e-7);
    CHECK(branch.points.size() == 2);
}

TEST_CASE("Euler's steps double their period as the logistic map does") {
    const auto logistic =
        plane([](double, double u, double, double) -> Pair { return {u * (1 - u), 0}; }, {0.3, 0});
    std::vector<std::size_t> periods;
    const auto diagram =
        ode::orbit_diagram(logistic, ode::Euler{}, std::array{1.9, 2.2, 2.5, 2.55, 2.9, 3.5});
    for (const auto& orbit : diagram) {
        periods.push_back(orbit.period); // NOLINT(performance-inefficient-vector-operation)
    }
    CHECK(periods == std::vector<std::size_t>{1, 2, 4, 8, 0, 0});
    CHECK((!diagram[4].failure && diagram[5].failure));
}
