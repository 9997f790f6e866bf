#pragma once

#include <odelith/methods/multistep/formula.hpp>
#include <odelith/methods/multistep/linear_multistep.hpp>
#include <odelith/methods/multistep/predictor_corrector.hpp>
#include <odelith/methods/stability/inexact.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

// The characteristic polynomial of a multistep method on x' = lambda x, with z = h lambda.
namespace odelith::detail::stability {

/// For each power of z, a polynomial in zeta.
template <std::size_t Powers, std::size_t N>
using Characteristic = std::array<Terms<N>, Powers>;

/// sum_j weights[j] zeta^(steps - 1 - j)
template <std::size_t N, std::size_t Steps>
constexpr Terms<N> past_terms(const std::array<Coefficient, Steps>& weights, std::size_t steps) {
    Terms<N> p;
    for (std::size_t j = 0; j < Steps; ++j) {
        p.of[steps - 1 - j] = inexact(weights[j]);
    }
    return p;
}

/// rho(zeta) - z sigma(zeta)
template <std::size_t Steps>
constexpr Characteristic<2, Steps + 1> characteristic_of(const MultistepFormula<Steps>& formula) {
    Characteristic<2, Steps + 1> pi{};
    pi[0].of[Steps] = {1};
    pi[0].add({-1}, past_terms<Steps>(formula.states, Steps));
    pi[1].of[Steps] = -inexact(formula.next_slope);
    pi[1].add({-1}, past_terms<Steps>(formula.slopes, Steps));
    return pi;
}

template <const auto& Formula, class Starter, class Jacobian>
constexpr auto characteristic_of(const LinearMultistep<Formula, Starter, Jacobian>& /*method*/) {
    return stability::characteristic_of(Formula);
}

/// With H = z next_slope, m corrections give 1 + H + ... + H^(m - 1) times the corrector's known
/// part, plus H^m times the prediction. Without a final evaluation the slopes are those of the
/// iterate before, which is a second sequence, and the polynomial is the determinant of the two.
template <const auto& Predictor, const auto& Corrector, class Starter, class Mode>
constexpr auto
characteristic_of(const PredictorCorrector<Predictor, Corrector, Starter, Mode>& /*method*/) {
    constexpr std::size_t steps = std::max(Predictor.steps, Corrector.steps);
    constexpr auto corrections = static_cast<std::size_t>(Mode::count);
    constexpr std::size_t shift = Mode::final_evaluation ? 0 : steps;
    constexpr std::size_t terms = steps + shift + 1;
    constexpr std::size_t evaluations = corrections + (Mode::final_evaluation ? 1 : 0);
    const auto states = past_terms<terms>(Corrector.states, steps);
    const auto slopes = past_terms<terms>(Corrector.slopes, steps);
    const auto predicted_states = past_terms<terms>(Predictor.states, steps);
    const auto predicted_slopes = past_terms<terms>(Predictor.slopes, steps);

    Characteristic<evaluations + 1, terms> pi{};
    pi[0].of[terms - 1] = {1};
    Inexact gain{1};
    for (std::size_t m = 0; m <= corrections; ++m) {
        pi[m].add(-gain, m < corrections ? states : predicted_states, shift);
        if (m < evaluations) {
            pi[m + 1].add(-gain, m + 1 < evaluations ? slopes : predicted_slopes, shift);
        }
        if (!Mode::final_evaluation && m + 1 == corrections) {
            pi[m + 1].add(gain, (states * predicted_slopes) - (predicted_states * slopes));
        }
        gain = gain * inexact(Corrector.next_slope);
    }
    return pi;
}

template <class Method>
concept HasCharacteristic =
    requires(const Method& method) { stability::characteristic_of(method); };

} // namespace odelith::detail::stability
