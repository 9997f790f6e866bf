#pragma once

#include <odelith/ensemble/lanes/lane_pool.hpp>
#include <odelith/solve/small_value_control.hpp>

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

namespace odelith::detail {

/// A `SmallValueControl` for each lane, with the bounds of all side by side.
template <class Task, class L>
class LaneSmallValues {
    using P = typename Task::Problem;
    using T = typename P::Scalar;
    using Pool = LanePool<Task, L>;
    static constexpr std::size_t size = dimension<P>;
    using X = Vector<L, size>;

  public:
    using Control = SmallValueControl<P, has_safeguards<typename Task::Method>>;

    LaneSmallValues(Pool& pool, const Control& unused)
        : pool_(&pool), controls_(L::width, unused), lower_(pool.x), upper_(pool.x) {}

    [[nodiscard]] Control& of(std::size_t lane) { return controls_[lane]; }

    void load_bounds(std::size_t lane) {
        const auto& monitor = controls_[lane].monitor();
        set_lane(lower_, lane, monitor.lower());
        set_lane(upper_, lane, monitor.upper());
        with_small_ &= ~(std::uint64_t{1} << lane);
        with_small_ |= std::uint64_t{monitor.any_small()} << lane;
    }

    /// The lanes that a step has taken out of their bounds.
    [[nodiscard]] std::uint64_t outside(const X& from, const X& to) const {
        return ((any_below(to, lower_).lanes() | with_small_) & pool_->busy()) == 0
                   ? 0
                   : leaves_bounds(from, to, lower_, upper_).lanes();
    }

    /// The lanes with a negative value in a compartment that is not known to have either sign.
    [[nodiscard]] std::uint64_t below_zero(const X& x) const {
        typename L::Mask any{};
#pragma GCC unroll 16
        for (std::size_t i = 0, count = x.size(); i < count; ++i) {
            any = any || (x[i] < 0 && lower_[i] > -std::numeric_limits<T>::max());
        }
        return any.lanes();
    }

    void inspect(std::uint64_t lanes, const Point<L, size>& from, const L& t, const X& x) {
        for_each_lane(lanes, [&](std::size_t lane) {
            controls_[lane].inspect(pool_->system(lane), get_lane(from, lane),
                                    {.t = t.get(lane), .x = get_lane(x, lane)},
                                    pool_->warnings(lane));
            load_bounds(lane);
        });
    }

    /// After a step of these lanes.
    void look_for_hidden_growth(std::uint64_t lanes, const L& t, const X& x) {
        if (const std::uint64_t due = lanes & with_small_; due != 0) {
            look_in_each(due, {t, x});
        }
    }

  private:
    [[gnu::noinline]] void look_in_each(std::uint64_t lanes, const Point<L, size> at) {
        for_each_lane(lanes, [&](std::size_t lane) {
            controls_[lane].look_for_hidden_growth(pool_->system(lane), get_lane(at, lane),
                                                   pool_->problem(lane).span,
                                                   pool_->warnings(lane));
        });
    }

    Pool* pool_;
    std::vector<Control> controls_;
    X lower_;
    X upper_;
    std::uint64_t with_small_ = 0; ///< The lanes that have an upper bound.
};

} // namespace odelith::detail
