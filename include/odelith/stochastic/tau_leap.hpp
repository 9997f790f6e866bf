#pragma once

#include <odelith/methods/flow_changes.hpp>
#include <odelith/stochastic/counts.hpp>
#include <odelith/stochastic/gillespie.hpp>
#include <odelith/stochastic/process.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace odelith {
namespace detail {

/// Poisson leaps, whose length is chosen as by Cao, Gillespie and Petzold (2006). The rates are
/// those at the expected middle of a leap, which removes the first-order error of the mean.
///
/// A flow that changes a small compartment is critical: a leap ends at its next event. Where leaps
/// would hold only a few events, exact ones are taken.
template <class M>
class LeapSampler {
    using State = StateOf<M>;
    using Finder = CompartmentFinder<State>;
    using X = Flat<State>;

  public:
    template <class Method, class Stepping>
    LeapSampler(const StochasticProblem<M>& problem, const Method& method, const Stepping& stepping)
        : exact_(problem, method, stepping), random_{PairStream<false>(mix(stream_of(problem), 0))},
          epsilon_(method.epsilon), middle_(problem.initial) {}

    void restart(const Process<M>& process, const Sample<State>& at) {
        exact_.restart(process, at);
        last_exact_step_ = 0;
    }

    Failure move(const Process<M>& process, StateJump<State>& jump, double until) {
        const auto& [t, x] = jump.from;
        has_leapt_ = false;
        if (process.work.steps >= last_exact_step_) {
            const Moments moments = moments_at(process, t, x);
            if (!moments.rates.is_good()) {
                return process.explain(t, x);
            }
            const double length = longest_leap(process, t, x, moments);
            const double events = length * moments.rates.total;
            if (events >= fewest_events &&
                moments.rates.total >= fewest_events * moments.critical) {
                return leap(process, jump, moments, length);
            }
            last_exact_step_ = process.work.steps + 50;
        }
        return exact_.move(process, jump, until, last_exact_step_);
    }

    /// Takes the last move again, to a time within it.
    void shorten(const Process<M>& process, StateJump<State>& jump, double t) {
        jump.to.x = jump.from.x;
        if (has_leapt_) {
            const Moments moments = moments_at(process, jump.from.t, jump.from.x);
            for (int tries = 0; tries < 1000; ++tries) {
                if (try_leap(process, jump, moments, t, false)) {
                    return;
                }
            }
            jump.to.x =
                jump.from.x; // only for rates that are not finite, which the next move reports
        }
    }

  private:
    static constexpr double fewest_events = 10;
    static constexpr double smallest_count = 10; ///< Of a compartment that is leapt over.

    /// For each compartment and unit of time, from the flows that are not critical.
    struct Moments {
        X drift;
        X variance;
        X outflow;
        RateSum<double> rates{};
        double critical = 0; ///< The sum of the rates of those that are.
    };

    /// `count(compartment)` is its size at the start of the leap.
    template <class From, class To, class Count>
    static bool is_critical(const From& from, const To& to, const Count& count) {
        bool critical = false;
        for_each_change(from, to, [&](const double* compartment, double net) {
            critical = critical || count(compartment) < smallest_count * std::abs(net);
        });
        return critical;
    }

    static double own_count(const double* compartment) { return *compartment; }

    Moments moments_at(const Process<M>& process, double t, const State& x) {
        const X zeros = X::zeros(scalar_count(x));
        Moments moments{zeros, zeros, zeros};
        const Finder finder(x);
        ++process.work.evaluations;
        process.for_each_flow(
            t, x, [&](const FlowName& name, const auto& from, const auto& to, double rate) {
                moments.rates.add(from, rate);
                if (is_critical(from, to, own_count)) {
                    moments.critical += rate;
                    return;
                }
                for_each_change(from, to, [&](const double* compartment, double net) {
                    const std::size_t i = index_in(finder, name, compartment);
                    moments.drift[i] += net * rate;
                    moments.variance[i] += net * net * rate;
                    moments.outflow[i] -= net < 0 ? net * rate : 0;
                });
            });
        return moments;
    }

    double longest_leap(const Process<M>& process, double t, const State& x,
                        const Moments& moments) {
        double length = process.end - t;
        walk<double>(x, 0, Unnamed{}, [&](double count, std::size_t i, Unnamed) {
            // Halved, as a rate may be the product of two counts. The bound on the outflow keeps a
            // steady state stable, where there is no drift.
            const double change = max(epsilon_ * count / 2, 1.0);
            length =
                std::min({length, change / std::abs(moments.drift[i]),
                          change * change / moments.variance[i], 2 * change / moments.outflow[i]});
        });
        TimeWatch<M>& time = exact_.time();
        time.follow(process, t, x);
        if (time.reads_time()) {
            length = time.longest_panel(process, t, x, length);
            while (
                length * moments.rates.total >= fewest_events &&
                !(is_steady(process, t, length, x) && is_steady(process, t, 0.447 * length, x))) {
                length /= 2;
            }
        }
        return t + length > t ? length : 0;
    }

