#pragma once

#include <odelith/core/math.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

namespace odelith::detail {

/// A time at which the solution is not smooth. After it, it changes like (t - time)^power: 0 is a
/// jump, and 1 a kink.
template <class T>
struct BreakingPoint {
    T time{};
    double power = 0;
};

/// The breaking points of a run that can still harm its method, in rising order.
template <class T>
class BreakingPoints {
  public:
    /// A lag carries a point forward, and adds the `order` of the equation to its power. From
    /// `harmless` on, the method keeps its own order. `usual` points within a lag are no burden.
    BreakingPoints(double order, double harmless, std::size_t usual)
        : order_(order), harmless_(harmless), usual_(usual) {}

    [[nodiscard]] double order() const { return order_; }

    /// Many unrelated lags would multiply the points without end, so then only the sharpest count.
    void add(const BreakingPoint<T>& point, const T& longest_lag) {
        const auto nearby =
            static_cast<std::size_t>(points_.end() - first_after(T(point.time - longest_lag)));
        const double limit =
            nearby < usual_ ? harmless_ : min(harmless_, nearby < 2000 + (4 * usual_) ? 3 : 1);
        if (point.power > 0 && point.power + order_ > limit) {
            return;
        }
        if (points_.empty() || points_.back().time < point.time) {
            points_.push_back(point);
        }
        points_.back().power = min(points_.back().power, point.power);
        if (point.power == 0 && (jumps_.empty() || jumps_.back() < point.time)) {
            jumps_.push_back(point.time);
        }
    }

    /// Null if there is none.
    [[nodiscard]] const BreakingPoint<T>* after(const T& t) const {
        const auto found = first_after(t);
        return found == points_.end() ? nullptr : &*found;
    }

    [[nodiscard]] const BreakingPoint<T>* not_after(const T& t) const {
        const auto found = first_after(t);
        return found == points_.begin() ? nullptr : &*(found - 1);
    }

    void jumps_around(const T& t, T& low, T& high) const {
        const auto later = std::upper_bound(jumps_.begin(), jumps_.end(), t);
        low = later == jumps_.begin() ? -std::numeric_limits<T>::max() : *(later - 1);
        high = later == jumps_.end() ? std::numeric_limits<T>::max() : *later;
    }

    /// Drops those after `from` and up to `to`.
    void drop(const T& from, const T& to) {
        points_.erase(first_after(from), first_after(to));
        jumps_.erase(std::upper_bound(jumps_.begin(), jumps_.end(), from),
                     std::upper_bound(jumps_.begin(), jumps_.end(), to));
    }

  private:
    [[nodiscard]] auto first_after(const T& t) const {
        return std::partition_point(points_.begin(), points_.end(),
                                    [&](const BreakingPoint<T>& point) { return point.time <= t; });
    }

    std::vector<BreakingPoint<T>> points_;
    std::vector<T> jumps_;
    double order_;
    double harmless_;
    std::size_t usual_;
};

} // namespace odelith::detail
