#pragma once

#include <odelith/scalars/enclosure.hpp>
#include <odelith/scalars/smooth_pieces.hpp>
#include <odelith/scalars/time_use.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <set>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Looks for a point in each branch of a model, however narrow. From each point that it knows, it
/// bisects along each compartment and the time, wherever the results of the comparisons differ.
template <class = void>
class BranchSearch {
  public:
    struct Point {
        double t = 0;
        std::vector<double> x;
    };

    using Use = std::function<TimeUse(const Enclosure& times, const std::vector<double>& x)>;

    /// `sizes` is the range of a compartment. It grows to hold the model's thresholds.
    BranchSearch(Use use, const Enclosure& span, const Enclosure& sizes, std::size_t evaluations)
        : use_(std::move(use)), span_(span), sizes_(sizes), evaluations_left_(evaluations) {}

    void start_from(const Point& point) { results_at(point, false); }

    /// Calls `visit(Point)` for one point of each branch, while it returns true.
    template <class Visit>
    void run(const Visit& visit) {
        while (!waiting_.empty()) {
            Point point = std::move(waiting_.front());
            waiting_.pop_front();
            if (!visit(std::as_const(point))) {
                return;
            }
            for (std::size_t i = 0; i < point.x.size() && evaluations_left_ > 0; ++i) {
                const double kept = point.x[i];
                search_compartment(point, i, sizes_.high);
                if (sizes_.low < 0) {
                    search_compartment(point, i, -sizes_.high);
                }
                point.x[i] = kept;
            }
            search_time(point);
        }
    }

  private:
    struct Sample {
        std::uint64_t bits; ///< Of a size. Their mean ends a bisection in 64 steps at any scale.
        std::uint64_t results;
    };

    TimeUse use(const Enclosure& times, const std::vector<double>& x) {
        evaluations_left_ -= evaluations_left_ > 0 ? 1 : 0;
        return use_(times, x);
    }

    /// What a search finds is narrow, and comes first.
    std::uint64_t results_at(const Point& point, bool is_narrow = true) {
        const TimeUse found = use({point.t, point.t}, point.x);
        sizes_.high = std::max(sizes_.high, is_narrow ? 0 : 2 * found.threshold);
        if (seen_.insert(found.results).second) {
            waiting_.insert(is_narrow ? waiting_.begin() : waiting_.end(), point);
        }
        return found.results;
    }

    void search_compartment(Point& point, std::size_t i, double furthest) {
        const auto sample = [&](std::uint64_t bits) {
            point.x[i] = std::copysign(std::bit_cast<double>(bits), furthest);
            return Sample{bits, results_at(point)};
        };
        std::vector<std::pair<Sample, Sample>> brackets{
            {sample(0), sample(std::bit_cast<std::uint64_t>(std::abs(furthest)))}};
        while (!brackets.empty() && evaluations_left_ > 0) {
            const auto [low, high] = brackets.back();
            brackets.pop_back();
            if (low.results != high.results && high.bits - low.bits > 1) {
                const Sample middle = sample(low.bits + ((high.bits - low.bits) / 2));
                brackets.insert(brackets.end(), {{low, middle}, {middle, high}});
            }
        }
    }

    void search_time(Point& point) {
        SmoothPieces pieces(span_.width() / 8192);
        const auto use_over = [&](const Enclosure& times) { return use(times, point.x); };
        for (double t = span_.low; t < span_.high && evaluations_left_ > 0;) {
            const double end = pieces.end_of_piece(use_over, t, span_.high);
            point.t = t + ((end - t) / 2);
            results_at(point);
            t = end;
        }
    }

    Use use_;
    Enclosure span_;
    Enclosure sizes_;
    std::size_t evaluations_left_;
    std::set<std::uint64_t> seen_;
    std::deque<Point> waiting_;
};

} // namespace odelith::detail
