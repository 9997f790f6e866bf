#pragma once

#include <odelith/solve/run_checks.hpp>
#include <odelith/stochastic/binomial_chain.hpp>
#include <odelith/stochastic/jump_events.hpp>
#include <odelith/stochastic/process.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <tuple>

namespace odelith::detail {

/// Between jumps the state does not change.
template <bool OnGrid>
struct HeldState {
    static constexpr bool same_for_every_step = true;

    template <class F, std::size_t N>
    Vector<double, N> operator()(F& /*f*/, const Point<double, N>& from, const Point<double, N>& to,
                                 double t) const {
        return OnGrid && ends_step(t, from.t, to.t) ? to.x : from.x;
    }
};

/// Takes a stochastic method's sampler over one segment.
template <class P, class Method, class Stepping, class... Options>
class JumpStepping {
    using M = typename P::Model;
    using State = typename P::State;
    using Sampler = typename Method::template Sampler<M>;
    using Ends = StepEnds<double, dimension<P>>;
    static constexpr bool on_grid = std::same_as<Stepping, Step>;

    static_assert(!has_option<OptionKind::step_bounds, Options...> &&
                      !has_option<OptionKind::step_control, Options...>,
                  "odelith: a stochastic method takes neither StepBounds nor step_control");

  public:
    JumpStepping(const P& problem, const Method& method, const Stepping& stepping,
                 const std::tuple<Options...>& options)
        : sampler_(problem, method, stepping), refusal_(method.check()),
          limit_(step_limit(options)) {
        jump_.from.x = jump_.to.x = problem.initial;
    }

    static std::size_t step_limit(const std::tuple<Options...>& options) {
        return option_or(options, Limits{})
            .steps.value_or(on_grid ? fixed_step_limit : stochastic_step_limit);
    }

    static Failure check([[maybe_unused]] const P& problem, const Stepping& stepping,
                         [[maybe_unused]] const std::tuple<Options...>& options) {
        if constexpr (on_grid) {
            return check_step(problem.span, stepping, step_limit(options));
        } else {
            if constexpr (std::same_as<Stepping, Tolerance>) {
                if (stepping.relative == Tolerance{}.relative &&
                    stepping.absolute == Tolerance{}.absolute) {
                    return {};
                }
            }
            return fail(ErrorCode::invalid_input,
                        "a stochastic method takes no tolerance: Gillespie is exact, and "
                        "TauLeap{{epsilon}} sets the accuracy of leaps");
        }
    }

    [[nodiscard]] std::size_t fewest_steps(const Span<double>& /*span*/) const { return 0; }

    /// A runaway must meet the limit before it has taken all memory.
    void keep_every_step(const std::tuple<Options...>& options) {
        if (!on_grid && !option_or(options, Limits{}).steps) {
            constexpr std::size_t most_scalars = 50'000'000;
            limit_ = std::min(limit_, most_scalars / (scalar_count(jump_.to.x) + 1));
        }
    }

    /// A leap cannot be interpolated.
    void end_a_step_at(double t) { output_time_ = t; }

    template <class F>
    Failure begin_segment(F& f, const PointOf<State>& start, double end) {
        end_ = end;
        assign(jump_.from, start);
        sampler_.restart(process(f), jump_.from);
        return refusal_;
    }

    static Failure check_state(const P& problem, double t, const State& x) {
        return check_counts(problem.model, t, x, problem.parameters);
    }

    /// Jumps until the segment ends, the rates are unfit or `visit(f, step)` returns false.
    template <class F, class Context, class Until, class Visit>
    Failure advance(F& f, const Context& /*context*/, Ends& step,
                    [[maybe_unused]] const Until& unvisited_until, Visit visit) {
        double until = -infinite_value;
        if constexpr (!std::same_as<Until, EveryStep>) {
            until = unvisited_until;
        }
        while (step.to.t != end_) {
            assign(jump_.from, step.to);
            Failure failure = sampler_.move(process(f), jump_, until);
            step.from = to_point(jump_.from);
            step.to = failure ? step.from : to_point(jump_.to);
            if (failure || !visit(f, step)) {
                return failure;
            }
        }
        return {};
    }

    template <class F>
    HeldState<on_grid> interpolant(F& /*f*/, const Ends& /*step*/) const {
        return {};
    }

    /// To hold the state at an event would lose the jumps of that part of a leap.
    template <class F>
    auto event_interpolant([[maybe_unused]] F& f, [[maybe_unused]] const Ends& step) {
        if constexpr (requires { &Sampler::shorten; }) {
            return [this](F& own_f, const PointOf<State>& /*from*/, const PointOf<State>& /*to*/,
                          double t) {
                sampler_.shorten(process(own_f), jump_, t);
                return flatten(jump_.to.x);
            };
        } else {
            return interpolant(f, step);
        }
    }

  private:
    template <class F>
    Process<M> process(F& f) const {
        return {f.model(), f.parameters(), f.window(), end_, output_time_, limit_, f.work()};
    }

    Sampler sampler_;
    StateJump<State> jump_{};
    Failure refusal_;
    std::size_t limit_;
    double end_ = 0;
    double output_time_ = infinite_value;
};

template <>
struct DriverParts<StochasticEquation> {
    static constexpr bool state_jumps = true;
    static constexpr bool derives_state = false;

    template <class P, class Method, class Stepping, class... Options>
    using Steps = JumpStepping<P, Method, Stepping, Options...>;

    template <class P, class... Options>
    using Events = JumpEventDetector<P, Options...>;
};

} // namespace odelith::detail
