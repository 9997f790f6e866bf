#pragma once

#include <odelith/core/statistics.hpp>
#include <odelith/core/system.hpp>
#include <odelith/methods/traits.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/stochastic/problem.hpp>
#include <odelith/stochastic/rates.hpp>

#include <concepts>
#include <cstddef>

// A sampler is a stochastic method at work. It is made from the problem, the method and the
// stepping, and has
// - `restart(process, at)`, called before the first jump and after the problem has changed;
// - `move(process, jump, until)`, which sets `jump.to`. It may first move `jump.from` on, through
//   jumps before `until`.
namespace odelith::detail {

/// What stochastic methods derive from. Each names its `Sampler<M>`.
struct StochasticMethod : NeedsHistory {
    using Equation = StochasticEquation;

    /// A method with settings hides this by its own.
    [[nodiscard]] static Failure check() { return {}; }
};

template <std::derived_from<StochasticMethod> Method>
struct Requirements<Method> {
    template <class M>
    static constexpr bool check_type() {
        constexpr bool has_flows = HasFlows<M>;
        static_assert(has_flows, "odelith: a stochastic run needs a model with "
                                 "flows(t, x, p, auto& flow), since rhs does not tell the events");
        return has_flows;
    }

    template <class P>
    static constexpr Failure check(const P& /*problem*/) {
        return {};
    }
};

/// Events, or leaps. This many take well under a second for a small model.
inline constexpr std::size_t stochastic_step_limit = 20'000'000;

/// The state stays that of `from` until the time of `to`.
template <class State>
struct StateJump {
    Sample<State> from;
    Sample<State> to;
};

/// One segment of a run, as a sampler sees it.
template <class M>
struct Process {
    using State = StateOf<M>;

    const M& model;
    const ParametersOf<M>& parameters;
    Window<double> window;
    double end = 0;
    double output_time = 0; ///< At which the state is wanted next.
    std::size_t step_limit = 0;
    Statistics& work;

    template <class Visit>
    [[gnu::flatten]] void for_each_flow(double t, const State& x, const Visit& visit) const {
        detail::for_each_flow(model, window.confine(t), x, parameters, visit);
    }

    [[nodiscard]] RateSum<double> rates(double t, const State& x) const {
        return total_rate(model, window.confine(t), x, parameters);
    }

    [[nodiscard]] Failure explain(double t, const State& x) const {
        return explain_rates(model, window.confine(t), x, parameters);
    }

    [[nodiscard, gnu::cold, gnu::noinline]] Failure runaway(double t, const State& x) const {
        return fail(ErrorCode::limit_reached,
                    "the run has reached its limit of {} events at t = {:.13g}, where the flow "
                    "\"{}\" is the most frequent",
                    step_limit, t, busiest_flow(model, window.confine(t), x, parameters))
            .with_remedy({"TauLeap",
                          "If the counts grow without bound, end the run with an event. For large "
                          "counts take TauLeap, keep less with at(times), or raise Limits::steps"});
    }

    /// For a method that moves many individuals at once.
    [[nodiscard]] Failure check_growth(const StateJump<State>& jump) const {
        bool countable = true;
        walk<double>(jump.to.x, 0, Unnamed{}, [&](double count, std::size_t /*i*/, Unnamed) {
            countable = countable && count <= largest_count;
        });
        if (countable) [[likely]] {
            return {};
        }
        return fail(ErrorCode::limit_reached,
                    "a count passes {:g} after t = {:.13g}, where the flow \"{}\" is the most "
                    "frequent. If the counts grow without bound, end the run with an event",
                    largest_count, jump.from.t,
                    busiest_flow(model, window.confine(jump.from.t), jump.from.x, parameters));
    }
};

} // namespace odelith::detail
