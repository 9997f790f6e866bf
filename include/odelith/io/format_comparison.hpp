#pragma once

#include <odelith/analysis/comparison.hpp>
#include <odelith/io/format.hpp>

#include <string>
#include <vector>

/// A table of the work and each compartment's largest error, and under it why any run failed.
template <class State>
struct fmt::formatter<odelith::Comparison<State>, char> : odelith::detail::PlainFormat {
    static auto format(const odelith::Comparison<State>& comparison, fmt::format_context& context) {
        const auto names =
            odelith::field_names(comparison.rows.empty() ? State{} : comparison.rows[0].largest);
        std::vector<std::vector<std::string>> rows{{"method", "steps", "evaluations"}};
        rows.back().insert(rows.back().end(), names.begin(), names.end());
        std::string failures;
        for (const auto& row : comparison.rows) {
            rows.push_back({row.name, std::to_string(row.statistics.steps),
                            std::to_string(row.statistics.evaluations)});
            for (const auto& error : odelith::flatten(row.largest)) {
                rows.back().push_back(
                    row.failure ? "failed"
                                : fmt::format("{:.3e}", odelith::detail::to_double(error)));
            }
            failures += row.failure ? fmt::format("\n{}: {}", row.name, row.failure->what()) : "";
        }
        return put(odelith::detail::align_columns(rows) + failures, context);
    }
};

template <>
struct fmt::formatter<odelith::Convergence, char> : odelith::detail::PlainFormat {
    static auto format(const odelith::Convergence& study, fmt::format_context& context) {
        std::vector<std::vector<std::string>> rows{{"step", "error", "order"}};
        for (const auto& row : study.rows) {
            rows.push_back({fmt::format("{:.6g}", row.step), fmt::format("{:.3e}", row.error),
                            row.order ? fmt::format("{:.2f}", *row.order) : "-"});
        }
        return put(odelith::detail::align_columns(rows), context);
    }
};
