#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/reduced_system.hpp>
#include <odelith/solve/adaptive_diagnosis.hpp>
#include <odelith/solve/algebraic_control.hpp>
#include <odelith/solve/consistency.hpp>
#include <odelith/solve/first_step.hpp>
#include <odelith/solve/forcing_scan.hpp>
#include <odelith/solve/grid.hpp>
#include <odelith/solve/jump_search.hpp>
#include <odelith/solve/non_negative.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/solve/sensitivity_scale.hpp>
#include <odelith/solve/step_control.hpp>
#include <odelith/solve/step_recovery.hpp>
#include <odelith/solve/tolerance.hpp>

#include <cstddef>
#include <limits>
#include <optional>
#include <tuple>
#include <utility>

namespace odelith::detail {

/// Takes an adaptive stepper over one segment, in steps that meet a tolerance.
template <class P, class Method, class Stepping, class... Options>
class AdaptiveStepping {
    using T = typename P::Scalar;
    using State = typename P::State;
    static constexpr std::size_t size = dimension<P>;
    static constexpr bool keeps_floor = has_option<OptionKind::non_negative, Options...>;
    static constexpr bool safeguarded = has_safeguards<Method>;
    static constexpr bool has_mass = HasMassMatrix<typename P::Model>;
    using F = SystemFor<typename P::Model, T, keeps_floor>;
    using Stepper = typename StepperFor<typename P::Model>::template ToTolerance<
        Method,
        decltype(make_adaptive_stepper(std::declval<const Method&>(), std::declval<For<P>>()))>;
    using Piece =
        decltype(std::declval<Stepper&>().interpolant(std::declval<F&>(), PointOf<State>{}));
    using Control =
        decltype(option_or(std::declval<std::tuple<Options...>>(), step_control(PiControl{}))
                     .control);
    using Recovery = StepRecovery<P, AdaptiveStepping>;
    friend Recovery;
    static constexpr bool proposes =
        !has_option<OptionKind::step_control, Options...> && Proposes<Stepper, F>;
    /// A series has no form for such a step, and a model that has a series has no jump.
    static constexpr bool takes_euler_steps = !Proposes<Stepper, F>;

  public:
    static constexpr bool interpolates_by_steps = Piece::same_for_every_step;

    AdaptiveStepping(const P& problem, const Method& method, const Stepping& tolerance,
                     const std::tuple<Options...>& options)
        : stepper_(make_adaptive_stepper(
              method, For<P>{problem, option_or(options, Limits{}).matrix_rows})),
          tolerance_(tolerance), scale_(error_scale(tolerance, problem.initial)),
          control_(option_or(options, step_control(PiControl{})).control),
          bounds_(option_or(options, StepBounds{})), limit_(step_limit(options)),
          floor_(scale_.absolute.size()), small_values_(problem, tolerance, scale_),
          algebraic_(scale_), scan_(problem.span) {}

    static Failure check(const P& problem, const Stepping& tolerance,
                         [[maybe_unused]] const std::tuple<Options...>& options) {
        if (Failure failure =
                check_tolerance(tolerance, problem.initial, resolution_of<Method>())) {
            return failure;
        }
        if constexpr (has_option<StepBounds::kind, Options...>) {
            const StepBounds& bounds = get_option<StepBounds::kind>(options);
            if (Failure failure = check_bounds(bounds)) {
                return failure;
            }
            if (is_finite(bounds.maximum)) {
                return check_step(problem.span, Step(bounds.maximum), step_limit(options));
            }
        }
        return {};
    }

    [[nodiscard]] std::size_t fewest_steps(const Span<T>& /*span*/) const { return 0; }

    Failure begin_segment(F& f, const PointOf<State>& start, const T& end) {
        stepper_.restart(f, start);
        if (!all_finite(stepper_.slope())) {
            const Failure failure = failure_in(stepper_);
            return failure ? failure : explain_bad_slope(f, start, stepper_.slope());
        }
        small_values_.restart(h_ == 0 ? nullptr : &reached_, start, scale_);
        stale_ = false;
        if constexpr (has_mass) {
            for (std::size_t i = 0; i < start.x.size(); ++i) {
                if (f.mass().is_algebraic(i)) {
                    small_values_.ignore(i);
                }
            }
            algebraic_.measure(f, start);
            algebraic_.apply(f, scale_, small_values_.active());
        }
        if constexpr (requires { stepper_.open_segment(start.t, scale_); }) {
            h_ = stepper_.open_segment(start.t, scale_);
        } else if (h_ == 0 || KeepsHistory<Stepper>) { // which starts again at its lowest order
            auto&& slopes = as_slopes(f, start);
            h_ = h_ == 0 && bounds_.first
                     ? static_cast<T>(*bounds_.first)
                     : first_step(slopes, start, slope_at(slopes, start, stepper_.slope()), end,
                                  scale_, stepper_.error_order());
        } else if (start.t != start_.t) {
            // Events that come ever closer must not be left inside steps far longer than their
            // gaps.
            h_ = min(h_, 100 * magnitude(T(start.t - start_.t)));
        }
        start_ = start;
        end_ = end;
        return {};
    }

