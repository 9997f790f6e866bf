#pragma once

#include <odelith/analysis/amplification.hpp>
#include <odelith/analysis/equilibrium.hpp>
#include <odelith/core/sorting.hpp>
#include <odelith/solve/grid.hpp>
#include <odelith/solve/request.hpp>
#include <odelith/solve/step.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <functional>

namespace odelith {

enum class FixedPoint : std::uint8_t { sink, saddle, source, undecided };

/// What fixed steps make of an equilibrium.
struct StepMap {
    Eigenvalues eigenvalues; ///< By falling modulus, without those of conserved totals.
    FixedPoint kind = FixedPoint::undecided;
};

namespace detail {

/// How far from 1 a modulus must be to count.
template <class Method>
inline constexpr double modulus_noise = is_own_stepper<Method>             ? 1e-9
                                        : resolution_of<Method>() > 1e-15L ? 1e-11
                                                                           : 1e-13;

/// The eigenvalues of `step`, a step of the length `h`, at its fixed point `x`.
template <class = void>
Eigenvalues multipliers_of_map(const std::function<VectorXd(const VectorXd&)>& step,
                               const VectorXd& x, const MatrixXd& conserved, double h);

/// The first step at which `stable(h)` fails, for the rates of that spectrum.
template <class = void>
double first_unstable_step(const Spectrum& spectrum, const std::function<bool(double)>& stable);

/// A user's stepper is differentiated as it stands.
template <class M, class Method>
Eigenvalues measured_multipliers(const Equilibrium<M>& steady, const Method& method, double h) {
    const Problem<M>& problem = steady.context.problem;
    const double t = problem.span.start;
    const auto advance = [&](const VectorXd& from) {
        return with_system(problem.model, problem.parameters, window_of(Span<>{t, t + h}),
                           problem.initial, from,
                           [&](System<M, double>& f, const Flat<StateOf<M>>& x) {
                               return to_column(Flat<StateOf<M>>(method.step(f, t, x, h)));
                           });
    };
    return multipliers_of_map(advance, to_column(steady.state), steady.context.conserved, h);
}

template <class M, class Method>
Eigenvalues step_multipliers(const Equilibrium<M>& steady, const Method& method, double h) {
    static_assert(check_request<Problem<M>, Method, Step>());
    if ((steady.context.orders.array() != 1).any()) {
        raise(ErrorCode::unsupported, "a classical method has no step map for a Caputo problem");
    }
    if constexpr (!is_own_stepper<Method>) {
        Eigenvalues all;
        for (const auto& rate : steady.context.spectrum.values) {
            const Eigenvalues some = rate.imag() < 0 ? Eigenvalues() : multipliers(method, rate, h);
            all.insert(all.end(), some.begin(), some.end());
        }
        return all;
    } else {
        return measured_multipliers(steady, method, h);
    }
}

} // namespace detail

template <class M, class Method>
StepMap step_map(const Equilibrium<M>& steady, const Method& method, const Step& step) {
    detail::check_step(Span<>{}, step, 1).raise_if_any();
    StepMap map{detail::step_multipliers(steady, method, step.size())};
    detail::sort_stably(map.eigenvalues, [](const auto& value) { return -std::abs(value); });
    const auto count = [&](double side) {
        return std::ranges::count_if(map.eigenvalues, [&](const auto& value) {
            return side * (std::abs(value) - 1) > 1000 * detail::modulus_noise<Method>;
        });
    };
    if (count(1) > 0 && count(-1) > 0) {
        map.kind = FixedPoint::saddle;
    } else if (count(1) + count(-1) == std::ssize(map.eigenvalues) && !map.eigenvalues.empty()) {
        map.kind = count(1) > 0 ? FixedPoint::source : FixedPoint::sink;
    }
    return map;
}

/// The step up to which the method keeps small disturbances of the equilibrium from growing:
/// infinite if every step does, and 0 if none does.
template <class M, class Method>
double max_stable_step(const Equilibrium<M>& steady, const Method& method) {
    if (steady.verdict == Stability::unstable) {
        detail::raise(ErrorCode::invalid_input,
                      "the equilibrium is itself unstable, with an eigenvalue whose real part is "
                      "{:.6g}, so it has no stable step",
                      steady.eigenvalues.front().real());
    }
    return detail::first_unstable_step(steady.context.spectrum, [&](double h) {
        const double noise = detail::modulus_noise<Method> +
                             (steady.stable ? 0 : 2 * h * steady.context.spectrum.noise);
        return detail::spectral_radius(detail::step_multipliers(steady, method, h)) <= 1 + noise;
    });
}

} // namespace odelith

#if !defined(ODELITH_COMPILED)
#include <odelith/analysis/step_stability_impl.hpp>
#endif
