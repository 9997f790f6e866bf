#pragma once

#include <odelith/core/system.hpp>
#include <odelith/solve/non_negative.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/sample.hpp>

namespace odelith::detail {

/// The part of a `Driver` that examines each step, if the run has events, signs or constraints to
/// keep.
template <class Driver>
class StepChecks {
    using T = typename Driver::T;
    using State = typename Driver::State;
    using StepEnds = typename Driver::StepEnds;
    using F = typename Driver::F;
    using Parts = typename Driver::Parts;

    static constexpr bool fixed = Driver::fixed;
    static constexpr bool has_mass = Driver::has_mass;
    static constexpr bool non_negative = Driver::non_negative;

  public:
    constexpr explicit StepChecks(Driver& run) : run_(run) {}

    /// Cuts a fresh step short at an event, or takes it back if it fails the run.
    constexpr bool accept(F& f, StepEnds& step) {
        if (stays_on_branch(f, step) && locate_events(f, step) && keeps_index(f, step) &&
            run_.keep(run_.check_sign(step.to))) {
            return true;
        }
        step.to = step.from;
        f.work().steps -= f.work().steps > 0 ? 1U : 0U;
        return false;
    }

  private:
    /// A method with a polynomial for each step has held that to the constraints.
    static constexpr bool checks_branch() {
        if constexpr (has_mass && !fixed) {
            return Driver::Steps::interpolates_by_steps;
        } else {
            return has_mass;
        }
    }

    constexpr bool stays_on_branch([[maybe_unused]] const F& f, [[maybe_unused]] StepEnds& step) {
        if constexpr (checks_branch()) {
            PointOf<State> end = step.to; // an adaptive stepper must go on from its own end
            return run_.keep(run_.consistency_.check_branch(f, step.from, fixed ? step.to : end));
        } else {
            return true;
        }
    }

    /// After the events, since one of them may end the step before a singular point.
    constexpr bool keeps_index([[maybe_unused]] F& f, [[maybe_unused]] const StepEnds& step) {
        if constexpr (has_mass) {
            return run_.keep(run_.consistency_.check_index(f, step.from, step.to));
        } else {
            return true;
        }
    }

    constexpr auto interpolant_for_events(F& f, const StepEnds& step) {
        if constexpr (Parts::state_jumps) {
            return run_.stepping_.event_interpolant(f, step);
        } else {
            return run_.interpolant(f, step);
        }
    }

    constexpr bool locate_events([[maybe_unused]] F& f, [[maybe_unused]] StepEnds& step) {
        if constexpr (Driver::template has<OptionKind::event>) {
            const StepEnds whole = step;
            const auto piece = interpolant_for_events(f, whole);
            const auto interpolated = [&](const T& t) {
                return t == whole.to.t     ? whole.to.x
                       : t == whole.from.t ? whole.from.x
                                           : piece(f, whole.from, whole.to, t);
            };
            const auto state_at = [&](const T& t) {
                if constexpr (has_mass) {
                    const Flat<State> x = run_.consistency_.projected(f, t, interpolated(t));
                    return non_negative && !fixed ? floored(x) : x;
                } else {
                    return interpolated(t);
                }
            };
            // A fixed step is short next to the solution's features, and costly to interpolate.
            if (!run_.keep(run_.events_.search(run_.options_, f, run_.span().start, step, state_at,
                                               fixed ? 1 : 4))) {
                return false;
            }
            if (non_negative && run_.events_.interrupted()) {
                forgive_rounding(step.to.x, whole.from.x - whole.to.x);
            }
        }
        return true;
    }

    Driver& run_;
};

} // namespace odelith::detail
