#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/runge_kutta/explicit_slopes.hpp>
#include <odelith/methods/runge_kutta/implicit_layout.hpp>
#include <odelith/methods/runge_kutta/stage_predictor.hpp>
#include <odelith/methods/stiff/diagonal_stage_solver.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <concepts>
#include <cstddef>

namespace odelith::detail {

/// The stages of a diagonally implicit tableau, one after another.
template <const auto& Tab, class Jacobian, class T, std::size_t N, class Tape, bool HasMass>
class DiagonalStages {
    using X = Vector<T, N>;
    static constexpr std::size_t end = end_stage(Tab);
    static constexpr FactorSlots<Tab.stages> slots{[] {
        std::array<DerivedWeight, Tab.stages> diagonal{};
        for (std::size_t i = 0; i < Tab.stages; ++i) {
            diagonal[i].value = Tab.a[i][i].template as<long double>();
        }
        return diagonal;
    }()};

  public:
    /// The slopes. That of an explicit first stage is the caller's to set.
    std::array<X, Tab.stages> k{};
    /// The state of the stage that ends the step, or of one that was not solved.
    X reached{};
    ExplicitSlopes<T, N, HasMass> explicit_slopes;

    [[nodiscard]] auto& jacobian() { return solver_.jacobian(); }
    [[nodiscard]] const auto& jacobian() const { return solver_.jacobian(); }

    void restart(const X& slope) { predictor_.restart(slope.size()); }
    void accept(const T& /*h*/) {}

    /// Takes the stages from `I` up to `Count`. False if one stays unsolved.
    template <std::size_t Count, std::size_t I = 0, class F, class Goal>
    bool take(F& f, const Point<T, N>& from, const T& h, const Goal& goal) {
        if constexpr (I == Count) {
            return true;
        } else {
            if constexpr (!Tab.a[I][I].is_zero()) {
                if (!solve_stage<I>(f, from, h, goal)) {
                    return false;
                }
            } else if constexpr (I > 0) {
                k[I] = explicit_slopes.template of_stage<Tab, I>(f, from, h, k);
            }
            return take<Count, I + 1>(f, from, h, goal);
        }
    }

    /// Of a stiffly accurate tableau: (M / (gamma h) - J)^-1 b, where gamma is the last diagonal.
    [[nodiscard]] X solve(const X& b) const { return solver_.factors(slots.of[end]).solve(b); }
    static T gamma() { return weight<stage_weights<Tab, end>, end, T>(); }

  private:
    template <std::size_t I, class F, class Goal>
    bool solve_stage(F& f, const Point<T, N>& from, const T& h, const Goal& goal) {
        constexpr bool predicts = !std::same_as<Goal, ToRounding>;
        // Nothing would catch a long fixed step that a bold guess had led to another solution.
        if constexpr (predicts) {
            guess_ = predictor_.template guess<I>(from.x, h);
        } else if constexpr (I == implicit_range<Tab>.first) {
            guess_ = from.x;
        }
        const SolvedStage<T, N> solved =
            solver_.solve(f, T(from.t + (h * weight<nodes<Tab>, I, T>())),
                          add_weighted<part_of_row<Tab, I, 0, I>>(from.x, h, k),
                          T(h * weight<stage_weights<Tab, I>, I, T>()), guess_, goal, slots.of[I]);
        k[I] = solved.slope;
        if (I == end || !solved.converged) {
            reached = solved.x;
        }
        if constexpr (!predicts) {
            guess_ = solved.x;
        } else if (solved.converged) {
            predictor_.template learn<I>(from.x, solved.x, h);
        } else {
            predictor_.restart(from.x.size());
        }
        return solved.converged;
    }

    DiagonalStageSolver<Jacobian, T, N, Tape, slots.count> solver_;
    StagePredictor<Tab, T, N> predictor_;
    X guess_{};
};

} // namespace odelith::detail
