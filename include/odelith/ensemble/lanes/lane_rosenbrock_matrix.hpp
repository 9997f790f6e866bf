#pragma once

#include <odelith/ensemble/lanes/lane_lu.hpp>
#include <odelith/ensemble/lanes/lane_pool.hpp>
#include <odelith/methods/stiff/rosenbrock_matrix.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace odelith::detail {

/// A `RosenbrockMatrix` for each lane of a pool. A tape gives all their Jacobians at once; without
/// one, each member gets that of a single solve.
template <class Jacobian, class Task, class L>
class LaneRosenbrockMatrix {
    using P = typename Task::Problem;
    using T = typename P::Scalar;
    using Pool = LanePool<Task, L>;
    static constexpr std::size_t size = dimension<P>;
    using X = Vector<L, size>;
    static constexpr bool taped = UsesTape<Jacobian, P>;

    struct Derivatives {
        SquareMatrix<L, size> by_state;
        X by_time{};
        std::array<Linearisation<Jacobian, T, size, true>, L::width> members{};
    };
    using Source = std::conditional_t<taped, TapeParts<typename P::Model, L>, Derivatives>;
    static constexpr bool unrolls = requires { requires Source::unrolls; };

  public:
    /// For a new member in this lane.
    void load(Pool& pool, std::size_t lane) {
        pool_ = &pool;
        sums_[lane] = {};
        work_[lane] = {};
        if constexpr (taped) {
            const P& member = pool.problem(lane);
            const auto own = tape_constants(member.model, member.parameters);
            for (std::size_t k = 0; k != own.values.size(); ++k) {
                source_.constants.values[k].set(lane, own.values[k]);
            }
        } else {
            source_.members[lane] = {};
        }
    }

    /// The lanes whose last Jacobian was of no use. A single solve has other ways to get one, or
    /// gives the warning.
    [[nodiscard]] std::uint64_t failed() const { return failed_; }

    /// What this lane's member has taken, beyond the work that the lanes share.
    [[nodiscard]] const Statistics& work(std::size_t lane) const { return work_[lane]; }

    static void outdate() {}

    template <class F>
    void prepare([[maybe_unused]] F& f, const Point<L, size>& from, [[maybe_unused]] const X& slope,
                 [[maybe_unused]] const L& h, const L& shift) {
        if constexpr (taped) {
            ++f.work().jacobians;
            ++f.work().evaluations;
            failed_ = (source_.jacobian.update(source_.constants,
                                               {f.window().confine(from.t), from.x}) != 0)
                          .lanes();
        } else {
            failed_ = 0;
            for_each_lane(pool_->busy(),
                          [&](std::size_t lane) { linearise(lane, from, slope, h); });
        }
        if constexpr (unrolls) {
            source_.gave_factors =
                ((!source_.lu.factor(shift, by_state())).lanes() & pool_->busy() & ~failed_) == 0;
            if (source_.gave_factors) {
                return;
            }
        }
        lu_.factor(shift, by_state());
    }

    [[nodiscard]] X solve(const X& b) const {
        if constexpr (unrolls) {
            if (source_.gave_factors) [[likely]] {
                return source_.lu.solve(b);
            }
        }
        return lu_.solve(b);
    }

    [[nodiscard]] const X& by_time() const {
        if constexpr (taped) {
            return source_.jacobian.by_time();
        } else {
            return source_.by_time;
        }
    }

    template <class F>
    void keep_sums(F& /*f*/, const Point<L, size>& from, X& change, const X& slope, const L& h,
                   const ErrorScale<L, size>& scale) {
        typename L::Mask shows{};
        for (std::size_t i = 0; i < size; ++i) {
            shows =
                shows || drift_shows<Jacobian>(h, by_state()(i, i), from.x[i], scale.absolute[i]);
        }
        for_each_lane(shows.lanes() & pool_->busy(), [&](std::size_t lane) {
            auto own = get_lane(change, lane);
            auto f = pool_->system(lane);
            f.work() = work_[lane];
            Warnings warnings;
            f.warn_in(warnings);
            sums_[lane].restore(f, get_lane(from, lane), own, get_lane(slope, lane), h.get(lane),
                                jacobian_of(lane), get_lane(scale, lane));
            work_[lane] = f.work();
            set_lane(change, lane, own);
            failed_ |= std::uint64_t{!warnings.empty()} << lane;
        });
    }

  private:
    [[nodiscard]] const SquareMatrix<L, size>& by_state() const {
        if constexpr (taped) {
            return source_.jacobian.by_state();
        } else {
            return source_.by_state;
        }
    }

    [[nodiscard]] SquareMatrix<T, size> jacobian_of(std::size_t lane) const {
        SquareMatrix<T, size> own;
        by_state().for_each_entry(
            [&](std::size_t i, std::size_t j, const L& entry) { own(i, j) = entry.get(lane); });
        return own;
    }

    void linearise(std::size_t lane, const Point<L, size>& from, const X& slope, const L& h) {
        auto f = pool_->system(lane);
        f.work() = work_[lane];
        auto& own = source_.members[lane];
        own.update(f, get_lane(from, lane), get_lane(slope, lane), h.get(lane));
        work_[lane] = f.work();
        own.by_state().for_each_entry([&](std::size_t i, std::size_t j, const T& entry) {
            source_.by_state(i, j).set(lane, entry);
        });
        set_lane(source_.by_time, lane, own.by_time());
    }

    Source source_;
    LaneLu<L, size> lu_;
    std::array<ConservedSums<Jacobian, T, size>, L::width> sums_{};
    std::array<Statistics, L::width> work_{};
    Pool* pool_ = nullptr;
    std::uint64_t failed_ = 0;
};

} // namespace odelith::detail
