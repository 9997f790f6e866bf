#pragma once

#include <odelith/analysis/columns.hpp>
#include <odelith/solve/integrator.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

namespace odelith {

/// Where fixed steps of one length end up.
template <Fields State>
struct Orbit {
    double step = 0;
    std::vector<State> states;
    std::size_t period = 0; ///< 1 at a fixed point; 0 if none shows within the states kept.
    std::optional<Error> failure;
};

struct OrbitLength {
    std::size_t skipped = 5000;
    std::size_t kept = 128;
};

namespace detail {

template <Fields State>
std::size_t period_of(const std::vector<State>& states, double floor) {
    const auto same = [&](const State& a, const State& b) {
        return (to_column(a) - to_column(b)).norm() <= 1e-8 * std::max(to_column(a).norm(), floor);
    };
    for (std::size_t period = 1; 2 * period <= states.size(); ++period) {
        if (std::equal(states.begin() + index(period), states.end(), states.begin(), same)) {
            return period;
        }
    }
    return 0;
}

} // namespace detail

/// The orbit from the problem's start for each of a range of step lengths. The span's end is not
/// used.
template <class M, class T, class Method, detail::Iterable Steps>
std::vector<Orbit<StateOf<M, T>>> orbit_diagram(Problem<M, T> problem, const Method& method,
                                                const Steps& steps,
                                                const OrbitLength& length = {}) {
    detail::check_problem(problem).raise_if_any();
    std::vector<Orbit<StateOf<M, T>>> diagram;
    for (const auto& size : steps) {
        const Step step(size);
        detail::check_step(Span<>{}, step, 1).raise_if_any();
        const std::size_t count = length.skipped + length.kept;
        problem.span.end =
            problem.span.start + static_cast<T>(step.size() * static_cast<double>(count + 1));
        Integrator integrator(problem, method, step);
        auto& orbit = diagram.emplace_back();
        orbit.step = step.size();
        for (std::size_t k = 0; k < count && integrator.try_step(); ++k) {
            if (k >= length.skipped) {
                orbit.states.push_back(integrator.state());
            }
        }
        if (integrator.ok()) {
            orbit.period =
                detail::period_of(orbit.states, 1e-6 * detail::to_column(problem.initial).norm());
        } else {
            orbit.states.clear();
            orbit.failure = integrator.error();
        }
    }
    return diagram;
}

} // namespace odelith
