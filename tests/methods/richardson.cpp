#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/steppers.hpp"

#include <odelith/models/sir.hpp>
#include <odelith/patankar.hpp>
#include <odelith/solve.hpp>

#include <cmath>
#include <concepts>
#include <cstdint>

namespace ode = odelith;
using ode::Richardson;

namespace {

/// Several equations with known solutions, in one type.
struct Solvable {
    enum class Kind : std::uint8_t { spiral, cosine, jump, van_der_pol };

    template <class T>
    using State = support::Spiral::State<T>;
    template <class T>
    using Parameters = support::Decay::Parameters<T>;

    Kind kind{};

    [[nodiscard]] State<double> rhs(double t, const State<double>& x,
                                    const Parameters<double>& p) const {
        switch (kind) {
        case Kind::spiral:
            return support::Spiral::rhs<double>(t, x, {});
        case Kind::cosine: // Prothero and Robinson's
            return {(-p.rate * (x.u - std::cos(t))) - std::sin(t), 0};
        case Kind::jump:
            return {(t > p.rate ? 1 : 0) - x.u, 0};
        default:
            return {x.v, (1000 * (1 - (x.u * x.u)) * x.v) - x.u};
        }
    }
};
using Equations = Solvable::Kind;

ode::Problem<Solvable> solvable(Equations kind, double end, double rate = 0) {
    return {.initial = {1, 0}, .parameters = {rate}, .span = {0, end}, .model = {kind}};
}

/// The theta method, by Newton's method. It has no default, and cannot be assigned.
template <int Order>
struct ThetaMethod {
    static constexpr int order = Order;

    const double theta; // NOLINT(*-avoid-const-or-ref-data-members)

    template <class F, class X>
    X step(F& f, double t, const X& x, double h) const {
        const X known = x + (((1 - theta) * h) * f(t, x));
        return theta == 0 ? known
                          : ode::detail::solve_implicit<ode::FiniteDifferenceJacobian>(
                                f, {t + h, x}, known, X::filled(theta * h));
    }
};

template <class Method>
auto solve_within(const ode::Problem<Solvable>& problem, const Method& method, double tolerance) {
    return ode::try_solve(problem, method, ode::Tolerance{tolerance, tolerance});
}

template <class Run, class Exact>
double worst_between_steps(const Run& run, const Exact& exact) {
    double worst = 0;
    for (int i = 0; i <= 37; ++i) {
        const double t = run.front().t + ((run.back().t - run.front().t) * (i / 37.0));
        worst = ode::max(worst, std::abs(run(t).u - exact(t)));
    }
    return worst;
}

/// The order seen in the error of single steps along the spiral.
template <class M, class T, class Method>
double order_of_steps(const ode::Problem<M, T>& spiral, const Method& method, double h) {
    ode::detail::System<M, T> f(spiral.model, spiral.parameters,
                                ode::detail::window_of(spiral.span));
    const auto error = [&](T length) {
        return support::distance(
            method.step(f, T(1), ode::flatten(support::Spiral::exact(T(1))), length),
            support::Spiral::exact(1 + length));
    };
    return std::log2(error(h) / error(h / 2)) - 1;
}

constexpr Richardson<ThetaMethod<2>> extrapolated_trapezoid{{0.5}};

} // namespace

TEST_CASE("Richardson gains an order each time") {
    using Twice = Richardson<Richardson<support::OwnMidpoint>>;
    static_assert(Twice::order == 4 && Richardson<ode::Rk4>::order == 5);
    static_assert(std::same_as<decltype(Richardson{Richardson{support::OwnMidpoint{}}}), Twice>);
    static_assert(ode::AdamsBashforth<4, Richardson<support::OwnEuler>>::order == 3);

    const auto spiral = solvable(Equations::spiral, 2);
    const auto precise = support::spiral<long double>(2);
    CHECK(std::abs(order_of_steps(spiral, Richardson<ThetaMethod<1>>{{0}}, 0.01) - 2) < 0.1);
    CHECK(std::abs(order_of_steps(spiral, Richardson<ThetaMethod<1>>{{1}}, 0.01) - 2) < 0.1);
    CHECK(std::abs(order_of_steps(precise, Twice{}, 0.02) - 4) < 0.1);
    CHECK(std::abs(order_of_steps(precise, Richardson<ode::Rk4>{}, 0.01) - 5) < 0.1);
}

