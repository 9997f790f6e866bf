#pragma once

#include <odelith/core/system.hpp>
#include <odelith/ensemble/lanes/lane_traits.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/platform/same_bytes.hpp>
#include <odelith/scalars/lanes.hpp>
#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/solution.hpp>

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Lanes share one model object, so members can run together only if theirs are known to match.
template <class M>
bool same_model(const M& a, const M& b) {
    if constexpr (std::is_empty_v<M>) {
        return true;
    } else if constexpr (std::is_trivially_copyable_v<M>) {
        return same_bytes(a, b); // a false "no" costs only speed
    } else if constexpr (std::equality_comparable<M>) {
        return a == b;
    } else {
        return false;
    }
}

template <class L, class T, std::size_t N>
void set_lane(Vector<L, N>& lanes, std::size_t lane, const Vector<T, N>& values) {
    for (std::size_t i = 0; i != values.size(); ++i) {
        lanes[i].set(lane, values[i]);
    }
}

template <class L, std::size_t N>
Vector<RealOf<L>, N> get_lane(const Vector<L, N>& lanes, std::size_t lane) {
    return Vector<RealOf<L>, N>::generate(lanes.size(),
                                          [&](std::size_t i) { return lanes[i].get(lane); });
}

template <class L, std::size_t N>
Point<RealOf<L>, N> get_lane(const Point<L, N>& lanes, std::size_t lane) {
    return {lanes.t.get(lane), get_lane(lanes.x, lane)};
}

template <class L, std::size_t N>
ErrorScale<RealOf<L>, N> get_lane(const ErrorScale<L, N>& lanes, std::size_t lane) {
    return {lanes.relative.get(lane), get_lane(lanes.absolute, lane)};
}

/// `where`, for whole states.
template <class L, std::size_t N>
Vector<L, N> choose(const LaneMask<L>& mask, const Vector<L, N>& a, const Vector<L, N>& b) {
    return Vector<L, N>::generate(a.size(), [&](std::size_t i) { return mask.select(a[i], b[i]); });
}

template <class Visit>
void for_each_lane(std::uint64_t lanes, Visit visit) {
    for (; lanes != 0; lanes &= lanes - 1) {
        visit(static_cast<std::size_t>(std::countr_zero(lanes)));
    }
}

/// Which member is in which lane, and what it has gathered so far. Whatever is out of the
/// ordinary (bad input, a failure, a model whose lanes diverge) is solved alone, so that it is
/// reported just as `try_solve` would.
template <class Task, class L>
class LanePool {
    using P = typename Task::Problem;
    using T = typename P::Scalar;
    using M = typename P::Model;
    using State = typename P::State;
    using Outcome = typename Task::Outcome;
    using LaneModel = typename LaneTraits<Task>::Model;
    static constexpr bool per_lane = !std::same_as<LaneModel, M>;

  public:
    using X = Vector<L, dimension<P>>;
    using F = System<LaneModel, L>;
    using Parameters = ParametersOf<LaneModel, L>;
    static constexpr bool has_times = Task::template count<OptionKind::at> > 0;
    static constexpr std::uint64_t all_lanes = ~std::uint64_t{0} >> (64 - L::width);

    LanePool(const Task& task, std::span<const P> members, std::span<Outcome> results)
        : x(X::zeros(scalar_count(members.front().initial))),
          parameters_(zero_parameters(members.front())), buffers_(members.front().initial),
          single_buffers_(members.front().initial), task_(&task), members_(members),
          results_(results), outer_divergence_(std::exchange(lanes_diverged, false)) {}
    LanePool(const LanePool&) = delete;
    LanePool(LanePool&&) = delete;
    LanePool& operator=(const LanePool&) = delete;
    LanePool& operator=(LanePool&&) = delete;
    ~LanePool() { lanes_diverged = outer_divergence_; }

    X x;

