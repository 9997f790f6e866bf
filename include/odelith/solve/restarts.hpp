#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/system.hpp>
#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/interventions.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/solve/schedule.hpp>

#include <cstddef>
#include <utility>

namespace odelith::detail {

/// The part of a `Driver` that carries on from a state which no step has given: after an action, a
/// user's change, or a solution of the algebraic equations.
template <class Driver>
class DriverRestarts {
    using Problem = typename Driver::Problem;
    using T = typename Driver::T;
    using State = typename Driver::State;
    using Parameters = typename Driver::Parameters;
    using F = typename Driver::F;
    using Parts = typename Driver::Parts;

    static constexpr bool has_mass = Driver::has_mass;
    static constexpr bool solves_for_start = Driver::solves_for_start;

  public:
    constexpr explicit DriverRestarts(Driver& run) : run_(run) {}

    /// After a start or a restart, solves the algebraic equations. Unless a value is as it was
    /// `before`, the user gave it, and is told if it changes.
    constexpr void make_consistent([[maybe_unused]] const Flat<State>* before = nullptr) {
        PointOf<State> found = run_.here();
        if (solve_for_start(found)) {
            if constexpr (has_mass) {
                run_.consistency_.compare(run_.problem_, before, run_.here().x, found,
                                          run_.warnings_);
            }
            run_.step_.from = run_.step_.to = found;
        }
    }

    /// Whether a state that did not come from the method may be carried on from.
    constexpr Failure check_new_state(const T& t, const State& x) const {
        if (Failure failure = check_sizes(x, run_.problem_.initial, "the new state")) {
            return failure;
        }
        if (Failure failure = check_finite(x, "the new value of {} is {}, but it must be finite")) {
            return failure;
        }
        if constexpr (Parts::state_jumps) {
            return run_.stepping_.check_state(run_.problem_, t, x);
        } else {
            return run_.check_sign({.t = t, .x = flatten(x)}, "it was set so");
        }
    }

    constexpr Failure check_new_parameters(const Parameters& p) const {
        Failure failure = check_sizes(p, run_.parameters_, "the new parameters");
        return failure ? failure : check_parameters(p);
    }

    /// Does what is due at this time. True if the state has jumped.
    constexpr bool apply_actions() {
        const T t = run_.here().t;
        auto x = unflatten(run_.here().x, run_.problem_.initial);
        Parameters p = run_.parameters_;
        bool acted = run_.events_.interrupted();
        const bool ends = run_.events_.act(run_.options_, t, x, p, run_.warnings_);
        for_each_option<OptionKind::action>(
            run_.options_, [&](std::size_t /*index*/, const auto& action) {
                for (std::size_t due = count_at(action.times, run_.span(), t); due > 0; --due) {
                    call_action(action.act, t, x, p, run_.warnings_);
                    acted = true;
                }
            });
        run_.actions_due_ = false;
        if constexpr (solves_for_start) {
            if (!acted) {
                return follow_constraints();
            }
        }
        const PointOf<State> before = run_.here();
        const PointOf<State> after{.t = t, .x = flatten(x)};
        if (!acted || !run_.keep(after_action(t, check_new_state(t, x))) ||
            !run_.keep(after_action(t, check_new_parameters(p)))) {
            return false;
        }
        if (HasMemory<Problem> && after.x != before.x) {
            run_.abandon(fail(
                ErrorCode::unsupported,
                "the action at t = {:.13g} changes the state of a fractional problem, which is not "
                "defined, since the whole past decides that state; change its parameters instead",
                to_double(t)));
            return false;
        }
        // An event may end the run just because the equations have no solution beyond it.
        [[maybe_unused]] const bool needs_start =
            solves_for_start &&
            (!ends || after.x != before.x || flatten(p) != flatten(run_.parameters_));
        run_.restart(after, p);
        if constexpr (solves_for_start) {
            if (needs_start) {
                make_consistent(&before.x);
            }
            if (!run_.keep(after_action(t, run_.failure_))) {
                run_.step_.from = run_.step_.to = before;
            }
        }
        run_.step_.from = before;
        run_.ended_ = ends;
        return run_.here().x != before.x;
    }

  private:
    /// With `rhs` as it is in the segment that starts there.
    bool solve_for_start(PointOf<State>& point) {
        run_.window_ = run_.schedule().window(run_.schedule().segment_from(point.t));
        F f = run_.system();
        if constexpr (Parts::derives_state) {
            [[maybe_unused]] const auto scope = run_.use_workspace();
            run_.keep(run_.stepping_.derive_state(f, point, run_.warnings_));
        } else if (run_.keep(run_.consistency_.restart(f, run_.problem_, point)) &&
                   Driver::non_negative) {
            const PointOf<State> found = std::exchange(point, {point.t, floored(point.x)});
            if (run_.consistency_.differs(found.x, point.x)) {
                run_.keep(run_.check_sign(found, "the algebraic equations make it so"));
            }
        }
        run_.finish_with(f);
        return !run_.failure_;
    }

    /// At a stop where nothing acts. True if an algebraic unknown jumps there.
    bool follow_constraints() {
        const PointOf<State> before = run_.here();
        PointOf<State> after = before;
        if (before.t == run_.span().end || !solve_for_start(after)) {
            return false;
        }
        bool jumps = before.x != after.x;
        if constexpr (has_mass) {
            jumps = run_.consistency_.differs(before.x, after.x);
        }
        if (jumps) {
            run_.restart(after, Parameters(run_.parameters_));
            run_.step_.from = before;
        }
        run_.step_.to = after;
        return jumps;
    }

    static constexpr Failure after_action(const T& t, const Failure& failure) {
        return failure
                   ? in_context(failure.error(), "after the action at t = {:.13g}, ", to_double(t))
                   : Failure();
    }

    Driver& run_;
};

} // namespace odelith::detail
