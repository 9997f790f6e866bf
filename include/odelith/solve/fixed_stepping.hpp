#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/reduced_system.hpp>
#include <odelith/methods/multistep/stepper.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/runge_kutta/runge_kutta.hpp>
#include <odelith/platform/register.hpp>
#include <odelith/solve/diagnosis.hpp>
#include <odelith/solve/grid.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/solve/sign_check.hpp>
#include <odelith/solve/stability_check.hpp>
#include <odelith/solve/step.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// Takes a stepper over the grid of one segment: a stretch in which the problem does not change.
template <class P, class Method>
class FixedStepping {
    using T = typename P::Scalar;
    static constexpr std::size_t size = dimension<P>;
    using Stepper = typename StepperFor<typename P::Model>::template Fixed<
        Method, decltype(make_stepper(std::declval<const Method&>(), std::declval<For<P>>()))>;

  public:
    template <class Options>
    constexpr FixedStepping(const P& problem, const Method& method, const Step& step,
                            const Options& /*options*/)
        : stepper_(make_stepper(method, For<P>{problem})), method_(method), span_(problem.span),
          step_(step) {
        if constexpr (HasOrders<P>) {
            for (const T& order : flatten(problem.orders)) {
                lowest_order_ = min(lowest_order_, order);
            }
        }
    }

    template <class Options>
    static constexpr Failure check(const P& problem, const Step& step, const Options& options) {
        return check_step(problem.span, step,
                          option_or(options, Limits{})
                              .steps.value_or(quadratic ? quadratic_step_limit : fixed_step_limit));
    }

    [[nodiscard]] constexpr std::size_t fewest_steps(const Span<T>& span) const {
        return Grid<T>(span, step_).steps;
    }

    template <class F>
    constexpr Failure begin_segment(F& /*f*/, const Point<T, size>& start, const T& end) {
        start_ = start;
        negative_level_ = HasMemory<P> ? no_level<T>() : negative_level(start.x);
        grid_ = Grid<T>({start.t, end}, step_);
        if (check_interval_ == 0) {
            check_interval_ = checks_stability ? steps_between_checks(fewest_steps(span_)) : never;
            next_check_ = check_interval_;
        }
        next_check_ -= std::exchange(taken_, 0);
        stepper_.restart(grid_.h);
        return {};
    }

    /// Steps until the segment ends, a step fails or `visit(f, step)` returns false. Steps that end
    /// before `unvisited_until` may go unvisited.
    template <class F, class Context, class Until, class Visit>
    constexpr Failure advance(F& f, const Context& context, StepEnds<T, size>& step,
                              [[maybe_unused]] const Until& unvisited_until, Visit visit) {
        Vector<T, size> next{};
        Outcome outcome = Outcome::go_on;
        while (outcome == Outcome::go_on && taken_ < grid_.steps) {
            if (taken_ < grid_.full_steps && stepper_.is_started()) {
                if constexpr (has_unchecked_steps && !std::same_as<Until, EveryStep>) {
                    take_unchecked_steps(f, step, unvisited_until);
                }
                outcome = inline_all<T>([&] { return take_checked_steps(f, step, next, visit); });
            } else {
                next = stepper_.odd_step(f, step.to, grid_.length_of_step(taken_));
                outcome = accept(f, step, next, grid_, taken_, visit);
            }
            if (any_below(step.to.x, negative_level_)) [[unlikely]] {
                negative_level_ = no_level<T>();
                if (!std::is_constant_evaluated()) {
                    check_signs(f, step, context.warnings);
                }
            }
            if (taken_ == next_check_) {
                next_check_ += check_interval_;
                if (!std::is_constant_evaluated()) {
                    check_last_step(f, context, step);
                }
            }
        }
        return outcome == Outcome::failed ? explain(f, step.to, next) : Failure();
    }

    template <class F>
    constexpr auto interpolant(F& f, const StepEnds<T, size>& step) {
        return stepper_.interpolant(f, step.from);
    }

  private:
    static constexpr bool quadratic = requires { requires Stepper::stores_every_step; };
    static constexpr bool skips_steps = requires { requires Stepper::skips_steps; };
    static constexpr bool has_unchecked_steps =
        std::floating_point<T> && !Implicit<Method> &&
        (std::is_trivially_copy_assignable_v<Stepper> || skips_steps) &&
        (std::derived_from<Method, RungeKuttaFamily> ||
         std::derived_from<Method, MultistepFamily> ||
         requires { requires Stepper::takes_unchecked_steps; });

