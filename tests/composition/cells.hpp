#pragma once

#include "composition/grid.hpp"
#include "support/checks.hpp"
#include "support/fractional_models.hpp"
#include "support/steppers.hpp"

#include <odelith/ensemble.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <tuple>
#include <utility>
#include <vector>

// Each cell solves y' = -y, or D^0.5 y = -y, and is held to the exact solution.
namespace composition {

namespace ode = odelith;

template <class Method, class Stepping>
struct Choice {
    const char* name;
    Method method;
    Stepping stepping;
    double error; ///< The step to the power of the order, or ten tolerances, or float's rounding.
};
template <class Method, class Stepping>
Choice(const char*, Method, Stepping, double) -> Choice<Method, Stepping>;

inline constexpr ode::Step step{1.0 / 64};
inline constexpr ode::Tolerance tolerance{1e-5, 1e-9};

/// One of each family of steppers.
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
    Choice{"FractionalAbm", ode::FractionalAbm<>{}, step, 2e-3},
    Choice{"FractionalTrapezoid", ode::FractionalTrapezoid<ode::DirectHistory>{}, step, 2e-3},
    Choice{"FractionalRadau", ode::FractionalRadau{}, tolerance, 1e-4},
    Choice{"VariableBdf", ode::VariableBdf{}, tolerance, 1e-4},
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

template <class T>
std::vector<Reading> readings_of(const support::Decay::State<T>& last) {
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
    constexpr bool has_memory = Method >= 9 && Method < 12;
    const auto& choice = std::get<Method>(choices);
    INFO(choice.name << ", caller " << static_cast<int>(who) << ", output "
                     << static_cast<int>(what));

    const ode::Problem<support::Decay, T> decay{.initial = {1}, .parameters = {1}, .span = {0, 1}};
    std::vector<Reading> readings;
    if constexpr (has_memory) {
        readings = run<who, what>(ode::caputo(decay, 0.5), choice);
    } else {
        readings = run<who, what>(decay, choice);
    }

    REQUIRE_FALSE(readings.empty());
    CHECK(readings.back().t == 1);
    CHECK((what == Output::every_step ? readings.size() > 1
                                      : readings.size() == (what == Output::chosen_times ? 3 : 1)));
    for (const auto& [t, y] : readings) {
        // Fixed steps have a lower order in the layer at a Caputo problem's start.
        if (!has_memory || t > 0.5) {
            CHECK(std::abs(y - (has_memory ? support::half_decay(t) : std::exp(-t))) <
                  choice.error);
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
