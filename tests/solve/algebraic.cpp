#include "support/algebraic_models.hpp"
#include "support/checks.hpp"
#include "support/stiff_models.hpp"

#include <odelith/solve.hpp>

#include <array>
#include <cmath>

namespace {

namespace ode = odelith;
using support::distance;
using support::drain;
using support::Drain;
using support::relative_distance;
using Form = Drain::Form;

constexpr ode::Tolerance tight{1e-9, 1e-12};

/// At and between the steps, forward and backward.
template <class Method>
void check_decay(const Method& method) {
    auto problem = drain();
    for (const double end : {2.0, -1.0}) {
        problem.span.end = end;
        problem.model.pulse = {8, 9};
        const auto run = ode::solve(problem, method, tight);
        CHECK(run.warnings().empty());
        for (int k = 0; k <= 20; ++k) {
            const double x = std::exp(-end * k / 20);
            CHECK(relative_distance(run(end * k / 20), std::array{x, x}) < 1e-7);
        }
    }
}

template <class Method>
void check_jumps(const Method& method) {
    const double x = ((std::exp(-1) + 1) * std::exp(-1)) - 1;
    for (const bool declared : {true, false}) {
        auto problem = drain();
        problem.model.pulse = {1, 9};
        problem.model.declared.resize(declared ? 1 : 0, 1);
        const auto run = ode::solve(problem, method, tight);
        CHECK(distance(run.back().x, std::array{x, x + 1}) < 1e-7);
        CHECK(distance(run(1 - 1e-6), std::array{std::exp(-1), std::exp(-1)}) < 1e-6);
        CHECK(distance(run(1 + 1e-6), std::array{std::exp(-1), std::exp(-1) + 1}) < 2e-6);
        CHECK(run.warnings().empty() == declared);
    }
}

template <class Method>
void check_hard_forms(const Method& method) {
    // Rounding in the constraint is far above the absolute tolerance of z.
    auto counts = drain(Form::head_count);
    counts.initial = {1e9, 0};
    const double left = 1e9 * std::exp(-2);
    CHECK(relative_distance(ode::solve(counts, method, tight).back().x,
                            std::array{left, 1e9 - left}) < 1e-7);

    support::check_fails(ode::try_solve(drain(Form::root), method, tight),
                         ode::ErrorCode::step_too_small, {"algebraic unknown z", "index"});
    for (const double relative : {1e-2, 1e-4, 1e-6}) {
        CAPTURE(relative);
        support::check_fails(
            ode::try_solve(drain(Form::pole), method, ode::Tolerance{relative, 1e-9}),
            ode::ErrorCode::step_too_small, {"algebraic unknown z"});
    }
}

template <class Method>
double order_seen(const Method& method, double step) {
    const auto error = [&](double h) {
        const double x = std::exp(-1.3);
        auto problem = drain();
        problem.initial.z = 0;
        return distance(ode::solve(problem, method, ode::Step{h})(1.3), std::array{x, x});
    };
    return std::log2(error(step) / error(step / 2));
}

} // namespace

TEST_CASE("Robertson's problem with its conservation law as a constraint") {
    const auto run = ode::solve(support::algebraic_robertson);
    CHECK(run.warnings().empty());
    CHECK(relative_distance(run(0.4), std::array{0.985172113861, 3.3863953790e-5, 0.014794022185}) <
          1e-7);
    CHECK(relative_distance(run(40), std::array{0.715827068719, 9.1855347646e-6, 0.284163745746}) <
          1e-7);
    CHECK(relative_distance(run(4e5), std::array{4.938274521e-3, 1.984994088e-8, 0.995061705629}) <
          1e-7);
    CHECK(relative_distance(run.back().x, support::robertson_end) < 1e-8);
}

TEST_CASE("the Akzo Nobel problem") {
    const auto end = ode::solve(support::akzo_nobel, ode::Rodas5{}, ode::Tolerance{1e-10, 1e-13},
                                ode::final_state);
    CHECK(relative_distance(end, support::akzo_nobel_end) < 1e-10);
}

TEST_CASE("adaptive methods follow an algebraic unknown") {
    const auto check = [](const auto& method) {
        check_decay(method);
        check_jumps(method);
        check_hard_forms(method);
    };
    check(ode::Automatic{});
    check(ode::Rodas5{});
    check(ode::VariableBdf{});
}

TEST_CASE("fixed steps keep their order on an algebraic system") {
    CHECK(std::abs(order_seen(ode::BackwardEuler{}, 0.01) - 1) < 0.1);
    CHECK(std::abs(order_seen(ode::Bdf<3>{}, 0.02) - 3) < 0.1);
}

