#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/ensemble/distribution.hpp>
#include <odelith/ensemble/message.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace odelith::detail {

struct Peak {
    double t = 0;
    double value = 0;
};

/// The largest sample. If the curve is smooth, the top of the parabola through it and its
/// neighbours, whose height is off by only the cube of their spacing.
inline Peak find_peak(std::span<const double> times, std::span<const double> values, bool smooth) {
    const auto i =
        static_cast<std::size_t>(std::max_element(values.begin(), values.end()) - values.begin());
    const Peak sampled{.t = times[i], .value = values[i]};
    if (!smooth || i == 0 || i + 1 == values.size()) {
        return sampled;
    }
    const double before = times[i] - times[i - 1];
    const double after = times[i + 1] - times[i];
    const double rise = (values[i] - values[i - 1]) / before;
    const double fall = (values[i + 1] - values[i]) / after;
    const double bend = (fall - rise) / (before + after);
    const double slope = rise + (bend * before);
    const double shift = -slope / (2 * bend);
    const Peak top{.t = times[i] + shift, .value = values[i] + (slope * shift / 2)};
    const bool even = before / after < 3 && after / before < 3;
    return even && is_finite(top.t + top.value) ? top : sampled;
}

/// False if the curve covers more than a tenth of its range from the largest sample to a neighbour.
inline bool resolves_peak(std::span<const double> values) {
    const auto top = std::max_element(values.begin(), values.end());
    const double beside = std::min(*(top == values.begin() ? top : top - 1),
                                   *(top + 1 == values.end() ? top : top + 1));
    return *top - beside <= (*top - *std::min_element(values.begin(), values.end())) / 10;
}

/// The members that have one kind of warning.
struct WarnedMembers {
    std::size_t count = 0;
    std::size_t first = 0;
    Warning warning; ///< That of the first.
};

/// What one thread has gathered of a sweep.
struct Accumulator {
    std::vector<Distribution> at;
    std::vector<Distribution> ends;
    Distribution peak;
    Distribution peak_time;
    std::size_t unresolved = 0;
    std::size_t failed = 0;
    std::size_t first_failed = 0;
    Failure failure; ///< That of the first member to have one.
    std::map<WarningCode, WarnedMembers> warned;

    Accumulator(std::size_t times, std::size_t compartments) : at(times), ends(compartments) {}

    /// `rows` has a value for each time, member after member, and `run_ends` the time at which each
    /// ended.
    void add_curves(std::span<const double> times, std::span<const double> rows,
                    std::span<const double> run_ends, bool smooth) {
        for (std::size_t row = 0; row < rows.size(); row += times.size()) {
            const Peak top = find_peak(times, rows.subspan(row, times.size()), smooth);
            peak.add(top.value);
            const double end = run_ends[row / times.size()];
            peak_time.add(std::abs(top.t - times[0]) > std::abs(end - times[0]) ? end : top.t);
            unresolved += resolves_peak(rows.subspan(row, times.size())) ? 0U : 1U;
        }
        // One time after another, so that its bins stay in the cache.
        for (std::size_t i = 0; i < times.size(); ++i) {
            for (std::size_t row = 0; row < rows.size(); row += times.size()) {
                at[i].add(rows[row + i]);
            }
        }
    }

    void add_failures(std::size_t count, std::size_t first, const Failure& cause) {
        if (count > 0 && (failed == 0 || first < first_failed)) {
            first_failed = first;
            failure = cause;
        }
        failed += count;
    }

    void add_warned(WarningCode code, const WarnedMembers& members) {
        WarnedMembers& all = warned[code];
        if (all.count == 0 || members.first < all.first) {
            all.first = members.first;
            all.warning = members.warning;
        }
        all.count += members.count;
    }

    void add(const Accumulator& other) {
        for (std::size_t i = 0; i < parts(); ++i) {
            part(*this, i).add(part(other, i));
        }
        unresolved += other.unresolved;
        add_failures(other.failed, other.first_failed, other.failure);
        for (const auto& [code, members] : other.warned) {
            add_warned(code, members);
        }
    }

    void put(Message& message) const {
        for (std::size_t i = 0; i < parts(); ++i) {
            DistributionSerialiser::put(message, part(*this, i));
        }
        message.put(unresolved);
        message.put(failed);
        message.put(first_failed);
        message.put_error(failure ? &failure.error() : nullptr);
        message.put(warned.size());
        for (const auto& [code, members] : warned) {
            message.put(code);
            message.put(members.count);
            message.put(members.first);
            message.put_warning(members.warning);
        }
    }

    void add(Message& message) {
        for (std::size_t i = 0; i < parts(); ++i) {
            DistributionSerialiser::add_to(part(*this, i), message);
        }
        unresolved += message.take<std::size_t>();
        const auto count = message.take<std::size_t>();
        const auto first = message.take<std::size_t>();
        add_failures(count, first, message.take_error());
        for (auto kinds = message.take<std::size_t>(); kinds > 0; --kinds) {
            const auto code = message.take<WarningCode>();
            add_warned(code, {message.take<std::size_t>(), message.take<std::size_t>(),
                              message.take_warning()});
        }
    }

  private:
    [[nodiscard]] std::size_t parts() const { return 2 + at.size() + ends.size(); }

    template <class Self>
    static auto part(Self& self, std::size_t i) -> decltype((self.peak)) {
        if (i < 2) {
            return i == 0 ? self.peak : self.peak_time;
        }
        return i - 2 < self.at.size() ? self.at[i - 2] : self.ends[i - 2 - self.at.size()];
    }
};

} // namespace odelith::detail