    [[nodiscard]] std::uint64_t busy() const { return busy_; }
    [[nodiscard]] bool has_waiting() const { return next_ < members_.size(); }
    [[nodiscard]] const P& problem(std::size_t lane) const { return members_[slots_[lane].member]; }
    [[nodiscard]] std::size_t member_in(std::size_t lane) const { return slots_[lane].member; }
    [[nodiscard]] const LaneModel& model() const {
        if constexpr (per_lane) {
            return adapter_;
        } else {
            return first_member_->model;
        }
    }
    /// Small parameters are copied, so that a loop can keep them in registers.
    [[nodiscard]] std::conditional_t<F::is_buffered, const Parameters&, Parameters>
    parameters() const {
        return parameters_;
    }
    [[nodiscard]] Warnings& warnings(std::size_t lane) { return slots_[lane].warnings; }

    /// The model on all lanes. It refers to `held`, which must be the result of `parameters()`.
    [[nodiscard]] F on_lanes(const Parameters& held) {
        return {model(), held, window_, {}, buffers_};
    }

    /// One member's model on plain reals.
    [[nodiscard]] System<M, T> system(const P& member) {
        return {member.model, member.parameters, window_of(member.span), {}, single_buffers_};
    }
    [[nodiscard]] System<M, T> system(std::size_t lane) { return system(problem(lane)); }

    /// Fills idle lanes, and returns those that it filled. The engine says which members it `takes`
    /// at all and which `can_share` the lanes, and prepares a lane in `assign`.
    template <class Engine>
    std::uint64_t load(Engine& engine) {
        const std::uint64_t before = busy_;
        for (; next_ < members_.size() && busy_ != all_lanes; ++next_) {
            const P& member = members_[next_];
            const auto goes_with = [&](const P& other) {
                return same_shape(member, other) && same_model(member.model, other.model) &&
                       engine.can_share(member, other);
            };
            const bool ordinary = !lanes_diverged && member.span.start != member.span.end &&
                                  !lacks_end(member.span) && fits_lanes(member) &&
                                  task_->input_is_good(member) && engine.takes(member);
            const bool follows = ordinary && first_member_ != nullptr && goes_with(*first_member_);
            if (follows && (busy_ != 0 || !Engine::lockstep)) {
                assign(engine, static_cast<std::size_t>(std::countr_one(busy_)));
            } else if (!ordinary || next_ + 1 == members_.size() ||
                       !goes_with(members_[next_ + 1])) {
                results_[next_] = task_->solve(member);
            } else if (busy_ != 0) {
                break;
            } else {
                // Lanes that stay idle copy it, so that rhs sees only values that really occur.
                first_member_ = &member;
                if constexpr (per_lane) {
                    adapter_.model = &member.model;
                }
                for_each_lane(all_lanes, [&](std::size_t lane) { assign(engine, lane); });
                busy_ = 1;
            }
        }
        return busy_ & ~before;
    }

    [[nodiscard]] bool wants_sample(std::size_t lane) const {
        if constexpr (has_times) {
            return slots_[lane].samples.size() < times().size();
        } else {
            return false;
        }
    }

    [[nodiscard]] T sample_time(std::size_t lane) const {
        return snap_to(problem(lane).span, times().template get<T>(slots_[lane].samples.size()));
    }

    /// Whether the lane's next output time has come by the time `t`.
    [[nodiscard]] bool sample_is_due(std::size_t lane, T t) const {
        return wants_sample(lane) && !precedes(problem(lane).span, t, sample_time(lane));
    }

    /// Keeps the samples of these lanes up to `to`. `inside(t)` gives the states at earlier times;
    /// `used(lanes)` is then told who needed them.
    template <class Inside, class Used>
    void take_samples(std::uint64_t lanes, const Point<L, dimension<P>>& to, Inside inside,
                      Used used) {
        while (lanes != 0) {
            L t = to.t;
            std::uint64_t earlier = 0;
            for_each_lane(lanes, [&](std::size_t lane) {
                for (; sample_is_due(lane, to.t.get(lane)); keep(lane, to.t.get(lane), to.x)) {
                    if (sample_time(lane) != to.t.get(lane)) {
                        t.set(lane, sample_time(lane));
                        earlier |= std::uint64_t{1} << lane;
                        break;
                    }
                }
            });
            if (earlier != 0) {
                const X states = inside(t);
                used(earlier);
                for_each_lane(earlier, [&](std::size_t lane) { keep(lane, t.get(lane), states); });
            }
            lanes = earlier;
        }
    }

