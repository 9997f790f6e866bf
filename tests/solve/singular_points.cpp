#include "support/checks.hpp"

#include <odelith/solve.hpp>

#include <array>
#include <cmath>
#include <cstdint>

namespace {

namespace ode = odelith;

/// x' = z. In most forms x = sin t, z = cos t and w = 1 are a solution.
struct Wave {
    enum class Form : std::uint8_t {
        index_rises,
        two_at_once,
        by_the_state,
        pole,
        even_pole,
        sign_jumps,
        pipe,
        shrinks,
        nearly_singular,
        rotates
    };

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, x), (T, z), (T, w));
    };
    template <class T>
    struct Parameters {};

    static constexpr std::array algebraic{"z", "w"};
    Form form = Form::index_rises;

    template <class T>
    [[nodiscard]] State<T> rhs(const T& t, const State<T>& y, const Parameters<T>& /*p*/) const {
        const T x = y.x - ode::sin(t);
        const T z = y.z - ode::cos(t);
        const T w = y.w - 1;
        switch (form) {
        case Form::index_rises:
            return {y.z, ((1 - t) * z) + x, w};
        case Form::two_at_once:
            return {y.z, ((1 - t) * z) + x, ((1 - t) * w) + x};
        case Form::by_the_state:
            return {y.z, 1e-9 * (((std::sin(1) - y.x) * z) + x), 1e7 * w};
        case Form::pole:
            return {T(1), ((1 - y.x) * y.z) - 1, w};
        case Form::even_pole:
            return {T(1), ((1 - y.x) * (1 - y.x) * y.z) - 1, w};
        case Form::sign_jumps:
            return {y.z, t < 1 ? z : T(-3 * z), w};
        case Form::pipe:
            return {y.z, (y.z * ode::abs(y.z)) - (ode::cos(t) * ode::abs(ode::cos(t))), w};
        case Form::shrinks:
            return {y.z, ode::exp(-100 * t) * z, w};
        case Form::nearly_singular:
            return {y.z, (((1 - t) * (1 - t)) + 1e-6) * z, w};
        default:
            return {y.z, (ode::cos(5 * t) * z) + (ode::sin(5 * t) * w),
                    (ode::cos(5 * t) * w) - (ode::sin(5 * t) * z)};
        }
    }
};
using Form = Wave::Form;

ode::Problem<Wave> wave(Form form) {
    return {.initial = {0, 1, 1}, .span = {0, 3}, .model = {form}};
}

constexpr std::array singular_at_one{Form::index_rises, Form::two_at_once, Form::by_the_state,
                                     Form::pole, Form::even_pole};

} // namespace

TEMPLATE_TEST_CASE("a run does not pass a point where its constraints are singular", "",
                   ode::Automatic, ode::Rodas5, ode::VariableBdf) {
    for (const Form form : singular_at_one) {
        for (const double relative : {1e-1, 1e-3, 1e-6, 1e-9}) {
            CAPTURE(form, relative);
            const auto run =
                ode::try_solve(wave(form), TestType{}, ode::Tolerance{relative, relative / 1000});
            support::check_fails(run, ode::ErrorCode::step_too_small, {"algebraic unknown"});
            CHECK(run.reached().t < 1 + (2 * relative));
        }
    }
}

TEST_CASE("a fixed step does not pass such a point either") {
    for (const Form form : singular_at_one) {
        CAPTURE(form);
        const auto run = ode::try_solve(wave(form), ode::Rodas5{}, ode::Step{0.013});
        support::check_fails(run, ode::ErrorCode::step_too_small, {"index rises"});
        CHECK(run.reached().t == Approx(0.988));
    }
}

TEST_CASE("no coarse step passes a pole of even order, even with equal values at its ends") {
    const auto problem = wave(Form::even_pole);
    for (const double step : {0.4, 0.08, 2.0 / 3, 0.7784, 0.4684, 0.3258, 0.0571, 0.0093}) {
        CAPTURE(step);
        const auto run = ode::try_solve(problem, ode::BackwardEuler{}, ode::Step{step});
        support::check_fails(run, ode::ErrorCode::step_too_small, {"algebraic unknown"});
        CHECK(run.reached().t < 1);
    }
    for (int k = 0; k < 30; ++k) {
        const double relative = 0.3 * std::pow(0.8, k);
        CAPTURE(relative);
        CHECK_FALSE(
            ode::try_solve(problem, ode::VariableBdf{}, ode::Tolerance{relative, relative / 1000})
                .ok());
    }
}

TEST_CASE("a fixed step that blows up next to a singular point fails") {
    const auto problem = wave(Form::nearly_singular);
    support::check_fails(ode::try_solve(problem, ode::Rodas5{}, ode::Step{0.1}),
                         ode::ErrorCode::step_too_small, {"shorter step"});
    CHECK(ode::solve(problem, ode::Rodas5{}, ode::Step{1e-4}).back().x.x == Approx(std::sin(3)));
}

TEMPLATE_TEST_CASE("constraints may change much as long as they determine their unknowns", "",
                   ode::Automatic, ode::Rodas5, ode::VariableBdf) {
    for (const Form form : {Form::sign_jumps, Form::pipe, Form::shrinks, Form::rotates}) {
        for (const double relative : {1e-2, 1e-4, 1e-8}) {
            CAPTURE(form, relative);
            const auto run =
                ode::solve(wave(form), TestType{}, ode::Tolerance{relative, relative / 1000});
            for (const double t : {0.4, 1.1, 1.6, 2.3, 3.0}) {
                CHECK(run(t).z == Approx(std::cos(t)).margin(10 * relative));
            }
        }
    }
}

TEST_CASE("an event may end a run just before a singular point") {
    const auto end = ode::event([](const auto& y) { return y.x - std::sin(0.99); }).end_run();
    const auto run =
        ode::solve(wave(Form::index_rises), ode::Rodas5{}, ode::Tolerance{1e-6, 1e-9}, end);
    CHECK(run.back().t == Approx(0.99).margin(1e-5));
}