TEST_CASE("the default finds a pulse that acts only through a constraint") {
    auto problem = drain();
    problem.model.pulse = {40, 43};
    problem.initial.z = problem.parameters.rate = 0;
    problem.span.end = 100;
    CHECK(distance(ode::solve(problem).back().x, std::array{-2, 0}) < 1e-7);
}

TEST_CASE("a start is made consistent, with a warning") {
    for (const Form form : {Form::usual, Form::logarithm, Form::root}) {
        for (const double guess : {0.0, 50.0}) {
            auto problem = drain(form);
            problem.initial.z = guess;
            problem.span.end = 0.5;
            const auto run = ode::solve(problem);
            CHECK(distance(run[0].x, std::array{1, 1}) < 1e-13);
            REQUIRE(run.warnings().size() == 1);
            CHECK(run.warnings()[0].code == ode::WarningCode::inconsistent_start);
        }
    }
}

TEST_CASE("what is no system of index 1 is refused") {
    auto second = drain(Form::index_two);
    for (const double x : {1.0, 2.0}) {
        second.initial.x = x;
        support::check_fails(ode::try_solve(second), ode::ErrorCode::unsupported,
                             {"do not determine z", "index above 1"});
    }
    support::check_fails(ode::try_solve(drain(Form::unsolvable)), ode::ErrorCode::not_converged,
                         {"no consistent start", "of z"});
    auto misnamed = drain();
    misnamed.model.algebraic = {"Z"};
    support::check_fails(ode::try_solve(misnamed), ode::ErrorCode::unknown_name,
                         {"algebraic", "did you mean z?"});
}

TEST_CASE("constraints that cancel each other are told from those that nearly do") {
    for (const double z : {0.0, 0.001, 0.5, 0.999, 1.0}) {
        auto problem = drain(Form::dependent);
        problem.model.algebraic = {"x", "z"};
        problem.initial = {1 - z, z};
        support::check_fails(ode::try_solve(problem), ode::ErrorCode::unsupported,
                             {"index above 1"});
        problem.model.form = Form::nearly_dependent;
        CHECK(distance(ode::solve(problem).back().x, std::array{-1.0, 2.0}) < 1e-7);
    }
}

TEMPLATE_TEST_CASE("a fixed step stays on its solution of the constraints", "", ode::BackwardEuler,
                   ode::Rodas5) {
    // z^3 - z = x has a fold at x = 0.385, where the lowest of its three solutions ends.
    auto fold = drain(Form::fold);
    fold.initial = {-6, -2};
    fold.span.end = 7;
    for (const double h : {0.07, 0.013}) {
        const auto run = ode::try_solve(fold, TestType{}, ode::Step{h});
        REQUIRE_FALSE(run.ok());
        CHECK(run.reached().t == Approx(6.385).margin(h));
    }
    CHECK_FALSE(ode::try_solve(drain(Form::root), TestType{}, ode::Step{0.07}).ok());

    auto close = drain(Form::two_branches);
    close.initial = {1, 1};
    CHECK(ode::solve(close, TestType{}, ode::Step{0.002}).back().x.z == Approx(9).margin(0.01));

    auto jump = drain();
    jump.model.pulse = {1.003, 9};
    const auto end = ode::solve(jump, TestType{}, ode::Step{0.01}).back().x;
    CHECK(end.z == Approx(end.x + 1));

    auto counts = drain(Form::head_count);
    counts.initial = {1e9, 0};
    counts.parameters.rate = 1e-15;
    CHECK(ode::solve(counts, TestType{}, ode::Step{0.1}).back().x.z < 1e-4);
}

TEST_CASE("actions, events and a host leave an algebraic system consistent") {
    int firings = 0;
    const auto half = ode::event([](const auto& y) { return y.z - 0.5; }, ode::Crossing::falling)
                          .then([&](auto& /*y*/) { ++firings; });
    const auto refill = ode::action(1.0, [](auto& y) { y.x = 0.25; });
    ode::Integrator run(drain(), ode::Rodas5{}, ode::Tolerance{1e-6, 1e-9}, half, refill);
    run.advance_to(std::log(2) - 1e-5);
    CHECK(distance(run.advance_to(1), std::array{0.25, 0.25}) < 1e-13);
    CHECK(firings == 1);

    run.set_parameters({0.5});
    CHECK(distance(run.state(), std::array{0.25, 0.125}) < 1e-13);
    CHECK(run.warnings().empty());

    run.set_state({0.5, 7});
    CHECK(distance(run.state(), std::array{0.5, 0.25}) < 1e-13);
    CHECK(run.warnings().size() == 1);
    const double x = 0.5 * std::exp(-0.5);
    CHECK(distance(run.advance_to(2), std::array{x, x / 2}) < 1e-6);
}
