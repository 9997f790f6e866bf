#include "support/algebraic_models.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/stiff_models.hpp"

#include <odelith/implicit.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace ode = odelith;
using ode::RungeKutta;
using ode::Step;
using ode::Tableau;
using ode::Tolerance;
using support::Spiral;

namespace {

// Lobatto's methods, from Hairer and Wanner, "Solving Ordinary Differential Equations II", IV.5.
// The first has a row of zeros, and the second a column.
constexpr Tableau<3> lobatto_a{
    .c = {0, 0.5, 1},
    .a = {{}, {5.0 / 24, 1.0 / 3, -1.0 / 24}, {1.0 / 6, 2.0 / 3, 1.0 / 6}},
    .b = {1.0 / 6, 2.0 / 3, 1.0 / 6},
};
constexpr Tableau<3> lobatto_b{
    .c = {0, 0.5, 1},
    .a = {{1.0 / 6, -1.0 / 6}, {1.0 / 6, 1.0 / 3}, {1.0 / 6, 5.0 / 6}},
    .b = {1.0 / 6, 2.0 / 3, 1.0 / 6},
};
constexpr Tableau<3> lobatto_c{
    .c = {0, 0.5, 1},
    .a = {{1.0 / 6, -1.0 / 3, 1.0 / 6},
          {1.0 / 6, 5.0 / 12, -1.0 / 12},
          {1.0 / 6, 2.0 / 3, 1.0 / 6}},
    .b = {1.0 / 6, 2.0 / 3, 1.0 / 6},
    .embedded = {-0.5, 2, -0.5},
};

/// a = c b has rank 1, and the stability function of the midpoint rule.
constexpr Tableau<2> rank_one{
    .c = {0.25, 0.75}, .a = {{0.125, 0.125}, {0.375, 0.375}}, .b = {0.5, 0.5}};

/// Backward Euler for a third of the step, and then for the rest.
constexpr Tableau<2> unequal{
    .c = {1.0 / 3, 1}, .a = {{1.0 / 3}, {1.0 / 3, 2.0 / 3}}, .b = {1.0 / 3, 2.0 / 3}};

/// R(z) = (1 + 3 z / 4) / (1 - z / 4) is below -1 for z < -4.
constexpr Tableau<1> quarter{.c = {0.25}, .a = {{0.25}}, .b = {1}};

/// Calls the method directly, which compiles faster than a solve.
template <class Method, class P>
auto after_steps(const P& problem, int count) {
    ode::detail::System<typename P::Model, double> f(problem.model, problem.parameters,
                                                     ode::detail::window_of(problem.span));
    auto x = ode::flatten(problem.initial);
    const double h = problem.span.end / count;
    for (int k = 0; k < count; ++k) {
        x = Method{}.step(f, k * h, x, h);
    }
    return x;
}

/// y' = rate y, in the plane of the spiral so that it shares its compiled steps.
struct Plane : Spiral {
    double rate = 0; ///< If it is 0, the spiral itself.

    template <class T>
    [[nodiscard]] State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) const {
        return rate == 0 ? Spiral::rhs(t, x, p) : State<T>{rate * x.u, rate * x.v * x.v};
    }
};

ode::Problem<Plane> plane(double rate, double end, double v = 0) {
    return {.initial = {1, v}, .span = {0, end}, .model = {{}, rate}};
}

/// `stability(z)` is the method's stability function.
template <class Method, class Function>
void check_method(int order, Function stability) {
    const auto error = [](int count) {
        return support::distance(after_steps<Method>(plane(0, 2), count), Spiral::exact(2.0));
    };
    const int count = order > 2 ? 20 : 200;
    CAPTURE(order);
    CHECK(Method::order == order);
    CHECK(std::abs(std::log2(error(count) / error(2 * count)) - order) < 0.2);
    for (const double z : {-0.7, -30.0, -1e4}) {
        CHECK(std::abs(after_steps<Method>(plane(z, 1), 1)[0] - stability(z)) < 1e-11);
    }
}

/// The heat equation, with both ends held at 0.
struct Rod {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, u));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static void rhs_into(State<T>& change, const T& /*t*/, const State<T>& x,
                         const Parameters<T>& /*p*/) {
        for (std::size_t i = 0; i < x.u.size(); ++i) {
            change.u[i] =
                (i > 0 ? x.u[i - 1] : 0) - (2 * x.u[i]) + (i + 1 < x.u.size() ? x.u[i + 1] : 0);
        }
    }
};

double pade11(double z) { return (2 + z) / (2 - z); }
double pade22(double z) { return (12 + (z * (6 + z))) / (12 - (z * (6 - z))); }

} // namespace