    /// Steps until the segment ends, no step will do or `visit(f, step)` returns false.
    template <class Context, class Until, class Visit>
    Failure advance(F& f, const Context& context, StepEnds<T, size>& step,
                    const Until& /*unvisited_until*/, Visit visit) {
        const T sign = direction(Span<T>{start_.t, end_});
        const T longest = longest_step(Span<T>{start_.t, end_}, bounds_);
        while (step.to.t != end_) {
            const PointOf<State>& here = step.to;
            if (f.work().steps + f.work().rejected >= limit_) [[unlikely]] {
                return explain_exhaustion(f, here, T(sign * h_), limit_, remedy_if_stiff());
            }
            if (!tend_constraints(f, step.to)) [[unlikely]] {
                break;
            }
            const T least = shortest_step(here.t, bounds_);
            if constexpr (proposes) {
                ask_stepper(f, here, T(sign * max(least, min(h_, longest))));
            }
            const T length = h_ > least && h_ < longest ? h_ : max(least, min(h_, longest));
            const bool last = sign * (end_ - here.t) <= length;
            const T t = last ? end_ : T(here.t + (sign * length));
            const T h = t - here.t;
            Trial<T, size> trial = attempt(f, here, h);
            PointOf<State> next{.t = t, .x = trial.x};
            if (trial.squared_error <= 1 && passes_checks(f, context, here, next, trial))
                [[likely]] {
                const T factor = factor_after(trial);
                stepper_.accept(f, next);
                // A step cut short by the end of its segment says little about the next.
                h_ = last ? max(h_, sign * h * factor) : T(length * held(factor));
                piece_.reset();
            } else if (!Recovery(*this).recover(f, here, next, trial, length <= least,
                                                context.warnings)) {
                if (failure_ || jump_ahead_) {
                    break;
                }
                continue;
            }
            step.from = std::move(step.to);
            step.to = std::move(next);
            auto&& slopes = as_slopes(f, step.to);
            small_values_.follow(slopes, step, stepper_.slope(), scale_);
            ++f.work().steps;
            if (!visit(f, step)) {
                break;
            }
        }
        reached_ = step.to.x;
        return std::exchange(failure_, {});
    }

    /// If a run with memory has come to a jump of `rhs` in time, the first time beyond it. A new
    /// segment must begin there, since the solution then moves as it does at a start.
    std::optional<T> take_jump() { return std::exchange(jump_ahead_, std::nullopt); }

    decltype(auto) interpolant(F& f, const StepEnds<T, size>& step) {
        if (!piece_) {
            piece_.emplace(stepper_.interpolant(f, step.from));
        }
        if constexpr (keeps_floor) {
            return FlooredPiece<Piece>{*piece_};
        } else {
            return std::as_const(*piece_);
        }
    }

  private:
    static std::size_t step_limit(const std::tuple<Options...>& options) {
        return option_or(options, Limits{}).steps.value_or(adaptive_step_limit);
    }

    /// Null if the method copes with stiffness.
    [[nodiscard]] const RemedyText* remedy_if_stiff() const {
        if constexpr (requires { stepper_.may_switch(); }) {
            return stepper_.may_switch() ? nullptr : &larger_matrices;
        } else {
            return Implicit<Method> ? nullptr : &stiff_methods;
        }
    }

    double factor_for(double squared_error) {
        if constexpr (KeepsHistory<Stepper> && !has_option<OptionKind::step_control, Options...>) {
            return stepper_.factor(squared_error);
        } else {
            return next_factor(control_, squared_error, stepper_.error_order());
        }
    }

    T factor_after(const Trial<T, size>& accepted) {
        return static_cast<T>(proposes ? 1 : factor_for(accepted.squared_error));
    }

    T held(const T& factor) const {
        if constexpr (HoldsSteps<Stepper> && !has_option<OptionKind::step_control, Options...>) {
            return static_cast<T>(stepper_.hold_step(to_double(factor)));
        } else {
            return factor;
        }
    }

    /// False if the run fails here.
    bool tend_constraints([[maybe_unused]] F& f, [[maybe_unused]] PointOf<State>& here) {
        if constexpr (has_mass) {
            // A formula with a history does not step from the last point alone.
            stale_ = algebraic_.prepare(f, here, scale_, !KeepsHistory<Stepper>, stale_) || stale_;
            algebraic_.apply(f, scale_, small_values_.active());
            if (const auto unknown = algebraic_.at_pole()) {
                failure_ = explain_impasse(f, here, *unknown);
                return false;
            }
        }
        return true;
    }

