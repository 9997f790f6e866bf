#pragma once

#include <odelith/core/error.hpp>
#include <odelith/fit/observations.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace odelith::detail {

/// A time as a message shows it.
inline std::string time_text(const Observations& data, double t) {
    return text_of("t = {:.10g}", t) + (data.calendar ? " (" + data.calendar->date(t) + ")" : "");
}

inline Warning warning_of(WarningCode code, const std::string& cause, const Remedy& remedy = {}) {
    return {code, with_remedy(cause, remedy.text), remedy};
}

/// Rows that are much further apart than the others hide absent ones, unless there is a long
/// stretch of them at an even distance: then the reports have changed their frequency.
inline void warn_of_gaps(Observations& data) {
    std::vector<double> lengths;
    lengths.reserve(data.periods.size());
    for (const Period& period : data.periods) {
        lengths.push_back(period.end - period.start);
    }
    if (lengths.size() < 3) {
        return;
    }
    std::vector<double> sorted(lengths.begin() + 1, lengths.end());
    std::ranges::sort(sorted);
    const double usual = sorted[(sorted.size() - 1) / 2];
    std::vector<std::size_t> gaps;
    for (std::size_t i = 0, end = 1; i < lengths.size(); i = end++) {
        while (end < lengths.size() && std::abs(lengths[end] - lengths[i]) < 0.2 * lengths[i]) {
            ++end;
        }
        for (std::size_t k = i; k < end && end - i < 4 && lengths[i] > 1.75 * usual; ++k) {
            gaps.insert(gaps.end(), std::isnan(data.values[k]) ? 0 : 1, k);
        }
    }
    if (!gaps.empty()) {
        const Period& gap = data.periods[gaps[0]];
        data.table_warnings.push_back(warning_of(
            WarningCode::unclear_period,
            text_of("there is a gap from {} to {}{}, though most rows are {:.6g} apart. One count "
                    "is fitted as that of the whole gap",
                    time_text(data, gap.start), time_text(data, gap.end),
                    gaps.size() > 1 ? text_of(", and {} more", gaps.size() - 1) : "", usual),
            {"period", "If rows are absent, state the `period` that each row covers"}));
    }
}

} // namespace odelith::detail
