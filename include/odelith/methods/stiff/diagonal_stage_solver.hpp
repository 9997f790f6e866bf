#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/stiff/kept_factors.hpp>
#include <odelith/methods/stiff/kept_jacobian.hpp>
#include <odelith/methods/stiff/newton.hpp>
#include <odelith/methods/stiff/stage_convergence.hpp>

#include <array>
#include <cstddef>

namespace odelith::detail {

template <class T, std::size_t N>
struct SolvedStage {
    Vector<T, N> x{};
    /// From the equation. A call of g would multiply the error left in `x` by the stiffness.
    Vector<T, N> slope{};
    bool converged = false;
};

/// Solves the equation z = known + gain g(t, z) of a diagonally implicit stage by Newton's method,
/// for any `System` g. It keeps factors for as many different gains as there are `Slots`.
/// With a mass matrix the equation is M (z - known) = gain g(t, z).
template <class Jacobian, class T, std::size_t N, class Tape = NoTape, std::size_t Slots = 1>
class DiagonalStageSolver {
    using X = Vector<T, N>;

  public:
    /// It must be told of each step and restart.
    [[nodiscard]] KeptJacobian<Jacobian, T, N, Tape>& jacobian() { return jacobian_; }
    [[nodiscard]] const KeptJacobian<Jacobian, T, N, Tape>& jacobian() const { return jacobian_; }

    /// Those of M / gain - J, for the gain that the slot last solved with.
    [[nodiscard]] const KeptFactors<Jacobian, T, N, Tape>& factors(std::size_t slot = 0) const {
        return factors_[slot];
    }

    template <class G>
    [[gnu::noinline]] SolvedStage<T, N> solve(G& g, const T& t, const X& known, const T& gain,
                                              const X& guess, ToRounding /*goal*/,
                                              std::size_t slot = 0) {
        const T shift = 1 / gain;
        SolvedStage<T, N> stage;
        stage.converged = iterate_to_rounding<T>(
            [&] { stage = start(known, shift, guess); },
            [&](bool renew, RoundingConvergence<T>& convergence) {
                const X slope = g(t, stage.x);
                if (renew) {
                    jacobian_.update(g, {t, stage.x}, slope, gain);
                }
                factors_[slot].prepare(g, shift, jacobian_);
                const X correction = correct(g, stage, slope, shift, slot);
                X sizes = summed_sizes(stage.x, known);
                if constexpr (WithMass<G>) {
                    sizes += rounding_reach(g, factors_[slot], jacobian_.by_state(), sizes);
                }
                return convergence.settled(correction, sizes, jacobian_.by_state(), gain);
            });
        return stage;
    }

    template <class G>
    [[gnu::noinline]] SolvedStage<T, N> solve(G& g, const T& t, const X& known, const T& gain,
                                              const X& guess, const ToTolerance<T, N>& goal,
                                              std::size_t slot = 0) {
        using Verdict = NewtonConvergence::Verdict;
        const T shift = 1 / gain;
        factors_[slot].prepare(g, shift, jacobian_);
        if (jacobian_.opens_trial()) {
            weights_ = goal.scale.weights(goal.x, guess);
        }
        return inline_if_small<T, N>([&] {
            SolvedStage<T, N> stage = start(known, shift, guess);
            StageConvergence<T, N> convergence(goal, weights_, jacobian_.squared_rate());
            Verdict verdict = Verdict::go_on;
            while (verdict == Verdict::go_on) {
                const X correction = correct(g, stage, g(t, stage.x), shift, slot);
                verdict = convergence.test(correction, stage.x);
            }
            jacobian_.note_iterations(convergence.iterations(), convergence.measured_rate());
            stage.converged = verdict == Verdict::converged;
            return stage;
        });
    }

  private:
    static SolvedStage<T, N> start(const X& known, const T& shift, const X& guess) {
        return {.x = guess, .slope = X::generate(guess.size(), [&](std::size_t i) -> T {
                                return shift * (guess[i] - known[i]);
                            })};
    }

    /// The slope is corrected beside the state, as their difference from `known` would lose digits.
    template <class G>
    X correct(const G& g, SolvedStage<T, N>& stage, const X& slope, const T& shift,
              std::size_t slot) const {
        X correction = factors_[slot].solve(slope - mass_times(g, stage.slope));
        update_entries(stage.x, [&](std::size_t i) -> T { return stage.x[i] + correction[i]; });
        update_entries(stage.slope, [&](std::size_t i) -> T {
            return stage.slope[i] + (shift * correction[i]);
        });
        return correction;
    }

    KeptJacobian<Jacobian, T, N, Tape> jacobian_;
    std::array<KeptFactors<Jacobian, T, N, Tape>, Slots> factors_;
    X weights_{}; ///< For the stages of one trial.
};

} // namespace odelith::detail