    /// False if the member had to be solved alone after all.
    bool store_result(std::size_t lane, const Statistics& work) {
        Slot& slot = slots_[lane];
        const auto end = get_lane(x, lane);
        if (lanes_diverged || slot.non_finite || !all_finite(end)) {
            solve_alone(lane);
            return false;
        }
        const Sample<State> reached{.t = problem(lane).span.end,
                                    .x = unflatten(end, problem(lane).initial)};
        if constexpr (has_times) {
            results_[slot.member] = {reached,
                                     work,
                                     {},
                                     Solution<M, T>({.samples = std::move(slot.samples),
                                                     .events = {},
                                                     .statistics = work,
                                                     .interpolator = {},
                                                     .warnings = slot.warnings}),
                                     std::move(slot.warnings)};
        } else {
            results_[slot.member] = {reached, work, {}, {}, std::move(slot.warnings)};
        }
        busy_ &= ~(std::uint64_t{1} << lane);
        return true;
    }

    void solve_alone(std::size_t lane) {
        results_[slots_[lane].member] = task_->solve(problem(lane));
        busy_ &= ~(std::uint64_t{1} << lane);
    }

  private:
    struct Slot {
        std::size_t member = 0;
        std::vector<Sample<State>> samples;
        Warnings warnings;
        bool non_finite = false;
    };

    static Parameters zero_parameters([[maybe_unused]] const P& member) {
        if constexpr (per_lane) {
            return {};
        } else {
            return zeros_like<Parameters>(member.parameters);
        }
    }

    static bool same_shape(const P& a, const P& b) {
        return same_sizes(a.initial, b.initial) && same_sizes(a.parameters, b.parameters);
    }

    /// The lanes have the sizes of the block's first member. Those of run-time sizes are wide, and
    /// lose to single solves once their states outgrow the cache.
    [[nodiscard]] bool fits_lanes(const P& member) const {
        constexpr std::size_t most_bytes = std::size_t{256} << 10;
        return (dimension<P> != dynamic || x.size() * sizeof(L) <= most_bytes) &&
               runs_on<L>(member.model) && same_shape(member, members_.front());
    }

    [[nodiscard]] const auto& times() const
        requires has_times
    {
        return get_option<OptionKind::at>(task_->options).times;
    }

    void keep(std::size_t lane, T t, const X& states) {
        const auto state = get_lane(states, lane);
        slots_[lane].non_finite = slots_[lane].non_finite || !all_finite(state);
        slots_[lane].samples.push_back({.t = t, .x = unflatten(state, problem(lane).initial)});
    }

    template <class Engine>
    void assign(Engine& engine, std::size_t lane) {
        const P& member = members_[next_];
        Slot& slot = slots_[lane];
        slot.member = next_;
        slot.non_finite = false;
        slot.warnings = {};
        busy_ |= std::uint64_t{1} << lane;
        set_lane(x, lane, flatten(member.initial));
        if constexpr (field_count<typename P::Parameters> > 0) {
            const auto values = flatten(member.parameters);
            walk<L>(parameters_, 0, Unnamed{},
                    [&](L& value, std::size_t i, Unnamed) { value.set(lane, values[i]); });
        }
        const Window<T> own = window_of(member.span);
        window_.earliest.set(lane, own.earliest);
        window_.latest.set(lane, own.latest);
        window_.slack.set(lane, own.slack);
        if constexpr (has_times) {
            slot.samples.clear();
            slot.samples.reserve(times().size());
            while (sample_is_due(lane, member.span.start)) {
                keep(lane, member.span.start, x);
            }
        }
        engine.assign(lane, member);
    }

    Parameters parameters_;
    RhsBuffers<LaneModel, L> buffers_;
    RhsBuffers<M, T> single_buffers_;
    Window<L> window_{};
    std::array<Slot, L::width> slots_{};
    const Task* task_;
    std::span<const P> members_;
    std::span<Outcome> results_;
    const P* first_member_ = nullptr;
    std::conditional_t<per_lane, LaneModel, std::tuple<>> adapter_;
    std::size_t next_ = 0;
    std::uint64_t busy_ = 0;
    bool outer_divergence_;
};

/// Stands for the problem where a stepper is made for lanes.
template <class P, class L>
struct OnLanes {
    using Model = typename P::Model;
    using Scalar = L;
    using State = StateOf<Model, L>;
};

} // namespace odelith::detail
