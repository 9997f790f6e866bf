#pragma once

#include <odelith/core/error.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/solve/grid.hpp>
#include <odelith/solve/step.hpp>

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <vector>

namespace odelith::detail {

/// From the start in strides of `every`, and the end.
inline std::vector<double> row_times(const Span<double>& span, double every) {
    if (!(every > 0) || !(std::abs(span.end - span.start) / every <= 1e7) || !is_finite(every)) {
        raise(ErrorCode::invalid_input,
              "--every is {}, but it must be above 0, and give at most 1e7 rows", every);
    }
    const Grid<double> grid(span, Step(every));
    std::vector<double> times(grid.steps + 1);
    for (std::size_t k = 0; k < times.size(); ++k) {
        // 3 * 0.1 would be written as 0.30000000000000004.
        const double t = grid.time(k);
        const double tidy = parse_number(fmt::format("{:.15g}", t), '.').value_or(t);
        times[k] =
            k > 0 && k < grid.steps && std::abs(tidy - t) < every / 1e6 && contains(span, tidy)
                ? tidy
                : t;
    }
    return times;
}

} // namespace odelith::detail
