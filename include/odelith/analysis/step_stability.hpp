#pragma once

#include <odelith/analysis/amplification.hpp>
#include <odelith/analysis/equilibrium.hpp>
#include <odelith/analysis/map_derivative.hpp>
#include <odelith/core/sorting.hpp>
#include <odelith/solve/request.hpp>
#include <odelith/solve/step.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <functional>
#include <limits>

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
    const MapDerivative map(advance, to_column(steady.state));
    if (!map.best.allFinite() || !map.next_best.allFinite()) {
        raise(ErrorCode::non_finite,
              "a step of {:.6g} from the equilibrium is not finite. Look in the "
              "stepper for a division by a compartment that is 0",
              h);
    }
    const Eigenvalues values = free_spectrum(map.best, steady.context.conserved).values;
    const double other =
        spectral_radius(free_spectrum(map.next_best, steady.context.conserved).values);
    if (std::abs(spectral_radius(values) - other) > 1e-3 * std::max(other, 1.0)) {
        raise(ErrorCode::not_converged,
              "a step of {:.6g} has no derivative at the equilibrium: the stepper jumps there, or "
              "is noisy",
              h);
    }
    return values;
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

/// The first step at which `stable(h)` fails, for the rates of that spectrum.
inline double first_unstable_step(const Spectrum& spectrum,
                                  const std::function<bool(double)>& stable) {
    const double fastest = spectral_radius(spectrum.values);
    if (fastest <= spectrum.noise) {
        return std::numeric_limits<double>::infinity();
    }
    // A method may make an undamped swing grow at any step, yet by less than rounding at short
    // ones.
    const bool swings = std::ranges::any_of(spectrum.values, [&](const auto& rate) {
        return -rate.real() <= spectrum.noise && std::abs(rate) > 0.5 * fastest;
    });
    double low = 0;
    double high = (swings ? 0.1 : 0.01) / fastest;
    while (stable(high)) {
        low = high;
        high *= high * fastest < 100 ? 1.03 : 1.5;
        if (high * fastest > 1e6) {
            return std::numeric_limits<double>::infinity();
        }
    }
    for (int halving = 0; halving < 55 && (low > 0 || !swings); ++halving) {
        const double middle = (low + high) / 2;
        (stable(middle) ? low : high) = middle;
    }
    return low * fastest < 1e-8 ? 0 : low;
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
