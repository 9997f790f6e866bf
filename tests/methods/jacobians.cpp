#include "support/orders.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>

namespace ode = odelith;
using ode::Tolerance;
using support::Decay;

namespace {

struct CallsStd : Decay {
    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {p.rate * (1 - std::exp(x.y))};
    }
};

struct BesideHuge : support::Spiral {
    static State<double> rhs(double t, const State<double>& x, const Parameters<double>& /*p*/) {
        return {std::cos(t) - (1e4 * (std::pow(x.u, 3) - std::pow(2 + std::sin(t), 3))), 0};
    }
};

/// The heat equation on a line, which is too large for one pass of duals or a matrix on the stack.
struct Heat {
    static constexpr std::size_t points = 70;

    template <class T>
    using Line = std::array<T, points>;
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Line<T>, u));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        State<T> change{};
        for (std::size_t i = 0; i < points; ++i) {
            change.u[i] = 1000 * ((i > 0 ? x.u[i - 1] : T(0)) - (2 * x.u[i]) +
                                  (i + 1 < points ? x.u[i + 1] : T(0)));
        }
        return change;
    }
};

} // namespace

TEMPLATE_TEST_CASE_SIG("Linear systems are solved at every size, with pivoting", "",
                       ((std::size_t N), N), 3, 130) {
    ode::detail::SquareMatrix<double, N> jacobian;
    jacobian.resize(N);
    const auto x = ode::Vector<double, N>::generate(
        [](std::size_t i) { return 1 + static_cast<double>(i % 5); });
    auto b = 2.0 * x;
    for (std::size_t i = 0; i < N; ++i) {
        for (std::size_t j = 0; j < N; ++j) {
            jacobian(i, j) = i == j ? 2 : std::sin(static_cast<double>((7 * i * j) + i + 1));
            b[i] -= jacobian(i, j) * x[j];
        }
    }
    ode::detail::ShiftedLu<double, N> lu;
    ode::detail::factor_shifted(lu, 2.0, jacobian); // which leaves zeros on the diagonal
    CHECK(support::distance(lu.solve(b), x) < 1e-9);
}

TEST_CASE("Rodas5 meets Rosenbrock's order conditions") {
    const auto& rodas = ode::rodas5;
    using Matrix = Eigen::Matrix<long double, 8, 8>;
    using Column = Eigen::Array<long double, 8, 1>;
    const auto matrix = [](const auto& rows) -> Matrix {
        return Matrix::NullaryExpr([&](Eigen::Index i, Eigen::Index j) {
            return rows[static_cast<std::size_t>(i)][static_cast<std::size_t>(j)]
                .template as<long double>();
        });
    };
    const Matrix gamma =
        ((Matrix::Identity() / rodas.d[0].as<long double>()) - matrix(rodas.c)).inverse();
    const Matrix alpha = matrix(rodas.a) * gamma;
    const Matrix beta = alpha + gamma;
    // A tree's root takes beta for a lone branch, and alpha for each of several.
    const auto lone = [&](const Column& v) -> Column { return beta * v.matrix(); };
    const auto among = [&](const Column& v) -> Column { return alpha * v.matrix(); };
    const Column one = Column::Ones();
    const Column c = among(one);
    const Column two = lone(one);
    const std::array<std::pair<Column, int>, 17> trees{{{one, 1},
                                                        {two, 2},
                                                        {c * c, 3},
                                                        {lone(two), 6},
                                                        {c * c * c, 4},
                                                        {c * among(two), 8},
                                                        {lone(c * c), 12},
                                                        {lone(lone(two)), 24},
                                                        {c * c * c * c, 5},
                                                        {c * c * among(two), 10},
                                                        {c * among(c * c), 15},
                                                        {c * among(lone(two)), 30},
                                                        {among(two) * among(two), 20},
                                                        {lone(c * c * c), 20},
                                                        {lone(c * among(two)), 40},
                                                        {lone(lone(c * c)), 60},
                                                        {lone(lone(lone(two))), 120}}};
    for (std::size_t i = 0; i < trees.size(); ++i) {
        CAPTURE(i);
        CHECK(std::abs((lone(trees[i].first)(7) * trees[i].second) - 1) < 1e-13L);
        CHECK((std::abs((among(trees[i].first)(7) * trees[i].second) - 1) < 1e-13L ||
               i >= 8)); // the estimate
    }
    for (std::size_t i = 0; i < 8; ++i) {
        CHECK(std::abs(c(static_cast<Eigen::Index>(i)) - rodas.nodes[i].as<long double>()) <
              1e-13L);
        CHECK(std::abs(gamma.row(static_cast<Eigen::Index>(i)).sum() -
                       rodas.d[i].as<long double>()) < 1e-13L);
    }
}

TEST_CASE("Differences serve a model of double only, to tight tolerances") {
    const auto problem = support::equation(
        [](double t, double y) {
            return std::cos(t) - (50 * (std::exp(y) - std::exp(std::sin(t))));
        },
        0, {0, 2});
    using Rodas = ode::Rodas5With<ode::FiniteDifferenceJacobian>;
    CHECK(std::abs(ode::solve(problem, Rodas{}, Tolerance{1e-12, 1e-12}, ode::final_state).y -
                   std::sin(2.0)) < 1e-11);
    CHECK(std::abs(ode::solve(problem, ode::Rodas5{}, Tolerance{1e-12, 1e-12}, ode::final_state).y -
                   std::sin(2.0)) < 1e-11);
}

TEMPLATE_TEST_CASE("A huge bystander does not spoil another compartment's differences", "",
                   ode::Automatic, ode::Rodas5) {
    const auto result =
        ode::try_solve(ode::Problem<BesideHuge>{.initial = {2, 2.5e19}, .span = {0, 10}},
                       TestType{}, ode::final_state);
    CHECK(std::abs(result.value().u - 2 - std::sin(10.0)) < 1e-7);
    CHECK(result.statistics().steps < 3000);
}

TEST_CASE("A std:: function in a template does not cost Rodas5 its Jacobian") {
    const ode::Problem<CallsStd> problem{{1}, {1}, {0, 1}};
    const double exact = -std::log(1 + ((std::exp(-1.0) - 1) * std::exp(-1.0)));
    CHECK(std::abs(ode::solve(problem, ode::Rodas5{}, ode::Step{0.02}, ode::final_state).y -
                   exact) < 1e-10);
}

TEST_CASE("An infinite derivative at the start does not stop a stiff method") {
    const auto root = support::equation(
        [](const auto& t, const auto& /*y*/) { return 1.5 * ode::sqrt(t); }, 0, {0, 4});
    CHECK(std::abs(ode::solve(root, ode::Rodas5{}, ode::final_state).y - 8) < 1e-6);
}

TEMPLATE_TEST_CASE("A large stiff model works", "", ode::Rodas5, ode::RadauIIA) {
    constexpr double angle = std::numbers::pi / (Heat::points + 1);
    ode::Problem<Heat> problem{.span = {0, 0.5}};
    for (std::size_t i = 0; i < Heat::points; ++i) {
        problem.initial.u[i] = std::sin(angle * static_cast<double>(i + 1));
    }
    const auto result =
        ode::try_solve(problem, TestType{}, Tolerance{1e-5, 1e-5}, ode::final_state);
    CHECK(result.statistics().steps < 20);
    CHECK(support::distance(result.value(), std::exp(1000 * (std::cos(angle) - 1)) *
                                                ode::flatten(problem.initial)) < 1e-5);
}
