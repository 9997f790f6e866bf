#pragma once

#include <odelith/methods/flow_changes.hpp>
#include <odelith/solve/grid.hpp>
#include <odelith/stochastic/counts.hpp>
#include <odelith/stochastic/process.hpp>
#include <odelith/stochastic/random_streams.hpp>
#include <odelith/stochastic/rates.hpp>

#include <cmath>
#include <cstddef>

namespace odelith {
namespace detail {

/// One step of the chain, on reals or on lanes. Each individual leaves its compartment with the
/// chance 1 - exp(-h r), where r is the rate of all its exits, and takes an exit in proportion to
/// that exit's rate. A flow that uses nothing up gives a Poisson count.
template <class M, class T>
class ChainStep {
    using State = StateOf<M, T>;
    using Finder = CompartmentFinder<State>;

  public:
    template <class Like>
    explicit ChainStep(const Like& like)
        : exit_rate_(zeros_like<State>(like)), undecided_(exit_rate_), chance_left_(exit_rate_) {}

    /// The first half of a step. It is to be taken only where the result is good.
    [[gnu::flatten]] RateSum<T> read_rates(const M& model, const T& t, const State& x,
                                           const ParametersOf<M, T>& p) {
        set_each(exit_rate_, [](std::size_t /*i*/) { return T(0); });
        const Finder exits(x, exit_rate_);
        RateSum<T> sum;
        for_each_flow(model, t, x, p,
                      [&](const FlowName& name, const auto& from, const auto& to, const T& rate) {
                          sum.add(from, rate);
                          const Consumed<T> consumed = consumed_by(from, to);
                          if (consumed.count > 1) {
                              sum.unfit = -1;
                          } else if (consumed.count == 1) {
                              exits.counterpart(name, consumed.source) += rate;
                          }
                      });
        return sum;
    }

    /// The exits of a compartment are multinomial, and are drawn as one binomial after another.
    /// Lanes that are not `good` stay as they are.
    template <class Random, class Mask>
    [[gnu::flatten]] void draw(State& next, const M& model, const T& t, const State& x,
                               const ParametersOf<M, T>& p, double h, Random& random,
                               const Mask& good) {
        next = undecided_ = x;
        set_each(chance_left_, [](std::size_t /*i*/) { return T(1); });
        const Finder result(x, next);
        const Finder exits(x, exit_rate_);
        const Finder undecided(x, undecided_);
        const Finder chances(x, chance_left_);
        const auto draw_flow = [&](const FlowName& name, const auto& from, const auto& to,
                                   const T& given) {
            const T uniform = random.next();
            const auto acts = given > 0 && good;
            if (!anywhere(acts)) {
                return;
            }
            const T rate = odelith::where(acts, given, T(0));
            const T* const source = consumed_by(from, to).source;
            const T count =
                source == nullptr
                    ? poisson(uniform, T(h * rate))
                    : leavers(uniform, rate,
                              odelith::where(acts, exits.counterpart(name, source), T(0)),
                              odelith::where(acts, h / *source, T(0)),
                              undecided.counterpart(name, source),
                              chances.counterpart(name, source));
            transfer(result, name, from, to, count);
        };
        for_each_flow(model, t, x, p, draw_flow);
    }

  private:
    static T leavers(const T& uniform, const T& rate, const T& all_exits, const T& step_per_head,
                     T& undecided, T& chance_left) {
        auto risk = Risk<T>::of_hazard(all_exits * step_per_head);
        // The two passes over the flows may round a rate differently.
        if (anywhere(rate < (1 - 1e-14) * all_exits || chance_left < 1)) {
            const T chance = odelith::where(rate > 0, risk.chance * rate / all_exits, T(0));
            risk = Risk<T>::of_chance(odelith::where(chance < chance_left, chance / chance_left,
                                                     odelith::where(chance > 0, T(1), T(0))));
            chance_left = chance_left - chance;
        }
        const T count = binomial(uniform, undecided, risk);
        undecided = undecided - count;
        return count;
    }

    State exit_rate_;
    State undecided_;   ///< Those who have taken no exit so far.
    State chance_left_; ///< That of taking none of the exits so far.
};

/// Whether the time `t` is the end of the step from `from` to `to`, but for rounding, as 0.3 is
/// that of three steps of 0.1.
template <class T>
auto ends_step(const T& t, double from, double to) {
    return t >= to - (1e-9 * (to - from)) - (4 * epsilon<double>() * std::abs(to));
}

template <class M>
class ChainSampler {
    using State = StateOf<M>;

  public:
    template <class Method>
    ChainSampler(const StochasticProblem<M>& problem, const Method& /*method*/, const Step& step)
        : random_{PairStream<false>(stream_of(problem))}, chain_(problem.initial), step_(step) {}

    /// A change within a step counts from that step's start. To begin a new grid there would lose
    /// the time since then.
    void restart(const Process<M>& process, const Sample<State>& at) {
        if (taken_ == 0 || process.end != grid_.span.end) {
            grid_ = Grid<double>({at.t, process.end}, step_);
            taken_ = 0;
        } else if (!ends_step(at.t, grid_.time(taken_ - 1), grid_.time(taken_))) {
            --taken_;
        }
    }

    Failure move(const Process<M>& process, StateJump<State>& jump, double /*until*/) {
        const State& x = jump.from.x;
        if (taken_ == grid_.steps) { // restarted within rounding of the end
            jump.to = {process.end, x};
            return {};
        }
        const double t = process.window.confine(grid_.time(taken_));
        if (!chain_.read_rates(process.model, t, x, process.parameters).is_good()) {
            return explain(process, t, x);
        }
        chain_.draw(jump.to.x, process.model, t, x, process.parameters,
                    grid_.length_of_step(taken_), random_, true);
        jump.to.t = grid_.time(++taken_);
        ++process.work.steps;
        ++process.work.evaluations;
        return process.check_growth(jump);
    }

  private:
    [[gnu::cold, gnu::noinline]] static Failure explain(const Process<M>& process, double t,
                                                        const State& x) {
        Failure failure;
        process.for_each_flow(
            t, x, [&](const FlowName& name, const auto& from, const auto& to, double) {
                if (!failure && consumed_by(from, to).count > 1) {
                    failure = fail(ErrorCode::unsupported,
                                   "the flow \"{}\" uses up several individuals at once, which a "
                                   "binomial chain cannot draw",
                                   name.text)
                                  .with_remedy({"Gillespie", "Take Gillespie or TauLeap"});
                }
            });
        return failure ? failure : process.explain(t, x);
    }

    Uniforms random_;
    ChainStep<M, double> chain_;
    Step step_;
    Grid<double> grid_;
    std::size_t taken_ = 0;
};

} // namespace detail

/// A stochastic problem in discrete time: the rates at the start of each `Step` hold throughout it.
struct BinomialChain : detail::StochasticMethod {
    static constexpr bool runs_on_lanes = true;

    template <class M>
    using Sampler = detail::ChainSampler<M>;
};

} // namespace odelith
