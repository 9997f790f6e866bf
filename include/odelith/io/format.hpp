#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/statistics.hpp>
#include <odelith/io/formatting.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/solve/solution.hpp>

#include <fmt/format.h>

#include <string>

#include <vector>

// g++ 11 drops the constraint of a specialisation that is declared outside its namespace.
namespace fmt {
/// `{S: 0.99, I: 0.01, R: 0}`
template <odelith::Fields S>
    requires odelith::Real<odelith::detail::ScalarOf<S>> && odelith::detail::Reflected<S>
struct formatter<S, char> : odelith::detail::NumberFormat {
    auto format(const S& values, fmt::format_context& context) const {
        return put_fields(values, context);
    }
};
} // namespace fmt

/// `t = 0: {S: 0.99, I: 0.01, R: 0}`
template <class State>
struct fmt::formatter<odelith::Sample<State>, char> : odelith::detail::NumberFormat {
    auto format(const odelith::Sample<State>& sample, fmt::format_context& context) const {
        put("t = ", context);
        put(number(sample.t, context), context);
        put(": ", context);
        return put_fields(sample.x, context);
    }
};

/// A table with a header and a row for each sample.
template <class M, class T>
struct fmt::formatter<odelith::Solution<M, T>, char> : odelith::detail::NumberFormat {
    auto format(const odelith::Solution<M, T>& solution, fmt::format_context& context) const {
        const auto names =
            odelith::field_names(solution.empty() ? odelith::StateOf<M, T>{} : solution.front().x);
        std::vector<std::vector<std::string>> rows(1, std::vector<std::string>(1, "t"));
        rows.back().insert(rows.back().end(), names.begin(), names.end());
        for (const auto& sample : solution) {
            rows.emplace_back(1, number(sample.t, context));
            for (const T& value : odelith::flatten(sample.x)) {
                rows.back().push_back(number(value, context));
            }
        }
        return put(odelith::detail::align_columns(rows), context);
    }
};

template <>
struct fmt::formatter<odelith::Statistics, char> : odelith::detail::PlainFormat {

    static auto format(const odelith::Statistics& work, fmt::format_context& context) {
        using odelith::detail::text_of;
        put(text_of("{} steps, {} rejected, {} evaluations", work.steps, work.rejected,
                    work.evaluations),
            context);
        put(text_of(work.jacobians > 0 ? ", {} Jacobians" : "", work.jacobians), context);
        return put(text_of(work.switches > 0 ? ", {} switches" : "", work.switches), context);
    }
};

// <fmt/ranges.h> would offer a second formatter for a solution, as the range that it is.
FMT_BEGIN_NAMESPACE
template <class T, class Char>
struct is_range; // NOLINT(readability-identifier-naming)

template <class M, class T, class Char>
struct is_range<odelith::Solution<M, T>, Char> : std::false_type {};
FMT_END_NAMESPACE
