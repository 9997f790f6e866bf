#pragma once

#include <odelith/ensemble/lanes/lane_pool.hpp>
#include <odelith/solve/forcing_profile.hpp>
#include <odelith/solve/forcing_scan.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>

namespace odelith::detail {

/// The probes of `ForcingScan`, one in every lane at a time.
template <class L, std::size_t N>
class LaneForcingScan {
    using T = RealOf<L>;
    using Mask = typename L::Mask;
    using Scan = ForcingScan<T, N>;

  public:
    template <class Times>
    void load(std::size_t lane, const Span<T>& span, const Times& outputs) {
        const Scan scan(span);
        grid_.t.set(lane, scan.grid_time(0));
        const T least = 2 * epsilon<T>() * time_scale(span); // or adding it would change nothing
        grid_.interval.set(lane, direction(span) * max(magnitude(scan.spacing()), least));
        next_gap_[lane] = 0;
        advance_gap(lane, outputs);
    }

    /// The distance to the first time in each lane's step at which f is not what the stages
    /// suggest, or 0. A lane whose step was rejected has `to` equal to `from`.
    template <class F, class Times>
    L overlooked(F& f, const Point<L, N>& from, const Point<L, N>& to,
                 const ErrorScale<L, N>& scale, const Times& outputs) {
        ForcingProfile<F, L, N> profile(f, from, to, scale);
        L end = to.t;
        const auto passes = [&](const Probes& next) {
            const Mask due = profile.needs(next.t, next.interval) && next.before(end);
            if (anywhere(due)) {
                const Mask missed =
                    profile.misses(where(due, next.t, from.t), where(due, next.interval, 0));
                end = where(missed && due, next.t, end);
            }
        };
        Probes grid = grid_;
        for (Mask due = grid.before(end); anywhere(due); due = grid.before(end)) {
            passes(grid);
            grid.t += where(due, grid.interval, 0);
        }
        if constexpr (std::same_as<Times, NoTimes>) {
            grid_.t = where(end == to.t, grid.t, grid_.t);
        } else {
            const Probes first_gaps = gaps_;
            const auto first_places = next_gap_;
            while (const std::uint64_t due = gaps_.before(end).lanes()) {
                passes(gaps_);
                for_each_lane(due, [&](std::size_t lane) { advance_gap(lane, outputs); });
            }
            const Mask whole = end == to.t;
            grid_.t = where(whole, grid.t, grid_.t);
            gaps_ = {where(whole, gaps_.t, first_gaps.t),
                     where(whole, gaps_.interval, first_gaps.interval)};
            for_each_lane((!whole).lanes(),
                          [&](std::size_t lane) { next_gap_[lane] = first_places[lane]; });
        }
        return where(end == to.t, 0, odelith::abs(end - from.t));
    }

  private:
    struct Probes {
        L t{};
        L interval{}; ///< Signed. It is 0 once no probe is left.

        [[nodiscard]] Mask before(const L& end) const {
            return (interval > 0 && t < end) || (interval < 0 && t > end);
        }
    };

    template <class Times>
    void advance_gap(std::size_t lane, const Times& outputs) {
        T start = 0;
        T interval = 0;
        for (std::size_t& k = next_gap_[lane]; interval == 0 && k + 1 < outputs.size(); ++k) {
            start = outputs.template get<T>(k);
            interval = outputs.template get<T>(k + 1) - start;
        }
        gaps_.t.set(lane, Scan::probe_time(start, interval));
        gaps_.interval.set(lane, interval);
    }

    Probes grid_;
    Probes gaps_; ///< Between the output times.
    std::array<std::size_t, L::width> next_gap_{};
};

} // namespace odelith::detail
