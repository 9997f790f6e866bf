#pragma once

#include <odelith/core/clock.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/scalar.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

/// The clock of a series that was made from a table, and the time that the table covers.
struct SeriesUse {
    Clock clock{};
    double start = 0;
    double end = 0;

    friend bool operator==(const SeriesUse&, const SeriesUse&) = default;
};

/// While it is set, such series add themselves when they are evaluated. That is how a fit finds
/// them inside a model.
// NOLINTNEXTLINE(*-avoid-non-const-global-variables)
inline thread_local std::vector<SeriesUse>* series_in_use = nullptr;

[[gnu::cold, gnu::noinline]] inline void note_use(const SeriesUse& use) {
    for (const SeriesUse& known : *series_in_use) {
        if (known == use) {
            return;
        }
    }
    series_in_use->push_back(use);
}

struct SeriesAccess;

} // namespace detail

enum class Pieces : std::uint8_t {
    constant, ///< Each value holds from its own time up to the next.
    linear,
};

/// Data that forces a model, such as rainfall. Before its first time and after its last, it keeps
/// the nearest value.
class TimeSeries {
  public:
    /// Throws an `Error` unless all is finite, the times rise and each has one value.
    TimeSeries(std::vector<double> times, std::vector<double> values,
               Pieces pieces = Pieces::linear)
        : times_(std::move(times)), values_(std::move(values)), pieces_(pieces) {
        if (times_.empty() || times_.size() != values_.size()) {
            detail::raise(ErrorCode::invalid_input,
                          "a time series has {} times and {} values, but needs one value for each "
                          "time, and at least one",
                          times_.size(), values_.size());
        }
        for (std::size_t i = 0; i < times_.size(); ++i) {
            if (!detail::is_finite(times_[i]) || !detail::is_finite(values_[i])) {
                detail::raise(ErrorCode::invalid_input,
                              "entry {} of a time series is {} at time {}, but both must be finite",
                              i, values_[i], times_[i]);
            }
            if (i > 0 && times_[i] <= times_[i - 1]) {
                detail::raise(ErrorCode::invalid_time,
                              "in a time series the time {} follows {}, but the times must rise",
                              times_[i], times_[i - 1]);
            }
        }
    }

    template <class T>
    detail::Evaluated<T> operator()(const T& time) const {
        if (from_table_ && detail::series_in_use != nullptr) {
            detail::note_use(use_);
        }
        using Value = detail::Evaluated<T>;
        const auto t = static_cast<Value>(time);
        const auto passed =
            static_cast<std::size_t>(std::partition_point(times_.begin(), times_.end(),
                                                          [&](double knot) -> bool {
                                                              return t >= static_cast<Value>(knot);
                                                          }) -
                                     times_.begin());
        const std::size_t i = passed == 0 ? 0 : passed - 1;
        const auto level = static_cast<Value>(values_[i]);
        if (passed == 0 && !static_cast<bool>(t < static_cast<Value>(times_[0]))) {
            return t; // NaN
        }
        if (pieces_ == Pieces::constant || passed == 0 || passed == times_.size()) {
            return level;
        }
        const auto start = static_cast<Value>(times_[i]);
        return level + ((static_cast<Value>(values_[i + 1]) - level) *
                        ((t - start) / (static_cast<Value>(times_[i + 1]) - start)));
    }

    /// The times, for a model's `stops()` to return.
    [[nodiscard]] const std::vector<double>& knots() const { return times_; }
    [[nodiscard]] const std::vector<double>& values() const { return values_; }

    friend bool operator==(const TimeSeries&, const TimeSeries&) = default;

  private:
    friend detail::SeriesAccess;

    std::vector<double> times_;
    std::vector<double> values_;
    Pieces pieces_;
    bool from_table_ = false;
    detail::SeriesUse use_;
};

} // namespace odelith