TEST_CASE("Richardson meets a tolerance at and between its steps, in both directions") {
    auto backward = solvable(Equations::spiral, 0);
    backward.span.start = 1;
    backward.initial = support::Spiral::exact(1.0);
    for (const auto& problem : {solvable(Equations::spiral, 3), backward}) {
        for (const double tolerance : {1e-3, 1e-5}) {
            const auto run =
                solve_within(problem, Richardson<ThetaMethod<1>>{{0}}, tolerance).value();
            const double worst =
                worst_between_steps(run, [](double t) { return support::Spiral::exact(t).u; });
            CHECK((worst < 30 * tolerance && worst > tolerance / 300));
        }
    }
}

TEST_CASE("Richardson's dense output holds on a stiff problem, in few steps") {
    const auto problem = solvable(Equations::cosine, 10, 1e7);
    for (const auto& run : {solve_within(problem, Richardson<ThetaMethod<1>>{{1}}, 1e-7).value(),
                            solve_within(problem, extrapolated_trapezoid, 1e-7).value()}) {
        CHECK(worst_between_steps(run, [](double t) { return std::cos(t); }) < 30 * 1e-7);
        CHECK(run.size() < 200); // undamped, the trapezoid rule would need millions
    }
}

TEST_CASE("Richardson sees a jump that none of its method's nodes does") {
    for (const double theta : {0.0, 1.0}) {
        for (const double time : {0.31, 0.52, 0.77, 0.93}) {
            const auto run = solve_within(solvable(Equations::jump, 1, time),
                                          Richardson<ThetaMethod<1>>{{theta}}, 1e-5)
                                 .value();
            CHECK(std::abs(run.back().x.u - (std::exp(-1) + 1 - std::exp(time - 1))) < 30 * 1e-5);
        }
    }
}

TEST_CASE("Richardson is not misled by a method that halves its steps") {
    auto problem = solvable(Equations::van_der_pol, 2000);
    problem.initial.u = 2;
    const auto run =
        solve_within(problem, Richardson<ode::RadauIIAWith<ode::FiniteDifferenceJacobian>>{}, 1e-5);
    CHECK(std::abs(run.value().back().x.u - 1.706167732170469) < 1e-4); // the Bari test set
}

TEST_CASE("Richardson refuses a false order") {
    support::check_fails(
        solve_within(solvable(Equations::spiral, 3), Richardson<ThetaMethod<2>>{{0.25}}, 1e-6),
        ode::ErrorCode::invalid_input, {"states order 2", "it has order 1"});
}

TEST_CASE("A fixed step warns where extrapolation has lost the method's stability") {
    const auto run =
        ode::solve(solvable(Equations::cosine, 4, 1e4), extrapolated_trapezoid, ode::Step{0.05});
    REQUIRE(!run.warnings().empty());
    CHECK(run.warnings().back().code == ode::WarningCode::unstable_step);
}

TEST_CASE("A positive method's correction is cut back, and keeps the total") {
    using Three = ode::Vector<double, 3>;
    CHECK(ode::detail::corrected_above_zero(Three{0.25, 0.75, 0}, Three{-0.5, 0.5, -1e-30}) ==
          Three{0.125, 0.875, 0});
    CHECK(ode::detail::corrected_above_zero(Three{0.25, 0.75, 0}, Three{-0.125, 0, 0.125}) ==
          Three{0.125, 0.75, 0.125});
}

TEST_CASE("Patankar's method stays positive and conservative, and explains its failures") {
    auto outbreak = ode::models::Sir::outbreak();
    const auto solve = [&] {
        return ode::try_solve(outbreak, Richardson<ode::PatankarEuler>{}, ode::Step{5});
    };
    outbreak.parameters = {30, 5};
    const auto run = solve().value();
    for (const auto& [t, x] : run) {
        CHECK((x.susceptible > 0 && x.infectious > 0));
        CHECK(std::abs(x.susceptible + x.infectious + x.recovered - 1) < 1e-14);
    }
    outbreak.initial = {1e200, 1e200, 0};
    support::check_fails(solve(), ode::ErrorCode::non_finite, {"the flow \"infection\" is inf"});
}
