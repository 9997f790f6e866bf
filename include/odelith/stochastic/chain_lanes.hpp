#pragma once

#include <odelith/ensemble/lanes/lane_pool.hpp>
#include <odelith/ensemble/lanes/run_lanes.hpp>
#include <odelith/stochastic/binomial_chain.hpp>
#include <odelith/stochastic/lane_traits.hpp>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

namespace odelith::detail {

/// The binomial chain with a run in each lane, all at the same step.
template <class Task>
class ChainLanes {
    using P = typename Task::Problem;
    using M = typename P::Model;
    using L = StochasticLanes<P>;
    using Pool = LanePool<Task, L>;
    using State = StateOf<M, L>;

  public:
    static constexpr bool lockstep = true;

    ChainLanes(const Task& task, std::span<const P> members,
               std::span<typename Task::Outcome> results)
        : pool_(task, members, results), chain_(members.front().initial),
          x_(zeros_like<State>(members.front().initial)), next_(x_), step_(task.stepping) {}

    void run() {
        for (pool_.load(*this); pool_.busy() != 0; pool_.load(*this)) {
            const Grid<double> grid(span_, step_);
            const std::uint64_t unfit = inline_all<L>([&] { return take_steps(grid); });
            pool_.x = flatten(x_);
            for_each_lane(pool_.busy(), [&](std::size_t lane) {
                if ((unfit >> lane & 1) != 0) {
                    pool_.solve_alone(lane);
                } else {
                    pool_.store_result(lane, {.steps = grid.steps, .evaluations = grid.steps});
                }
            });
        }
    }

    [[nodiscard]] bool takes(const P& /*member*/) const { return true; }

    [[nodiscard]] bool can_share(const P& a, const P& b) const {
        return a.span.start == b.span.start && a.span.end == b.span.end;
    }

    void assign(std::size_t lane, const P& member) {
        span_ = member.span;
        streams_.set(lane, stream_of(member));
    }

  private:
    /// Returns the lanes that have failed.
    std::uint64_t take_steps(const Grid<double>& grid) {
        detail::assign(x_, pool_.x);
        const auto& p = pool_.parameters();
        UniformStream<L, LanePairStream<L>> random{{streams_}};
        auto good = !typename L::Mask{};
        for (std::size_t k = 0; k < grid.steps && !lanes_diverged; ++k) {
            const L t = grid.time(k);
            good = good && chain_.read_rates(pool_.model(), t, x_, p).is_good();
            if ((good.lanes() & pool_.busy()) == 0) {
                break;
            }
            chain_.draw(next_, pool_.model(), t, x_, p, grid.length_of_step(k), random, good);
            walk<L>(next_, 0, Unnamed{}, [&](const L& count, std::size_t /*i*/, Unnamed) {
                good = good && count <= largest_count;
            });
            if constexpr (Pool::has_times) {
                take_samples(grid.time(k), grid.time(k + 1));
            }
            take_over(x_, next_);
        }
        return ~good.lanes();
    }

    [[gnu::noinline]] void take_samples(double from, double to) {
        const auto first = static_cast<std::size_t>(std::countr_zero(pool_.busy()));
        if (pool_.sample_is_due(first, to)) {
            pool_.take_samples(
                pool_.busy(), {to, flatten(next_)},
                [&](const L& t) {
                    return choose(ends_step(t, from, to), flatten(next_), flatten(x_));
                },
                [](std::uint64_t /*lanes*/) {});
        }
    }

    Pool pool_;
    ChainStep<M, L> chain_;
    State x_;
    State next_;
    LaneWords<L::register_count> streams_;
    Span<double> span_;
    Step step_;
};

template <class Task>
void run_lanes(const BinomialChain& /*method*/, const Task& task, BlockOf<Task> members,
               OutcomesOf<Task> results) {
    std::make_unique<ChainLanes<Task>>(task, members, results)->run();
}

} // namespace odelith::detail