    static constexpr bool has_mass = HasMassMatrix<typename P::Model>;
    /// The test is for the eigenvalues of the Jacobian alone.
    static constexpr bool checks_stability = MayBeUnstable<Method> && !has_mass;

    static constexpr std::size_t never = std::numeric_limits<std::size_t>::max();

    enum class Outcome : std::uint8_t { go_on, paused, failed };

    template <class F>
    void check_signs(F& f, const StepEnds<T, size>& step, Warnings& warnings) const {
        if constexpr (has_mass) {
            // An algebraic unknown has no slope of its own to keep it above 0.
            for (std::size_t i = 0; i < step.to.x.size(); ++i) {
                if (step.to.x[i] < 0 && f.mass().is_algebraic(i)) {
                    return;
                }
            }
            F copy = f;
            check_overshoot<typename P::State>(as_slopes(copy, step.from), start_, step, warnings);
        } else {
            check_overshoot<typename P::State>(f, start_, step, warnings);
        }
    }

    template <class F, class Context>
    [[gnu::noinline]] void check_last_step([[maybe_unused]] const F& f,
                                           [[maybe_unused]] const Context& context,
                                           [[maybe_unused]] const StepEnds<T, size>& step) const {
        if constexpr (checks_stability) {
            const T h = grid_.length_of_step(taken_ - 1);
            bool doubtful = false;
            if constexpr (HasOrders<P>) {
                doubtful = looks_unresolved(f, step.to, fractional_gains(context.problem, h));
            } else {
                doubtful = looks_unresolved(f, step.from, step.to);
            }
            if (doubtful) {
                check_stability(context.problem, method_, f, step, h, context.warnings);
            }
        }
    }

    template <class F, class Visit>
    static constexpr Outcome accept(F& f, StepEnds<T, size>& step, const Vector<T, size>& next,
                                    const Grid<T>& grid, std::size_t& taken, Visit& visit) {
        if (!all_finite(next)) [[unlikely]] {
            return Outcome::failed;
        }
        step.from = step.to;
        step.to = {.t = grid.time(++taken), .x = next};
        ++f.work().steps;
        return visit(f, step) ? Outcome::go_on : Outcome::paused;
    }

    /// Without the widest registers, g++ assigns a long vector by a block move, which is slow to
    /// start and which the next step has to wait for.
    static constexpr void overwrite(Vector<T, size>& x, Vector<T, size>&& next) {
        if constexpr (size > 32 && !on_heap<T, size> && register_bytes < 64) {
#pragma GCC unroll 64
            for (std::size_t i = 0; i < size; ++i) {
                x[i] = next[i];
            }
        } else {
            x = std::move(next);
        }
    }

    /// A stepper that keeps a state of its own need not give the ends of a block's steps, except
    /// for the last two. Returns how many it has taken, and moves `t` on.
    template <class F>
    static constexpr std::size_t
    skip_steps([[maybe_unused]] Stepper& stepper, [[maybe_unused]] F& f,
               [[maybe_unused]] const Grid<T>& grid, [[maybe_unused]] std::size_t taken,
               [[maybe_unused]] std::size_t last, [[maybe_unused]] T& t) {
        if constexpr (skips_steps) {
            if (taken + 2 < last) {
                const auto time = [&](std::size_t k) { return grid.inner_time(taken + k); };
                const std::size_t count = stepper.skip(f, last - taken - 2, grid.h, time);
                t = time(count);
                return count;
            }
        }
        return 0;
    }

    template <class F>
    static constexpr void forget_failure([[maybe_unused]] F& f) {
        if constexpr (F::is_buffered) {
            f.buffers().forget_failure();
        }
    }

