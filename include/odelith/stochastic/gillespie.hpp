#pragma once

#include <odelith/stochastic/hazard.hpp>
#include <odelith/stochastic/process.hpp>
#include <odelith/stochastic/random_streams.hpp>
#include <odelith/stochastic/rates.hpp>
#include <odelith/stochastic/time_watch.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <type_traits>
#include <vector>

namespace odelith {
namespace detail {

/// The direct method of Gillespie (1977). Each event takes an exponential number for its time and
/// a uniform one for its flow.
template <class M>
class DirectSampler {
    using State = StateOf<M>;

  public:
    template <class Method, class Stepping>
    DirectSampler(const StochasticProblem<M>& problem, const Method& /*method*/,
                  const Stepping& /*stepping*/)
        : random_(stream_of(problem)), time_(problem.span) {}

    void restart(const Process<M>& process, const Sample<State>& at) {
        time_.restart(process, at.t, at.x);
        origin_ = at.t;
        elapsed_ = 0;
    }

    /// It passes over no event that would bring the count of steps to `last_step`.
    Failure move(const Process<M>& process, StateJump<State>& jump, double until,
                 std::size_t last_step = std::numeric_limits<std::size_t>::max()) {
        if (jump.from.t != origin_ + elapsed_) { // after a leap
            origin_ = jump.from.t;
            elapsed_ = 0;
        }
        time_.follow(process, jump.from.t, jump.from.x);
        const double length = process.end - origin_;
        auto [next, rates, draw] = skip_events(
            process, jump.from,
            time_.never_reads_time() ? std::min(until - origin_, length) : -infinite_value,
            std::min(last_step - 1, process.step_limit) - process.work.steps);
        const State& x = jump.from.x;
        if (!rates.is_good()) {
            return process.explain(jump.from.t, x);
        }
        if (time_.reads_time()) {
            const auto rates_at = [&](double s) {
                ++process.work.evaluations;
                return process.rates(origin_ + s, x);
            };
            const auto panel_at = [&](double s, double wanted) {
                return time_.longest_panel(process, origin_ + s, x, wanted);
            };
            next = wait_for_event(rates_at, panel_at, elapsed_, length, draw.wait, rates.total);
            if (rates = rates_at(next); !rates.is_good()) {
                return process.explain(origin_ + next, x);
            }
        }
        if (!(next < length)) {
            jump.to.t = process.end;
            jump.to.x = x;
            return {};
        }
        const double t = std::min(origin_ + next, process.end);
        if (process.work.steps >= process.step_limit) {
            return process.runaway(t, x);
        }
        ++process.work.steps;
        elapsed_ = next;
        jump.to.t = t;
        fire(jump.to.x, process.model, process.window.confine(t), x, process.parameters,
             draw.share * rates.total);
        return {};
    }

    [[nodiscard]] TimeWatch<M>& time() { return time_; }

  private:
    /// A small state stays in registers. In a large one, only the flow that fires is touched.
    static constexpr bool is_small = !NeedsBuffers<M, double> && field_count<State> <= 8;

    /// The next event, if the rates do not change with time.
    struct NextEvent {
        double elapsed = 0;
        RateSum<double> rates;
        EventDraw<double> draw{};
    };

    /// Takes the events before `last` has elapsed, `most` at most, and returns the first that is
    /// left.
    NextEvent skip_events(const Process<M>& process, Sample<State>& here, double last,
                          std::size_t most) {
        return inline_all<double>([&] {
            using Parameters =
                std::conditional_t<is_small, const ParametersOf<M>, const ParametersOf<M>&>;
            std::conditional_t<is_small, State, State&> x = here.x;
            Parameters p = process.parameters;
            const double start = process.window.confine(here.t);
            double t = elapsed_;
            for (std::size_t events = 0;; ++events) {
                const auto [wait, share] = random_.next();
                const RateSum<double> rates = sum_and_keep_rates(process.model, start, x, p);
                const double next = t + rates.time_for(wait);
                if (!(next < last) || !rates.is_good() || events == most) [[unlikely]] {
                    elapsed_ = t;
                    here.t = std::min(origin_ + t, process.end);
                    if constexpr (is_small) {
                        here.x = x;
                    }
                    process.work.steps += events;
                    process.work.evaluations += events + 1;
                    return NextEvent{next, rates, {wait, share}};
                }
                fire_in_place(process.model, start, x, p, share * rates.total);
                t = next;
            }
        });
    }

    /// A large state keeps the running sums, among which the flow that fires is then found.
    RateSum<double> sum_and_keep_rates(const M& model, double t, const State& x,
                                       const ParametersOf<M>& p) {
        if constexpr (is_small) {
            return total_rate(model, t, x, p);
        } else {
            RateSum<double> sum;
            std::size_t count = 0;
            double* const sums = running_sums_.data();
            const std::size_t room = running_sums_.size();
            for_each_flow(model, t, x, p,
                          [&](const FlowName&, const auto& from, const auto&, double rate) {
                              sum.add(from, rate);
                              if (count < room) {
                                  sums[count] = sum.total;
                              }
                              ++count;
                          });
            flow_count_ = count;
            return sum;
        }
    }

    void fire_in_place(const M& model, double t, State& x, const ParametersOf<M>& p,
                       double target) {
        if constexpr (is_small) {
            const State before = x;
            fire(x, model, t, before, p, target);
        } else if (flow_count_ > running_sums_.size()) [[unlikely]] {
            fire_and_grow(model, t, x, p, target);
        } else {
            const double* const sums = running_sums_.data();
            const auto chosen =
                static_cast<std::size_t>(std::upper_bound(sums, sums + flow_count_, target) - sums);
            // The amounts are not used, so the compiler drops them. Those after the chosen flow
            // would see the new state, which is one that does occur.
            const CompartmentFinder<State> finder(x, x);
            std::size_t count = 0;
            for_each_flow(model, t, x, p,
                          [&](const FlowName& name, const auto& from, const auto& to, double) {
                              if (count++ == chosen) [[unlikely]] {
                                  transfer(finder, name, from, to, 1.0);
                              }
                          });
        }
    }

    [[gnu::noinline]] void fire_and_grow(const M& model, double t, State& x,
                                         const ParametersOf<M>& p, double target) {
        const std::vector<State> before(1, x); // it may not fit on the stack
        fire(x, model, t, before[0], p, target);
        running_sums_.resize(2 * flow_count_);
    }

    PairStream<true> random_;
    TimeWatch<M> time_;
    /// Waits are added up from the origin, since a late start would round short ones away.
    double origin_ = 0;
    double elapsed_ = 0;
    std::vector<double> running_sums_;
    std::size_t flow_count_ = 0;
};

} // namespace detail

/// Every event of a stochastic problem, at its exact time.
struct Gillespie : detail::StochasticMethod {
    static constexpr bool runs_on_lanes = true;
    static constexpr bool is_adaptive = true;

    template <class M>
    using Sampler = detail::DirectSampler<M>;
};

template <>
struct detail::DefaultMethodFor<detail::StochasticEquation> {
    using Type = Gillespie;
};

} // namespace odelith
