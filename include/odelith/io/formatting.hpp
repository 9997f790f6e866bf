#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <ios>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

// What the formatters share.
namespace odelith::detail {

/// Text that reads back as exactly this number.
template <Real T>
std::string exact_text(const T& value) {
    if constexpr (std::same_as<T, long double>) {
        return fmt::format("{:.{}g}", value, std::numeric_limits<T>::max_digits10);
    } else if constexpr (std::floating_point<T>) {
        return fmt::vformat("{}", fmt::make_format_args(value));
    } else {
        return value.str(0, std::ios_base::fmtflags{});
    }
}

/// The base of the formatters that take no format specification.
struct PlainFormat {
    static constexpr auto parse(fmt::format_parse_context& context) { return context.begin(); }

    [[gnu::noinline]] static auto put(std::string_view text, fmt::format_context& context) {
        auto out = context.out();
        for (const char letter : text) {
            *out++ = letter;
        }
        return out;
    }
};

/// The base of those whose format specification is that of one number.
class NumberFormat : public PlainFormat {
  public:
    template <class Context>
    constexpr auto parse(Context& context) {
        const auto* const first = context.begin();
        const auto* end = first;
        while (end != context.end() && *end != '}') {
            ++end;
        }
        // At run time the first number checks it.
        at_compile_time(
            [&] { fmt::formatter<double, typename Context::char_type>().parse(context); });
        specification_ = std::string_view(first, static_cast<std::size_t>(end - first));
        return end;
    }

  protected:
    template <Real T>
    [[nodiscard]] std::string number(const T& value) const {
        if (specification_.empty()) {
            return exact_text(value);
        }
        if constexpr (std::floating_point<T>) {
            return fmt::vformat(text_of("{{:{}}}", specification_), fmt::make_format_args(value));
        } else {
            return software_number(value);
        }
    }

    template <Fields S>
    auto put_fields(const S& values, fmt::format_context& context) const {
        const auto names = field_names<S>();
        const Flat<S> flat = flatten(values);
        put("{", context);
        for (std::size_t i = 0; i != flat.size(); ++i) {
            put(text_of(i == 0 ? "{}: {}" : ", {}: {}", names[i], number(flat[i])), context);
        }
        return put("}", context);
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
template <class Row>
std::string align_columns(const std::vector<Row>& rows) {
    std::vector<std::size_t> widths;
    for (const Row& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column) {
            widths[column] = std::max(widths[column], row[column].size());
        }
    }
    std::string text;
    for (const Row& row : rows) {
        text += text.empty() ? "" : "\n";
        for (std::size_t column = 0; column < row.size(); ++column) {
            text.append(widths[column] - row[column].size() + (column == 0 ? 0 : 2), ' ');
            text += row[column];
        }
    }
    return text;
}

} // namespace odelith::detail
