#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/runge_kutta/implicit_layout.hpp>
#include <odelith/methods/runge_kutta/stage_predictor.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>
#include <odelith/methods/splitting/part_system.hpp>
#include <odelith/methods/stiff/diagonal_stage_solver.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <concepts>
#include <cstddef>

namespace odelith::detail {

/// Whether a later stage, the step or its error estimate takes the slope of this stage.
template <class Tab>
constexpr bool uses_slope(const Tab& tableau, std::size_t stage) {
    bool used = !tableau.b[stage].is_zero() || !tableau.embedded[stage].is_zero();
    for (std::size_t i = stage + 1; i < Tab::stages; ++i) {
        used = used || !tableau.a[i][stage].is_zero();
    }
    return used;
}

/// The stages of an implicit-explicit pair. `f` is the model `M`, and `g` its first part.
template <const auto& Im, const auto& Ex, class Jacobian, class M, class T>
class ImexStages {
    static constexpr std::size_t size = field_count<StateOf<M, T>>;
    using X = Vector<T, size>;
    using Start = Point<T, size>;

    /// The last stage that is implicit.
    static constexpr std::size_t last = implicit_range<Im>.last - 1;
    static constexpr auto rest_of_step = gaps(step_weights<Ex>, stage_weights<Ex, last>);
    static constexpr FactorSlots<Im.stages> slots{[] {
        std::array<DerivedWeight, Im.stages> diagonal{};
        for (std::size_t i = 0; i < Im.stages; ++i) {
            diagonal[i].value = Im.a[i][i].template as<long double>();
        }
        return diagonal;
    }()};

  public:
    [[nodiscard]] auto& jacobian() { return solver_.jacobian(); }
    [[nodiscard]] const auto& jacobian() const { return solver_.jacobian(); }

    void restart_guesses(std::size_t count) { predictor_.restart(count); }

    /// The slopes of the two parts at the step's start.
    void begin(const X& stiff, const X& mild) {
        stiff_[0] = stiff;
        mild_[0] = mild;
    }

    /// Takes the stages from `I` on. False if one stays unsolved.
    template <std::size_t I = 0, class F, class G, class Goal>
    bool take(F& f, G& g, const Start& from, const T& h, const Goal& goal) {
        if constexpr (I == Im.stages) {
            return true;
        } else if constexpr (I == 0 && Im.a[0][0].is_zero()) {
            return take<1>(f, g, from, h, goal);
        } else {
            X x = add_weighted<stage_weights<Ex, I>>(from.x, h, mild_);
            if constexpr (I > 0) {
                x = add_weighted<part_of_row<Im, I, 0, I>>(x, h, stiff_);
            }
            const T t = from.t + (h * weight<nodes<Im>, I, T>());
            if constexpr (!Im.a[I][I].is_zero()) {
                if (!solve_stage<I>(g, from, {t, x}, h, goal)) {
                    return false;
                }
                x = reached_;
            } else if constexpr (uses_slope(Im, I)) {
                stiff_[I] = g(t, x);
            }
            if constexpr (uses_slope(Ex, I)) {
                mild_[I] = part_slope<1>(f, T(from.t + (h * weight<nodes<Ex>, I, T>())), x);
            }
            return take<I + 1>(f, g, from, h, goal);
        }
    }

    /// The state of the last stage that was solved, or that stayed unsolved.
    [[nodiscard]] const X& reached() const { return reached_; }

    [[nodiscard]] X end_of_step([[maybe_unused]] const X& x, const T& h) const {
        if constexpr (end_stage(Im) == last) { // with no large terms that cancel
            return add_weighted<rest_of_step>(reached_, h, mild_);
        } else {
            return add_weighted<step_weights<Ex>>(add_weighted<step_weights<Im>>(x, h, stiff_), h,
                                                  mild_);
        }
    }

    [[nodiscard]] X error(const T& h) const {
        return add_weighted<embedded_gap<Ex>>(weighted_sum<embedded_gap<Im>>(h, stiff_), h, mild_);
    }

    /// (I / (gamma h) - J)^-1 b, where gamma is the last diagonal and J the first part's Jacobian.
    [[nodiscard]] X solve(const X& b) const { return solver_.factors(slots.of[last]).solve(b); }
    static T gamma() { return weight<stage_weights<Im, last>, last, T>(); }

  private:
    template <std::size_t I, class G, class Goal>
    bool solve_stage(G& g, const Start& from, const Start& known, const T& h, const Goal& goal) {
        constexpr bool predicts = !std::same_as<Goal, ToRounding>;
        // Nothing would catch a long fixed step that a bold guess had led to another solution.
        if constexpr (predicts) {
            reached_ = predictor_.template guess<I>(from.x, h);
        } else if constexpr (I == implicit_range<Im>.first) {
            reached_ = from.x;
        }
        const SolvedStage<T, size> solved =
            solver_.solve(g, known.t, known.x, T(h * weight<stage_weights<Im, I>, I, T>()),
                          reached_, goal, slots.of[I]);
        stiff_[I] = solved.slope;
        reached_ = solved.x;
        if constexpr (predicts) {
            if (solved.converged) {
                predictor_.template learn<I>(from.x, solved.x, h);
            } else {
                predictor_.restart(from.x.size());
            }
        }
        return solved.converged;
    }

    DiagonalStageSolver<Jacobian, T, size, TapeFor<Jacobian, System<PartModel<M, 0>, T>>,
                        slots.count>
        solver_;
    StagePredictor<Im, T, size> predictor_;
    std::array<X, Im.stages> stiff_{};
    std::array<X, Im.stages> mild_{};
    X reached_{};
};

} // namespace odelith::detail