    /// If not, it raises the trial's error.
    bool ends_on_constraints([[maybe_unused]] F& f, [[maybe_unused]] const PointOf<State>& here,
                             [[maybe_unused]] const PointOf<State>& next,
                             [[maybe_unused]] double& squared_error) {
        if constexpr (has_mass) {
            const double hidden =
                f.mass().is_singular() ? f.index_check().hidden_error(f, here, next, scale_) : 0;
            if (hidden > 16 && is_finite(hidden)) {
                squared_error = min(hidden, 1e4);
                return false;
            }
        }
        return true;
    }

    void ask_stepper(F& f, const PointOf<State>& here, const T& guess) {
        if (std::exchange(asks_stepper_, true)) {
            h_ = magnitude(guess) * static_cast<T>(stepper_.propose(f, here, guess, scale_));
        }
    }

    /// For a trial within the tolerance. It may cut `next` off at 0. If it returns false, the trial
    /// has a larger error now, or the next one's length is set, or the run has failed.
    template <class Context>
    bool passes_checks(F& f, const Context& context, const PointOf<State>& here,
                       PointOf<State>& next, Trial<T, size>& trial) {
        if constexpr (requires { stepper_.review(f, here, next.t); }) {
            failure_ = stepper_.review(f, here, next.t);
            if (failure_) {
                return false;
            }
        }
        if (!ends_on_constraints(f, here, next, trial.squared_error)) {
            return false;
        }
        if constexpr (safeguarded) {
            if (const auto t = checked_by_caller(f.model())
                                   ? std::nullopt
                                   : overlooked(f, here, next, output_times_in(context.options))) {
                h_ = magnitude(T(*t - here.t));
                return h_ <= shortest_step(here.t, bounds_);
            }
        }
        if (small_values_.needs_inspection(here.x, next.x) ||
            (keeps_floor && first_negative(next.x) < next.x.size())) [[unlikely]] {
            if (!inspect(f, here, next, trial.squared_error, context.warnings)) {
                return false;
            }
        }
        if constexpr (Implicit<Method> || keeps_floor) {
            small_values_.look_for_hidden_growth(as_slopes(f, next), next, context.problem.span,
                                                 context.warnings);
        }
        return true;
    }

    template <class Times>
    std::optional<T> overlooked(F& f, const PointOf<State>& here, const PointOf<State>& next,
                                const Times& outputs) {
        if constexpr (has_mass) {
            ForcingResponse<F> response(f, here, T(next.t - here.t));
            return scan_.overlooked(response, here, next, scale_, outputs);
        } else {
            return scan_.overlooked(f, here, next, scale_, outputs);
        }
    }

    [[gnu::noinline]] bool inspect(F& system, const PointOf<State>& here, PointOf<State>& next,
                                   double& squared_error, Warnings& warnings) {
        auto&& f = as_slopes(system, here);
        if constexpr (keeps_floor) {
            stale_ = first_negative(next.x) < next.x.size();
            if (const std::size_t i =
                    stale_ ? floor_.cut_off(f, here, next, scale_) : next.x.size();
                i < next.x.size()) {
                failure_ = explain_drained(f, i, next.t);
                return false;
            }
        } else if (const double cut = small_values_.cut_off(f, here, next, scale_); cut > 1) {
            squared_error = cut;
            return false;
        } else {
            stale_ = cut > 0;
        }
        if constexpr (KeepsHistory<Stepper>) {
            stale_ = false;
        }
        small_values_.inspect(f, here, next, warnings);
        return true;
    }

    Trial<T, size> attempt(F& f, const PointOf<State>& here, const T& h) {
        // Mending the slope waits until now, because a restart also drops the dense output.
        if (stale_) [[unlikely]] {
            stale_ = false;
            stepper_.restart(f, here);
        }
        Trial<T, size> trial = stepper_.attempt(f, here, h, scale_);
        if constexpr (keeps_floor) {
            trial.squared_error =
                max(trial.squared_error, Floor<T, size>::squared_shortfall(here, trial.x, scale_));
        }
        return trial;
    }

    Stepper stepper_;
    Stepping tolerance_;
    ErrorScale<T, size> scale_;
    Control control_;
    StepBounds bounds_;
    std::size_t limit_;
    std::optional<Piece> piece_;
    Floor<T, size> floor_;
    SmallValueControlFor<P, safeguarded && !HasMemory<P>> small_values_;
    [[no_unique_address]] IfMassMatrix<P, AlgebraicControl<T, size>> algebraic_;
    ForcingScan<T, size> scan_;
    JumpSearch<T, size> jumps_;
    std::optional<T> jump_ahead_;
    Failure failure_;
    Vector<T, size> reached_{};
    PointOf<State> start_{};
    T end_{};
    T h_{};                              ///< The length to try next; 0 before the first segment.
    bool stale_ = false;                 ///< The last step did not end where the stepper's own did.
    bool asks_stepper_ = !bounds_.first; ///< Not for a first step that was given, or a retry.
};

} // namespace odelith::detail
