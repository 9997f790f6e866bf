#pragma once

#include <odelith/scalars/enclosure.hpp>
#include <odelith/scalars/time_use.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace odelith::detail {

/// Cuts time into pieces in which a model's rates neither jump nor hide a pulse.
class SmoothPieces {
  public:
    /// Intervals cannot tell two values apart that stay nearly equal. Where a model compares such
    /// values, the pieces have the length `fallback`.
    explicit SmoothPieces(double fallback) : fallback_(fallback) {}

    [[nodiscard]] double rounding_at(double t) const {
        return 4 * std::numeric_limits<double>::epsilon() * std::max(std::abs(t), fallback_);
    }

    /// The end of the piece that starts at `t`. A jump has a piece of its own, as short as
    /// rounding allows. `use(Enclosure)` gives a `TimeUse`.
    template <class Use>
    double end_of_piece(const Use& use, double t, double last) {
        const double shortest = rounding_at(t);
        const auto after = [&](double length) { return std::min(t + length, last); };
        double length = std::max(std::min(next_length_, last - t + shortest), shortest);
        TimeUse found = use(Enclosure{t, after(length)});
        while (found.is_steep && length > shortest) {
            length /= 2;
            found = use(Enclosure{t, after(length)});
        }
        next_length_ = after(length) == last ? HUGE_VAL : 2 * length;
        const double end = found.is_steep     ? t
                           : found.may_switch ? before_switch(use, t, after(length))
                                              : after(length);
        jumps_in_a_row_ = end > t ? 0 : jumps_in_a_row_ + 1;
        return end > t ? end : after(jumps_in_a_row_ < 16 ? shortest : fallback_);
    }

  private:
    /// A bisection that goes on if a switch turns out to be an overestimate.
    template <class Use>
    double before_switch(const Use& use, double t, double last) const {
        double reached = t;
        double length = jumps_in_a_row_ > 1 ? 0 : (last - t) / 2;
        bool grows = false;
        for (int tries = 0; tries < 256 && reached < last; ++tries) {
            length = std::max(length, rounding_at(reached));
            const double next = std::min(reached + length, last);
            if (!use(Enclosure{reached, next}).may_switch) {
                reached = next;
                length *= grows ? 2 : 1;
                grows = true;
            } else if (length > rounding_at(reached)) {
                length /= 2;
                grows = false;
            } else {
                return reached;
            }
        }
        return std::min(std::max(reached, t + fallback_), last);
    }

    double fallback_;
    double next_length_ = HUGE_VAL;
    int jumps_in_a_row_ = 0;
};

} // namespace odelith::detail