    /// Skips all bookkeeping for a block of steps at a time. NaN and infinity outlast every later
    /// step, so one check at a block's end will do; `take_checked_steps` then repeats a failed
    /// block. It stops at a checkpoint only if the last step needs a closer look.
    template <class F>
    constexpr void take_unchecked_steps(F& shared_f, StepEnds<T, size>& step, const T& until) {
        const T room = min((until - grid_.span.start) / grid_.h, static_cast<T>(grid_.full_steps));
        const auto spare = static_cast<std::size_t>(max(room - 2 - (4 * epsilon<T>() * room), 0));
        inline_all<T>([&] {
            Stepper stepper = stepper_;
            F f = shared_f;
            Point<T, size> point = step.to;
            const Grid<T> grid = grid_;
            for (std::size_t taken = taken_; taken < spare;) {
                const std::size_t last = std::min({spare, next_check_, taken + 1024});
                f.work().steps += last - taken;
                Point<T, size> from{};
                while (taken < last) {
                    taken += skip_steps(stepper, f, grid, taken, last, point.t);
                    if (taken + 1 == last) [[unlikely]] {
                        from = {.t = point.t, .x = unpacked(point.x)};
                    }
                    overwrite(point.x, stepper.step(f, point, opaque(grid.h)));
                    point.t = grid.inner_time(++taken);
                }
                point.x = unpacked(point.x);
                if constexpr (std::derived_from<Method, MultistepFamily>) {
                    stepper.unpack();
                }
                if (!all_finite(point.x)) {
                    forget_failure(f);
                    return;
                }
                stepper_ = stepper;
                shared_f = f;
                step = {.from = from, .to = point};
                taken_ = taken;
                if (taken == next_check_) {
                    if (std::is_constant_evaluated() || any_below(point.x, negative_level_) ||
                        looks_unresolved(f, from, point)) {
                        return;
                    }
                    next_check_ += check_interval_;
                }
            }
        });
    }

    /// Full steps, each checked and visited. Like `take_unchecked_steps` it works on local copies,
    /// which the compiler can keep in registers.
    template <class F, class Visit>
    constexpr Outcome take_checked_steps(F& shared_f, StepEnds<T, size>& shared_step,
                                         Vector<T, size>& bad, Visit& visit) {
        constexpr bool copies_stepper = std::is_trivially_copy_assignable_v<Stepper> &&
                                        !requires { requires Stepper::steps_in_place; };
        std::conditional_t<copies_stepper, Stepper, Stepper&> stepper = stepper_;
        F f = shared_f;
        StepEnds<T, size> step = shared_step;
        const Grid<T> grid = grid_;
        std::size_t taken = taken_;
        Outcome outcome = Outcome::go_on;
        const std::size_t last = std::min(grid.full_steps, next_check_);
        while (outcome == Outcome::go_on && taken < last) {
            const Vector<T, size> next = stepper.step(f, step.to, grid.h);
            outcome = accept(f, step, next, grid, taken, visit);
            if (outcome == Outcome::failed) {
                bad = next;
            }
            if (any_below(step.to.x, negative_level_)) [[unlikely]] {
                break;
            }
        }
        if constexpr (copies_stepper) {
            stepper_ = stepper;
        }
        shared_f = f;
        shared_step = step;
        taken_ = taken;
        return outcome;
    }

    template <class F>
    Failure explain(const F& f, const Point<T, size>& from, const Vector<T, size>& result) const {
        if (Failure failure = failure_in(stepper_)) {
            return failure;
        }
        const T h = grid_.length_of_step(taken_);
        const T reach = HasOrders<P> ? odelith::pow(h, lowest_order_) : h;
        if constexpr (has_mass) {
            return fail(ErrorCode::non_finite,
                        "the implicit step of {:.9g} from t = {:.13g} found no solution of its "
                        "equations. Try a shorter step, and check that any algebraic equations "
                        "have a solution there",
                        to_double(magnitude(h)), to_double(from.t));
        } else if constexpr (Implicit<Method>) {
            return explain_unsolved(f, from, h, result);
        }
        return explain_non_finite(f, start_, from, h, reach, result);
    }

    Stepper stepper_;
    Method method_;
    Span<T> span_;
    Step step_;
    T lowest_order_ = 1;
    T negative_level_{}; ///< A segment is checked once, when a compartment is first seen below
                         ///< this.
    Point<T, size> start_{};
    Grid<T> grid_{};
    std::size_t taken_ = 0;
    std::size_t check_interval_ = 0; ///< 0 before the first segment.
    std::size_t next_check_ = 0;     ///< The step of this segment after which stability is checked.
};

} // namespace odelith::detail