    /// Whether each rate is nearly the same after this time.
    bool is_steady(const Process<M>& process, double t, double length, const State& x) {
        rates_.clear();
        process.for_each_flow(t, x, [&](const FlowName&, const auto&, const auto&, double rate) {
            rates_.push_back(rate);
        });
        std::size_t k = 0;
        bool steady = true;
        process.for_each_flow(
            t + length, x, [&](const FlowName&, const auto&, const auto&, double rate) {
                const double before = k < rates_.size() ? rates_[k] : infinite_value;
                steady = steady && before < infinite_value &&
                         std::abs(rate - before) <= epsilon_ * max(before, 0.01 / length);
                ++k;
            });
        process.work.evaluations += 2;
        return steady && k == rates_.size();
    }

    Failure leap(const Process<M>& process, StateJump<State>& jump, const Moments& moments,
                 double length) {
        const double t = jump.from.t;
        if (process.work.steps >= process.step_limit) {
            return process.runaway(t, jump.from.x);
        }
        const double last =
            process.output_time > t ? min(process.output_time, process.end) : process.end;
        const double critical_event = t - (odelith::log(random_.next()) / moments.critical);
        double end = std::min({length >= last - t ? last : t + length, last, critical_event});
        while (!try_leap(process, jump, moments, end, end == critical_event)) {
            ++process.work.rejected;
            end = t + ((end - t) * 0.4);
        }
        ++process.work.steps;
        has_leapt_ = true;
        return process.check_growth(jump);
    }

    /// False if a count would fall below 0.
    bool try_leap(const Process<M>& process, StateJump<State>& jump, const Moments& moments,
                  double end, bool ends_in_event) {
        const double t = jump.from.t;
        const double h = end - t;
        const X start = flatten(jump.from.x);
        set_each(middle_, [&](std::size_t i) { return start[i] + (h / 2 * moments.drift[i]); });
        jump.to.t = end;
        jump.to.x = jump.from.x;
        const Finder finder(middle_, jump.to.x);
        bool good = true;
        ++process.work.evaluations;
        process.for_each_flow(
            t + (h / 2), middle_,
            [&](const FlowName& name, const auto& from, const auto& to, double rate) {
                const auto count = [&](const double* each) {
                    return start[index_in(finder, name, each)];
                };
                if (!is_critical(from, to, count)) {
                    good = good && (is_finite(rate) || h == 0);
                    transfer(finder, name, from, to,
                             poisson(random_.next(), rate > 0 ? h * rate : 0));
                }
            });
        if (ends_in_event) {
            fire_critical(process, jump, random_.next() * moments.critical);
        }
        walk<double>(jump.to.x, 0, Unnamed{},
                     [&](double count, std::size_t /*i*/, Unnamed) { good = good && count >= 0; });
        return good;
    }

    static void fire_critical(const Process<M>& process, StateJump<State>& jump, double target) {
        const Finder finder(jump.from.x, jump.to.x);
        process.for_each_flow(
            jump.from.t, jump.from.x,
            [&](const FlowName& name, const auto& from, const auto& to, double rate) {
                if (target >= 0 && is_critical(from, to, own_count)) {
                    target -= rate;
                    transfer(finder, name, from, to, target < 0 ? 1.0 : 0.0);
                }
            });
    }

    DirectSampler<M> exact_;
    Uniforms random_;
    double epsilon_;
    State middle_;
    std::vector<double> rates_;
    std::size_t last_exact_step_ = 0;
    bool has_leapt_ = false;
};

} // namespace detail

/// Many events of a stochastic problem at a time, for large counts. No count falls below 0.
struct TauLeap : detail::StochasticMethod {
    static constexpr bool is_adaptive = true;

    template <class M>
    using Sampler = detail::LeapSampler<M>;

    /// `change` is the share by which a rate may change within one leap.
    constexpr explicit TauLeap(double change = 0.03) : epsilon(change) {}

    // NOLINTNEXTLINE(bugprone-derived-method-shadowing-base-method)
    [[nodiscard]] detail::Failure check() const {
        return epsilon > 0 && epsilon <= 0.5
                   ? detail::Failure()
                   : detail::fail(ErrorCode::invalid_input,
                                  "the epsilon of TauLeap is {}, but it must lie in (0, 0.5]",
                                  epsilon);
    }

    double epsilon;
};

} // namespace odelith
