#pragma once

#include <odelith/core/scalar.hpp>
#include <odelith/core/time_series.hpp>
#include <odelith/fit/observations.hpp>
#include <odelith/io/table/messages.hpp>
#include <odelith/io/table/read_observations.hpp> // NOLINT(misc-header-include-cycle)

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string>
#include <utility>
#include <vector>

// Makes a series that forces a model from observations.
namespace odelith::detail {

/// A value at an instant is a piece of no length.
struct SeriesPiece {
    Period period;
    double value = 0;

    [[nodiscard]] double middle() const { return period.start + ((period.end - period.start) / 2); }
};

inline std::string time_in_words(const Observations& data, double t) {
    return data.calendar ? data.calendar->date(t) : text_of("time {}", t);
}

inline void check_series_times(const Observations& data) {
    const std::size_t size = data.times.size();
    if (data.values.size() != size || (!data.periods.empty() && data.periods.size() != size) ||
        data.missing() == size) {
        raise(ErrorCode::invalid_input, "a time series needs a value, and a period or none, for "
                                        "each time; and not all may be missing");
    }
    for (std::size_t i = 0; i < size; ++i) {
        if (!is_finite(data.times[i]) || (i > 0 && data.times[i] < data.times[i - 1]) ||
            (!data.periods.empty() && !(data.periods[i].start < data.periods[i].end &&
                                        is_finite(data.periods[i].end - data.periods[i].start)))) {
            raise(ErrorCode::invalid_time,
                  "entry {} of a time series is out of order, or its time or period cannot be used",
                  i);
        }
        if (i > 0 && data.times[i] == data.times[i - 1]) {
            const auto told =
                std::ranges::find(data.warnings(), WarningCode::repeated_times, &Warning::code);
            refuse(ErrorCode::invalid_time, table_remedy::where,
                   "a time series has two values at {}{}", time_in_words(data, data.times[i]),
                   told == data.warnings().end() ? "" : ": " + told->cause());
        }
    }
}

inline double median_interval(const std::vector<double>& times) {
    std::vector<double> intervals;
    for (std::size_t i = 1; i < times.size(); ++i) {
        intervals.push_back(times[i] - times[i - 1]);
    }
    std::ranges::sort(intervals);
    return intervals.empty() ? 0 : intervals[(intervals.size() - 1) / 2];
}

/// A missing row that the next period spans, as with running totals, is no gap. Such rows share its
/// value.
inline std::vector<SeriesPiece> pieces_of(const Observations& data) {
    std::vector<SeriesPiece> pieces;
    for (std::size_t i = 0; i < data.times.size(); ++i) {
        const Period period =
            data.periods.empty() ? Period{data.times[i], data.times[i]} : data.periods[i];
        double rows = 1;
        while (!pieces.empty() && std::isnan(pieces.back().value) &&
               pieces.back().period.start >= period.start) {
            pieces.pop_back();
            ++rows;
        }
        pieces.push_back({period, data.values[i] / rows});
    }
    return pieces;
}

/// How many rows would fit between two. One absent row doubles an interval.
inline double absent_between(const Period& a, const Period& b, double usual) {
    const double gap = b.start - a.end;
    if (a.start == a.end) {
        return gap > 1.75 * usual ? std::round(gap / usual) - 1 : 0;
    }
    const double length = std::min(a.end - a.start, b.end - b.start);
    return gap > 1e-6 * length ? std::max(std::round(gap / length), 1.0) : 0;
}

inline std::vector<SeriesPiece> with_absent_rows(const std::vector<SeriesPiece>& given,
                                                 double usual) {
    std::vector<SeriesPiece> pieces;
    double spare = 10'000; // Beyond these, a gap gets only its first, middle and last row.
    for (const SeriesPiece& piece : given) {
        const Period before = pieces.empty() ? piece.period : pieces.back().period;
        const double absent = pieces.empty() ? 0 : absent_between(before, piece.period, usual);
        const bool instants = before.start == before.end;
        const double step = (piece.period.start - before.end) / (absent + (instants ? 1 : 0));
        const double count = std::min(absent, 3 + spare);
        spare -= std::max(count - 3, 0.0);
        for (int i = 1; i <= count; ++i) {
            const double k =
                count == absent ? i : 1 + std::floor((i - 1) * (absent - 1) / (count - 1));
            const double end = before.end + (k * step);
            pieces.push_back({{instants ? end : before.end + ((k - 1) * step), end},
                              std::numeric_limits<double>::quiet_NaN()});
        }
        pieces.push_back(piece);
    }
    return pieces;
}

/// Unless they are 0, missing values at the ends are dropped: a series keeps its nearest value.
inline void fill_gaps(std::vector<SeriesPiece>& pieces, Gaps gaps) {
    const auto missing = [](const SeriesPiece& piece) { return std::isnan(piece.value); };
    auto next = pieces.begin();
    const SeriesPiece* before = nullptr;
    for (auto piece = pieces.begin(); piece != pieces.end(); ++piece) {
        next = std::find_if_not(std::max(next, piece), pieces.end(), missing);
        if (!missing(*piece)) {
            before = &*piece;
        } else if (gaps == Gaps::zero) {
            piece->value = 0;
        } else if (before != nullptr && next != pieces.end()) {
            const double share =
                (piece->middle() - before->middle()) / (next->middle() - before->middle());
            piece->value =
                before->value + (gaps == Gaps::hold ? 0 : share * (next->value - before->value));
        }
    }
    std::erase_if(pieces, missing);
}

/// Rows that reach to their neighbours have covered their gaps already.
inline void check_covered_gaps(const Observations& data, Gaps gaps) {
    for (const Warning& warning : data.warnings()) {
        if (warning.code == WarningCode::unclear_period && warning.remedy.option == "period" &&
            (gaps == Gaps::refuse || gaps == Gaps::zero)) {
            refuse(ErrorCode::invalid_input, table_remedy::period,
                   R"(the series "{}" seems to have a gap, since its rows are unevenly spaced)",
                   data.value_name);
        }
    }
}

struct SeriesAccess {
    static void set_use(TimeSeries& series, const SeriesUse& use) {
        series.use_ = use;
        series.from_table_ = true;
    }
};

template <class>
TimeSeries series_of(const Observations& data, Pieces shape, Gaps gaps) {
    check_series_times(data);
    check_covered_gaps(data, gaps);
    const double usual = median_interval(data.times);
    std::vector<SeriesPiece> pieces = with_absent_rows(pieces_of(data), usual);
    for (const SeriesPiece& piece : pieces) {
        if (gaps == Gaps::refuse && std::isnan(piece.value)) {
            refuse(ErrorCode::invalid_input, table_remedy::gaps,
                   R"(the series "{}" has a gap at {})", data.value_name,
                   time_in_words(data, piece.period.start));
        }
    }
    fill_gaps(pieces, gaps);
    std::vector<double> times;
    std::vector<double> values;
    for (const SeriesPiece& piece : pieces) {
        times.push_back(shape == Pieces::constant ? piece.period.start : piece.middle());
        values.push_back(piece.value);
    }
    TimeSeries series(std::move(times), std::move(values), shape);
    const double last_holds = data.periods.empty() && shape == Pieces::constant ? usual : 0;
    SeriesAccess::set_use(series, {.clock = data.calendar ? data.calendar->clock() : Clock{},
                                   .start = pieces[0].period.start,
                                   .end = pieces.back().period.end + last_holds});
    return series;
}

} // namespace odelith::detail
