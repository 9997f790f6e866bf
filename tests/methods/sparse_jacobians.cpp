#include "support/allocations.hpp"
#include "support/checks.hpp"
#include "support/stiff_models.hpp"

#include <odelith/mittag_leffler.hpp>
#include <odelith/odelith.hpp>
#include <odelith/patankar.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <vector>

namespace {

namespace ode = odelith;
using ode::Step;
using ode::Tolerance;

/// Several systems in one type, so that each method is compiled once.
struct Line {
    enum class Kind : std::uint8_t { heat, gates, mixing, released, with_e5 };

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, u));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate));
    };

    Kind kind = Kind::heat;

    template <class T>
    void rhs_into(State<T>& change, const T& t, const State<T>& x, const Parameters<T>& p) const {
        const std::size_t size = x.u.size();
        T mean = 0;
        for (std::size_t i = 0; kind == Kind::mixing && i < size; ++i) {
            mean += x.u[i] / static_cast<double>(size);
        }
        for (std::size_t i = 0; i < size; ++i) {
            change.u[i] =
                kind == Kind::mixing ? p.rate * (mean - x.u[i]) : slope(i, t, x.u, p.rate);
        }
        if (kind == Kind::with_e5) {
            const std::size_t e = size - 4;
            const auto [a, b, c, d] =
                support::E5::rhs<T>(t, {x.u[e], x.u[e + 1], x.u[e + 2], x.u[e + 3]}, {});
            change.u[e] = a;
            change.u[e + 1] = b;
            change.u[e + 2] = c;
            change.u[e + 3] = d;
        }
    }

    template <class T>
    T slope(std::size_t i, const T& t, const std::vector<T>& u, const T& rate) const {
        const std::size_t half = u.size() / 2;
        switch (kind) {
        case Kind::heat:
            return rate *
                   ((i > 0 ? u[i - 1] : T(0)) - (2 * u[i]) + (i + 1 < u.size() ? u[i + 1] : T(0)));
        case Kind::gates: // the second half follows the first, once that has risen above 1
            return i < half ? T(1)
                            : rate * (ode::where(u[i - half] > 1, u[i - half] - 1, 0) - u[i]);
        case Kind::released: // the first is held to 1 until t = 1, and then leaks slowly
            return i > 0 ? -u[i] : (rate * ode::max(1 - t, 0) * (1 - u[0])) - 1e-3;
        default:
            return -u[i];
        }
    }
};

/// Its start is the slowest eigenvector, which a solve only scales.
struct Rod {
    ode::Problem<Line> problem;
    double decay;

    explicit Rod(std::size_t points) {
        const double angle = std::numbers::pi / static_cast<double>(points + 1);
        problem = {.initial = {}, .parameters = {1 / (angle * angle)}, .span = {0, 1}};
        for (std::size_t i = 1; i <= points; ++i) {
            problem.initial.u.push_back(std::sin(angle * static_cast<double>(i)));
        }
        decay = std::pow(2 * std::sin(angle / 2) / angle, 2);
    }

    [[nodiscard]] double error(const Line::State<double>& end, double factor) const {
        return support::distance(end, factor * ode::flatten(problem.initial));
    }
};

ode::Problem<Line> line(Line::Kind kind, std::size_t size, double start, double rate, double end) {
    return {{std::vector(size, start)}, {rate}, {0, end}, {kind}};
}

template <class P, class Method, class Stepping>
auto attempt(const P& problem, Method method, Stepping stepping, ode::Limits limits = {}) {
    return ode::try_solve(problem, method, stepping, ode::final_state, limits);
}

constexpr Tolerance tight{1e-8, 1e-10};

} // namespace

TEMPLATE_TEST_CASE("A sparse stiff model may be far above the limit for dense matrices", "",
                   ode::Rodas5, ode::RadauIIA, ode::VariableBdf, ode::Automatic) {
    const Rod rod(6000);
    const auto run = attempt(rod.problem, TestType{}, Tolerance{1e-5, 1e-7});
    CHECK(rod.error(run.value(), std::exp(-rod.decay)) < 1e-5);
    CHECK(run.statistics().evaluations < 3000); // one dense Jacobian would take more
}

