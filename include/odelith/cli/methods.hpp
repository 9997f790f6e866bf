#pragma once

#include <odelith/cli/erased.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/names.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/solve/grid.hpp>
#include <odelith/solve/step.hpp>
#include <odelith/solve/tolerance.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace odelith::detail {

enum class MethodId : std::uint8_t {
    automatic,
    forward_euler,
    classical_rk4,
    ab4,
    abm4,
    dopri5,
    tsit5,
    dop853,
    taylor,
    rodas5,
    radau,
    fractional_abm,
    fractional_radau
};

inline const std::vector<std::string>& method_names() {
    static const std::vector<std::string> names{
        "auto",   "euler",  "rk4",    "ab4",   "abm4",           "dopri5",          "tsit5",
        "dop853", "taylor", "rodas5", "radau", "fractional-abm", "fractional-radau"};
    return names;
}

inline const std::string& name_of(MethodId id) {
    return method_names()[static_cast<std::size_t>(id)];
}

inline MethodId method_named(const std::string& name) {
    return static_cast<MethodId>(name_index(method_names(), lower_case(name), "method"));
}

constexpr bool is_fractional(MethodId id) { return id >= MethodId::fractional_abm; }

constexpr bool takes_step(MethodId id) {
    return (id >= MethodId::forward_euler && id <= MethodId::abm4) ||
           id == MethodId::fractional_abm;
}

/// The method that a request names or implies, if its step or tolerance and the order suit it.
inline MethodId choose_method(const RunRequest& request, bool has_memory) {
    MethodId id = request.method.empty() ? MethodId::automatic : method_named(request.method);
    if (id == MethodId::automatic) {
        id = has_memory     ? (request.step ? MethodId::fractional_abm : MethodId::fractional_radau)
             : request.step ? MethodId::classical_rk4
                            : id;
    }
    if (has_memory && !is_fractional(id)) {
        raise(ErrorCode::invalid_input,
              "the method {} would ignore the order; take fractional-radau or fractional-abm, or "
              "give --order 1",
              name_of(id));
    }
    if (takes_step(id) && (!request.step || request.relative || request.absolute)) {
        raise(ErrorCode::invalid_input, "the method {} needs --step, and takes no tolerance",
              name_of(id));
    }
    if (!takes_step(id) && request.step) {
        raise(ErrorCode::invalid_input,
              "the method {} chooses its own steps; give --rtol and --atol, not --step",
              name_of(id));
    }
    return id;
}

inline bool names_an_order(const std::vector<Between>& ranges) {
    return std::ranges::any_of(ranges, [](const Between& range) {
        return range.name == "order" || range.name.starts_with("orders.");
    });
}

inline Tolerance tolerance_of(const RunRequest& request, const Tolerance& usual = {}) {
    return {request.relative.value_or(usual.relative), request.absolute.value_or(usual.absolute)};
}

inline Step step_of(const RunRequest& request) { return Step(request.step.value_or(0)); }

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
