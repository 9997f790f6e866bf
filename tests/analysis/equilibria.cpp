#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/plane.hpp"
#include "support/steppers.hpp"

#include <dengue/reference.hpp>
#include <odelith/analysis.hpp>
#include <odelith/analysis/regularised_step.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ode = odelith;
using namespace odelith::models;
using ode::ErrorCode;
using ode::Stability;
using support::check_throws;
using support::distance;
using support::Pair;
using support::plane;
using support::relative_distance;
using support::swirl;

namespace {

/// Models that are large enough for sparse matrices, in one type, which is quicker to compile.
struct Lattice {
    enum class Kind : std::uint8_t { epidemic, diffusion, double_root, hyperbolas };

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, S), (std::vector<T>, I),
                                 (std::vector<T>, R));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, births), (T, waning));
    };

    Kind kind = Kind::epidemic;

    template <class T>
    void rhs_into(State<T>& change, const T& /*t*/, const State<T>& x,
                  const Parameters<T>& p) const {
        const std::size_t count = x.S.size();
        for (std::size_t j = 0; j < count; ++j) {
            const std::size_t next = (j + 1) % count;
            if (kind == Kind::epidemic) { // a ring, in which each patch infects the one before
                const T cases = p.beta * x.S[j] * ((0.8 * x.I[j]) + (0.2 * x.I[next]));
                change.S[j] = (p.births * (1 - x.S[j])) + (p.waning * x.R[j]) - cases;
                change.I[j] = cases - ((0.2 + p.births) * x.I[j]);
                change.R[j] = (0.2 * x.I[j]) - ((p.births + p.waning) * x.R[j]);
                continue;
            }
            change.R[j] = p.beta * (x.I[j] - x.R[j]);
            if (kind == Kind::diffusion) { // a chain with closed ends
                const T flow = next == 0 ? T(0) : T(p.beta * (x.S[j] - x.S[next]));
                change.S[j] -= flow;
                change.S[next] += flow;
                change.I[j] = p.beta * (x.S[j] - x.I[j]);
            } else if (kind == Kind::double_root) {
                change.S[j] = -(x.S[j] - 1) * (x.S[j] - 1);
                change.I[j] = x.S[next] - x.I[j];
            } else { // at rest wherever S I = 0.7, with no linear total
                change.S[j] = 0.7 - (x.S[j] * x.I[j]);
                change.I[j] = x.I[j] * change.S[j];
            }
        }
    }
};

constexpr std::size_t sites = 12;

/// The three compartments of site j add up to `scale` (1 + j / 100).
ode::Problem<Lattice> lattice(Lattice::Kind kind, const Lattice::Parameters<double>& parameters,
                              double scale = 1) {
    ode::Problem<Lattice> problem{.parameters = parameters, .span = {0, 100}, .model = {kind}};
    for (std::size_t j = 0; j < sites; ++j) {
        problem.initial.S.push_back(scale * 0.9);
        problem.initial.I.push_back(scale * 0.1);
        problem.initial.R.push_back(scale * static_cast<double>(j) / 100);
    }
    return problem;
}