TEST_CASE("Fixed steps find the pattern once, and then allocate nothing") {
    const Rod rod(500);
    const auto run = attempt(rod.problem, ode::BackwardEuler{}, Step{0.01});
    CHECK(rod.error(run.value(), std::pow(1 + (0.01 * rod.decay), -100)) < 1e-11);
    CHECK(run.statistics().evaluations < 10 * run.statistics().steps);
    const auto allocations = [&](double step) {
        return support::allocations_in(
            [&] { static_cast<void>(attempt(rod.problem, ode::BackwardEuler{}, Step{step})); });
    };
    CHECK(allocations(0.01) <= allocations(0.1));
}

TEST_CASE("FractionalRadau takes a sparse model") {
    const Rod rod(60);
    const auto run = attempt(ode::caputo(rod.problem, 0.7), ode::FractionalRadau{},
                             Tolerance{1e-6, 1e-8}, {.matrix_rows = 150});
    CHECK(rod.error(run.value(), ode::mittag_leffler(0.7, -rod.decay)) < 1e-6);
}

TEMPLATE_TEST_CASE("The pattern grows when a branch opens", "", ode::ExactJacobian,
                   ode::FiniteDifferenceJacobian) {
    auto gates = line(Line::Kind::gates, 40, 0, 1e4, 3);
    for (std::size_t i = 0; i < 20; ++i) {
        gates.initial.u[i] = 0.0437 * static_cast<double>(i);
    }
    // With fixed steps, a Rosenbrock method is wrong if its Jacobian is.
    const auto end = attempt(gates, ode::Rodas5With<TestType>{}, Step{0.125}).value();
    for (std::size_t i = 0; i < 20; ++i) {
        CHECK(std::abs(end.u[20 + i] - (gates.initial.u[i] + 2 - 1e-4)) < 1e-9);
    }
}

TEST_CASE("A dense model above the limit is refused, and the default does without matrices") {
    auto mixing = line(Line::Kind::mixing, 300, 0, 1e3, 1);
    mixing.initial.u[0] = 300;
    const ode::Limits limits{.matrix_rows = 299};
    support::check_fails(attempt(mixing, ode::RadauIIA{}, tight, limits),
                         ode::ErrorCode::limit_reached, {"300 rows", "Limits::matrix_rows"});
    support::check_fails(attempt(mixing, ode::BackwardEuler{}, Step{0.1}, limits),
                         ode::ErrorCode::limit_reached, {"300 rows"});
    const std::vector<double> mixed(300, 1);
    CHECK(support::distance(attempt(mixing, ode::Automatic{}, tight, limits).value(), mixed) <
          1e-7);
    CHECK(support::distance(attempt(mixing, ode::BackwardEuler{}, Step{0.25}).value(), mixed) <
          1e-7);
}

TEST_CASE("RadauIIA keeps its Jacobian, but not once the stiffness has gone") {
    const auto steady = attempt(Rod(30).problem, ode::RadauIIA{}, tight).statistics();
    CHECK((steady.jacobians == 1 && steady.steps > 10));

    // From t = 1 on it falls by 1e-3 a unit of time, and before by less than 1e-7 in all.
    const auto released = line(Line::Kind::released, 6, 1, 1e9, 11);
    CHECK(std::abs(attempt(released, ode::RadauIIA{}, tight).value().u[0] - 0.99) < 1e-6);
}

TEST_CASE("A conserved sum is kept inside a large model") {
    auto problem = line(Line::Kind::with_e5, 204, 0, 0, 1e13);
    problem.initial.u[200] = support::e5.initial.a;
    const auto end = attempt(problem, ode::Rodas5{}, Tolerance{1e-6, 1.11e-24}).value();
    CHECK(std::abs(end.u[201] - support::e5_end) < 1.11e-24);
}

namespace {

template <std::size_t Count>
struct Stages {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::array<T, Count>, waiting), (T, done));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/, auto& flow) {
        flow.stages("leaving", x.waiting, x.done, 5);
    }

    static std::size_t allocations(double step) {
        const ode::Problem<Stages> problem{{{1}, 0}, {}, {0, 5}};
        return support::allocations_in([&] {
            static_cast<void>(ode::solve(problem, ode::Patankar43{}, Step{step}, ode::final_state));
        });
    }
};

} // namespace

TEST_CASE("Patankar steps allocate nothing once they know the flows") {
    CHECK(Stages<15>::allocations(0.1) == 0);
    CHECK(Stages<16>::allocations(0.05) == Stages<16>::allocations(0.5));
}