TEST_CASE("The implicit tableaus have their orders and stability functions") {
    check_method<ode::ImplicitMidpoint>(2, pade11);
    check_method<ode::TrapezoidRule>(2, pade11);
    check_method<ode::TrBdf2>(2, [](double z) {
        const double d = 1 - std::sqrt(0.5);
        return (1 + ((1 - (2 * d)) * z)) / std::pow(1 - (d * z), 2);
    });
    // The numerator is exp(z) (1 - z / 4)^5 up to z^4.
    check_method<ode::Esdirk4>(4, [](double z) {
        return (1 + (z * (-0.25 + (z * (-0.125 + (z * ((1.0 / 96) + (z * 7 / 768)))))))) /
               std::pow(1 - (z / 4), 5);
    });
    check_method<ode::GaussLegendre4>(4, pade22);
    check_method<ode::GaussLegendre6>(6, [](double z) {
        return (120 + (z * (60 + (z * (12 + z))))) / (120 - (z * (60 - (z * (12 - z)))));
    });
    STATIC_REQUIRE(ode::detail::runge_kutta_order(ode::tr_bdf2.a, ode::tr_bdf2.embedded) == 3);
    STATIC_REQUIRE(ode::detail::runge_kutta_order(ode::esdirk4.a, ode::esdirk4.embedded) == 3);
}

TEST_CASE("A tableau may be singular, or have unequal diagonals") {
    check_method<RungeKutta<lobatto_a>>(4, pade22);
    check_method<RungeKutta<lobatto_b>>(4, pade22);
    check_method<RungeKutta<rank_one>>(2, pade11);
    check_method<RungeKutta<unequal>>(1, [](double z) { return 9 / ((3 - z) * (3 - (2 * z))); });
}

TEST_CASE("The Schur form gives back a matrix that has no basis of eigenvectors") {
    // The companion matrix of (x - 1)^2 (x^2 + 4).
    using Form = ode::detail::SchurForm<4>;
    constexpr Form::Matrix matrix{{0, 0, 0, -4}, {1, 0, 0, 8}, {0, 1, 0, -5}, {0, 0, 1, 2}};
    constexpr Form form(matrix);
    long double imaginary = 0;
    for (std::size_t i = 0; i < 4; ++i) {
        imaginary += i > 0 ? form.upper[i][i - 1] : 0;
        for (std::size_t j = 0; j < 4; ++j) {
            long double sum = 0;
            for (std::size_t k = 0; k < 16; ++k) {
                sum += form.from[i][k / 4] * form.upper[k / 4][k % 4] * form.to[k % 4][j];
            }
            CHECK(std::abs(sum - matrix[i][j]) < 1e-12L);
        }
    }
    CHECK(std::abs(imaginary - 2) < 1e-12L);
}

TEST_CASE("A fixed step of an implicit tableau says when it is unstable or has no solution") {
    const auto run = ode::solve(plane(-50, 2), RungeKutta<quarter>{}, Step{0.1});
    CHECK(std::ranges::any_of(run.warnings(), [](const auto& warning) {
        return warning.code == ode::WarningCode::unstable_step;
    }));
    STATIC_REQUIRE(!ode::GaussLegendre6::may_be_unstable && !ode::Esdirk4::may_be_unstable);

    // z = 1 + z^2 / 2 has no real root.
    support::check_fails(ode::try_solve(plane(1, 2, 1), RungeKutta<quarter>{}, Step{2}),
                         ode::ErrorCode::non_finite, {"implicit step of 2 from t = 0"});
}

TEMPLATE_TEST_CASE("Implicit pairs meet their tolerance between the steps of a stiff problem", "",
                   ode::TrBdf2, RungeKutta<lobatto_c>) {
    // Prothero and Robinson's equation, whose solution is cos t.
    const auto problem = support::equation(
        [](const auto& t, const auto& y) { return (-1e8 * (y - ode::cos(t))) - ode::sin(t); }, 1,
        {0, 10});
    const auto run = ode::solve(problem, TestType{}, Tolerance{1e-5, 1e-5});
    double worst = 0;
    for (int i = 0; i <= 500; ++i) {
        worst = ode::max(worst, std::abs(run(i / 50.0).y - std::cos(i / 50.0)));
    }
    CHECK(worst < 1e-4);
    CHECK(run.statistics().steps < 200);
}

TEST_CASE("An implicit pair can be the stiff side of Switching") {
    const auto run =
        ode::solve(support::van_der_pol, ode::Switching<ode::Tsitouras5, ode::Esdirk4>{},
                   Tolerance{1e-7, 1e-10});
    CHECK(support::relative_distance(run.back().x, support::van_der_pol_end) < 1e-6);
    CHECK(run.statistics().switches > 1);
}

TEST_CASE("An ESDIRK method solves Akzo Nobel's algebraic system") {
    const auto end =
        ode::solve(support::akzo_nobel, ode::Esdirk4{}, Tolerance{1e-8, 1e-11}, ode::final_state);
    CHECK(support::relative_distance(end, support::akzo_nobel_end) < 1e-7);
}

TEST_CASE("An implicit tableau keeps a large model's Jacobian over several steps") {
    using Method = RungeKutta<ode::esdirk4, ode::FiniteDifferenceJacobian>;
    const double angle = std::numbers::pi / 100;
    ode::Problem<Rod> rod{.span = {0, 1000}};
    for (int i = 1; i < 100; ++i) {
        rod.initial.u.push_back(std::sin(i * angle));
    }
    const auto run = ode::try_solve(rod, Method{}, Tolerance{1e-8, 1e-8}, ode::final_state);
    CHECK(std::abs(run.value().u[49] - std::exp(2000 * (std::cos(angle) - 1))) < 1e-7);
    CHECK(run.statistics().jacobians == 1);
}