double gap_to(const std::vector<double>& values, double exact) {
    double largest = 0;
    for (const double value : values) {
        largest = ode::max(largest, std::abs((value / exact) - 1));
    }
    return largest;
}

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
        CHECK(std::abs(ode::max_stable_step(rest, support::OwnEuler{}) - row.largest_euler_step) <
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

TEST_CASE("A ring of patches with births has its endemic state, and a branch of them") {
    const auto steady = ode::equilibrium(lattice(Lattice::Kind::epidemic, {0.5, 0.01, 0}));
    CHECK((steady.stable && steady.isolated && steady.conserved_totals == 0));
    CHECK(gap_to(steady.state.S, 0.21 / 0.5) < 1e-13);
    CHECK(gap_to(steady.state.I, 0.01 * (1 - 0.42) / 0.21) < 1e-13);
    const auto listed = ode::equilibria(lattice(Lattice::Kind::epidemic, {0.5, 0.01, 0}), 1);
    REQUIRE(listed.size() == 2);
    CHECK((gap_to(listed[0].state.S, 1) < 1e-13 && !listed[0].stable));
    CHECK(gap_to(listed[1].state.S, 0.21 / 0.5) < 1e-13);
    const auto branch = ode::follow(steady, "beta", 0.6, 2);
    CHECK(gap_to(branch.points.at(1).equilibrium.state.S, 0.21 / 0.6) < 1e-13);
}

TEST_CASE("A diffusion chain keeps its total, at any rate and in any units") {
    const double rate = GENERATE(1e-4, 1.0, 1e7);
    const double scale = GENERATE(1e-9, 1e9);
    auto problem = lattice(Lattice::Kind::diffusion, {rate, 0, 0}, scale);
    problem.initial.S[0] += scale * sites;
    const auto all = ode::equilibria(problem, 6);
    REQUIRE(all.size() == 1);
    CHECK((all[0].stable && all[0].conserved_totals == 1));
    CHECK(gap_to(all[0].state.S, 1.9 * scale) < 1e-12);
    CHECK(gap_to(all[0].state.R, 1.9 * scale) < 1e-12);
}

TEST_CASE("Each patch keeps a total of its own") {
    auto problem = lattice(Lattice::Kind::epidemic, {0.5, 0, 0.02});
    const auto uneven = ode::equilibrium(problem);
    CHECK((uneven.stable && uneven.conserved_totals == sites));
    for (std::size_t j = 0; j < sites; ++j) {
        const auto& [s, i, r] = uneven.state;
        CHECK(std::abs(s[j] + i[j] + r[j] - 1 - problem.initial.R[j]) < 1e-13);
        problem.initial.S[j] -= problem.initial.R[j];
    }
    const auto even = ode::equilibrium(problem).state;
    CHECK(gap_to(even.S, 0.4) < 1e-12);
    CHECK(gap_to(even.I, 0.6 / 11) < 1e-12);
}

TEST_CASE("A large model may have a singular Jacobian, or lines of equilibria") {
    auto outbreak = lattice(Lattice::Kind::epidemic, {0.5, 0, 0});
    const auto over = ode::equilibrium(outbreak);
    CHECK((over.verdict == Stability::undecided && !over.isolated));
    const double left = over.state.S[0];
    CHECK(std::abs(left - (0.9 * std::exp(-2.5 * (1 - left)))) < 1e-7);
    CHECK(gap_to(over.state.S, left) < 1e-7);

    const auto fold = ode::equilibrium(lattice(Lattice::Kind::double_root, {1, 0, 0}, 2));
    CHECK(fold.verdict == Stability::undecided);
    CHECK(gap_to(fold.state.R, 1) < 1e-7);

    const auto curved = ode::equilibrium(lattice(Lattice::Kind::hyperbolas, {1, 0, 0}, 2));
    CHECK((curved.verdict == Stability::undecided && !curved.isolated));
    for (std::size_t j = 0; j < sites; ++j) {
        CHECK(std::abs((curved.state.S[j] * curved.state.I[j]) - 0.7) < 1e-14);
    }
}

TEST_CASE("A Newton step with a conserved total needs no dense matrix") {
    namespace detail = ode::detail;
    using Eigen::VectorXd;
    auto problem = lattice(Lattice::Kind::diffusion, {1, 0, 0});
    problem.initial.S[0] += sites;
    const detail::Analysed<Lattice> subject(problem);
    const auto field = detail::vector_field(subject.erased);
    const VectorXd x = detail::to_column(problem.initial);
    const auto linear = field.linearised(x);
    REQUIRE(linear.by_state().sparse != nullptr);
    Eigen::MatrixXd total = Eigen::MatrixXd::Zero(1, x.size());
    total.leftCols(sites).setOnes();
    const Eigen::MatrixXd inverse = total.transpose() / sites;
    // The total is to fall by as much as was added to it.
    const VectorXd error = (VectorXd(x.size() + 1) << field.slope(x), sites).finished();
    const VectorXd sizes = VectorXd::Ones(x.size());
    const VectorXd rows = VectorXd::Ones(error.size());
    const auto change =
        detail::RegularisedStep{linear.by_state(), total, inverse, error, sizes, rows}.solve();
    CHECK(((x + change.value_or(sizes)).array() - 0.9).abs().maxCoeff() < 1e-12);
}

TEST_CASE("Memory stabilises eigenvalues outside its sector") {
    const auto problem = plane(swirl, {0, 0}, 1); // at an angle of pi / 4
    CHECK(ode::equilibrium(ode::caputo(problem, 0.49)).stable);
    CHECK(ode::equilibrium(ode::caputo(problem, 0.51)).verdict == Stability::unstable);
    CHECK(ode::equilibrium(ode::caputo(problem, Pair{0.48, 0.49})).stable);
    CHECK(ode::equilibrium(ode::caputo(problem, Pair{0.51, 0.52})).verdict == Stability::unstable);
}
