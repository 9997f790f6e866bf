#pragma once

#include "composition/equations.hpp"
#include "composition/grid.hpp"
#include "support/checks.hpp"
#include "support/steppers.hpp"

#include <odelith/ensemble.hpp>
#include <odelith/implicit.hpp>
#include <odelith/patankar.hpp>
#include <odelith/splitting.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <tuple>
#include <utility>
#include <vector>

// Each cell solves one form of decay, and is held to the exact solution.
namespace composition {

template <class Method, class Stepping, class Equation = Ordinary<>>
struct Choice { // NOLINT(*-member-init): each is given all its values
    const char* name;
    Method method;
    Stepping stepping;
    double error; ///< The step to the power of the order, or ten tolerances, or float's rounding.
    Equation equation{};
};
template <class Method, class Stepping>
Choice(const char*, Method, Stepping, double) -> Choice<Method, Stepping>;
template <class Method, class Stepping, class Equation>
Choice(const char*, Method, Stepping, double, Equation) -> Choice<Method, Stepping, Equation>;

inline constexpr ode::Step step{1.0 / 64};
inline constexpr ode::Tolerance tolerance{1e-5, 1e-9};

/// One of each family of steppers, and of each kind of problem.
inline constexpr std::tuple choices{
    Choice{"Rk4", ode::Rk4{}, step, 2e-6},
    Choice{"Tsitouras5", ode::Tsitouras5{}, tolerance, 1e-4},
    Choice{"AdamsBashforth", ode::AdamsBashforth<3>{}, step, 4e-6},
    Choice{"AdamsBashforthMoulton", ode::AdamsBashforthMoulton<4>{}, step, 2e-6},
    Choice{"Bdf", ode::Bdf<2, ode::BackwardEuler>{}, step, 2.5e-4},
    Choice{"Rodas5", ode::Rodas5{}, tolerance, 1e-4},
    Choice{"Automatic", ode::Automatic{}, tolerance, 1e-4},
    Choice{"Taylor", ode::Taylor<6>{}, tolerance, 1e-4},
    Choice{"one's own", support::OwnMidpoint{}, step, 2.5e-4},
    Choice{"FractionalAbm", ode::FractionalAbm<>{}, step, 2e-3, Caputo{}},
    Choice{"FractionalTrapezoid", ode::FractionalTrapezoid<ode::DirectHistory>{}, step, 2e-3,
           Caputo{}},
    Choice{"FractionalRadau", ode::FractionalRadau{}, tolerance, 1e-4, Caputo{}},
    Choice{"VariableBdf", ode::VariableBdf{}, tolerance, 1e-4},
    Choice{"VariableAdams", ode::VariableAdams{}, tolerance, 1e-4},
    Choice{"Esdirk4", ode::Esdirk4{}, tolerance, 1e-4},
    Choice{"GaussLegendre4", ode::GaussLegendre4{}, step, 2e-6},
    Choice{"Richardson", ode::Richardson<support::OwnMidpoint>{}, tolerance, 1e-4},
    Choice{"Patankar43", ode::Patankar43{}, tolerance, 1e-4, Ordinary<DecayByFlows>{}},
    Choice{"Strang", ode::Strang<ode::Rk4, ode::Rk4>{}, step, 2.5e-4, Ordinary<DecayInParts>{}},
    Choice{"ImexArk4", ode::ImexArk4{}, tolerance, 1e-4, Ordinary<DecayInParts>{}},
    Choice{"algebraic", ode::RadauIIA{}, tolerance, 1e-4, Ordinary<ConstrainedDecay>{}},
    Choice{"delayed", ode::Tsitouras5{}, tolerance, 1e-4, Delayed{}},
    Choice{"Caputo-Fabrizio", ode::Rk4{}, step, 2e-6, CaputoFabrizio{}},
    Choice{"Atangana-Baleanu", ode::FractionalAbm<>{}, step, 2e-3, AtanganaBaleanu{}},
};
static_assert(std::tuple_size_v<decltype(choices)> == methods);

struct Reading {
    double t;
    double y;
};

template <class Samples>
std::vector<Reading> readings_of(const Samples& samples) {
    std::vector<Reading> readings;
    for (const auto& [t, x] : samples) {
        // NOLINTNEXTLINE(performance-inefficient-vector-operation): lazy steps have no size
        readings.push_back({static_cast<double>(t), static_cast<double>(x.y)});
    }
    return readings;
}

template <class State>
    requires requires(State state) { state.y; }
std::vector<Reading> readings_of(const State& last) {
    return {{1, static_cast<double>(last.y)}};
}

template <Caller Who, Output What, class P, class... Choices>
std::vector<Reading> call(const P& problem, const Choices&... given) {
    if constexpr (Who == Caller::solve) {
        return readings_of(ode::solve(problem, given...));
    } else if constexpr (Who == Caller::sweep) {
        std::vector problems(ode::detail::Vectorisable<typename P::Scalar> ? 64 : 3, problem);
        problems[0].parameters.rate = 3; // so that a mix-up of members shows
        const auto results = ode::sweep(problems, given..., ode::Threads{2});
        REQUIRE(results[1].ok());
        return readings_of(results[1].value());
    } else if constexpr (Who == Caller::steps) {
        return readings_of(ode::steps(problem, given...));
    } else {
        ode::Integrator integrator(problem, given...);
        std::vector<ode::Sample<typename P::State>> samples;
        while (integrator.step()) {
            samples.push_back({integrator.time(), integrator.state()});
        }
        return What == Output::final_state ? readings_of(integrator.state()) : readings_of(samples);
    }
}

template <Caller Who, Output What, class P, class Chosen>
std::vector<Reading> run(const P& problem, const Chosen& choice) {
    static_assert(go_together(Who, What));
    if constexpr (What == Output::every_step) {
        return call<Who, What>(problem, choice.method, choice.stepping);
    } else if constexpr (What == Output::chosen_times) {
        return call<Who, What>(problem, choice.method, choice.stepping, ode::at({0.6, 0.77, 1}));
    } else {
        return call<Who, What>(problem, choice.method, choice.stepping, ode::final_state);
    }
}

template <class T, std::size_t Scalar, std::size_t Method>
void check_cell() {
    constexpr Caller who = caller_of(Method, Scalar);
    constexpr Output what = output_of(Method, Scalar);
    const auto& choice = std::get<Method>(choices);
    using Equation = decltype(choice.equation);
    INFO(choice.name << ", caller " << static_cast<int>(who) << ", output "
                     << static_cast<int>(what));

    const std::vector<Reading> readings = run<who, what>(Equation::template problem<T>(), choice);
    REQUIRE_FALSE(readings.empty());
    CHECK(readings.back().t == 1);
    CHECK((what == Output::every_step ? readings.size() > 1
                                      : readings.size() == (what == Output::chosen_times ? 3 : 1)));
    for (const auto& [t, y] : readings) {
        // Fixed steps have a lower order in the layer at a Caputo problem's start.
        if (!Equation::has_memory || t > 0.5) {
            CHECK(std::abs(y - Equation::exact(t)) < choice.error);
        }
    }
}

template <class T, std::size_t Scalar>
void check_cells() {
    []<std::size_t... Method>(std::index_sequence<Method...> /*methods*/) {
        (check_cell<T, Scalar, Method>(), ...);
    }(std::make_index_sequence<methods>{});
}

} // namespace composition
