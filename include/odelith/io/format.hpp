#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/statistics.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/solve/solution.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <ios>
#include <iterator>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace odelith::detail {

/// Text that reads back as exactly this number.
template <Real T>
std::string exact_text(const T& value) {
    if constexpr (std::same_as<T, long double>) {
        return fmt::format("{:.{}g}", value, std::numeric_limits<T>::max_digits10);
    } else if constexpr (std::floating_point<T>) {
        return fmt::format("{}", value);
    } else {
        return value.str(0, std::ios_base::fmtflags{});
    }
}

/// The base of the formatters that take no format specification.
struct PlainFormat {
    static constexpr auto parse(fmt::format_parse_context& context) { return context.begin(); }

    static auto put(const std::string& text, fmt::format_context& context) {
        return std::copy(text.begin(), text.end(), context.out());
    }
};

/// The base of those whose format specification is that of one number.
class NumberFormat : public PlainFormat {
  public:
    constexpr auto parse(fmt::format_parse_context& context) {
        const auto end = std::find(context.begin(), context.end(), '}');
        fmt::formatter<double>().parse(context);
        specification_ =
            std::string_view(context.begin(), static_cast<std::size_t>(end - context.begin()));
        return end;
    }

  protected:
    template <Real T>
    [[nodiscard]] std::string number(const T& value) const {
        if (specification_.empty()) {
            return exact_text(value);
        }
        if constexpr (std::floating_point<T>) {
            return fmt::format(fmt::runtime(fmt::format("{{:{}}}", specification_)), value);
        } else {
            return software_number(value);
        }
    }

    template <Fields S>
    [[nodiscard]] std::string fields(const S& values) const {
        const auto names = field_names<S>();
        const Flat<S> flat = flatten(values);
        std::string text = "{";
        for (std::size_t i = 0; i != names.size(); ++i) {
            text += fmt::format("{}{}: {}", i == 0 ? "" : ", ", names[i], number(flat[i]));
        }
        return text + '}';
    }

  private:
    /// fmt knows no multiprecision types, and going through `long double` would print digits that
    /// are not the number's. These take a precision, and `e`, `f` or `g`.
    template <Real T>
    [[nodiscard]] std::string software_number(const T& value) const {
        const std::size_t point = specification_.find('.');
        const int precision = point == std::string_view::npos
                                  ? 6
                                  : std::stoi(std::string(specification_.substr(point + 1)));
        const char type = specification_.back();
        return value.str(precision, type == 'e'   ? std::ios_base::scientific
                                    : type == 'f' ? std::ios_base::fixed
                                                  : std::ios_base::fmtflags{});
    }

    std::string_view specification_;
};

/// Right-aligned columns, two spaces apart, with no newline at the end.
inline std::string align_columns(const std::vector<std::vector<std::string>>& rows) {
    std::vector<std::size_t> widths;
    for (const auto& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column) {
            widths[column] = std::max(widths[column], row[column].size());
        }
    }
    std::string text;
    for (const auto& row : rows) {
        text += text.empty() ? "" : "\n";
        for (std::size_t column = 0; column < row.size(); ++column) {
            text.append(widths[column] - row[column].size() + (column == 0 ? 0 : 2), ' ');
            text += row[column];
        }
    }
    return text;
}

} // namespace odelith::detail

/// `{S: 0.99, I: 0.01, R: 0}`
template <odelith::Fields S>
    requires odelith::Real<odelith::detail::ScalarOf<S>> && odelith::detail::Reflected<S>
struct fmt::formatter<S, char> : odelith::detail::NumberFormat {
    auto format(const S& values, fmt::format_context& context) const {
        return put(fields(values), context);
    }
};

/// `t = 0: {S: 0.99, I: 0.01, R: 0}`
template <class State>
struct fmt::formatter<odelith::Sample<State>, char> : odelith::detail::NumberFormat {
    auto format(const odelith::Sample<State>& sample, fmt::format_context& context) const {
        return put("t = " + number(sample.t) + ": " + fields(sample.x), context);
    }
};

/// A table with a header and a row for each sample.
template <class M, class T>
struct fmt::formatter<odelith::Solution<M, T>, char> : odelith::detail::NumberFormat {
    auto format(const odelith::Solution<M, T>& solution, fmt::format_context& context) const {
        const auto names = odelith::field_names<odelith::StateOf<M, T>>();
        std::vector<std::vector<std::string>> rows(1, std::vector<std::string>(1, "t"));
        rows.back().insert(rows.back().end(), names.begin(), names.end());
        for (const auto& sample : solution) {
            rows.emplace_back(1, number(sample.t));
            for (const T& value : odelith::flatten(sample.x)) {
                rows.back().push_back(number(value));
            }
        }
        return put(odelith::detail::align_columns(rows), context);
    }
};

template <>
struct fmt::formatter<odelith::Statistics, char> : odelith::detail::PlainFormat {

    static auto format(const odelith::Statistics& work, fmt::format_context& context) {
        auto out = fmt::format_to(context.out(), "{} steps, {} rejected, {} evaluations",
                                  work.steps, work.rejected, work.evaluations);
        if (work.jacobians > 0) {
            out = fmt::format_to(out, ", {} Jacobians", work.jacobians);
        }
        return work.switches > 0 ? fmt::format_to(out, ", {} switches", work.switches) : out;
    }
};

// <fmt/ranges.h> would offer a second formatter for a solution, as the range that it is.
FMT_BEGIN_NAMESPACE
template <class T, class Char>
struct is_range; // NOLINT(readability-identifier-naming)

template <class M, class T, class Char>
struct is_range<odelith::Solution<M, T>, Char> : std::false_type {};
FMT_END_NAMESPACE
