#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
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
        const std::string_view rest(first, static_cast<std::size_t>(context.end() - first));
        std::size_t size = 0;
        for (; size < rest.size() && rest[size] != '}'; ++size) {
            if (rest[size] == '{') {
                const std::size_t close = rest.find('}', size);
                if (close == std::string_view::npos || nested_count_ == nested_.size()) {
                    break; // and fmt reports it
                }
                nested_[nested_count_++] = nested_field(rest, size, close, context);
                size = close;
            }
        }
        if (nested_count_ == 0) { // at run time the first number checks it
            at_compile_time(
                [&] { fmt::formatter<double, typename Context::char_type>().parse(context); });
        }
        specification_ = rest.substr(0, size);
        return first + size;
    }

  protected:
    template <Real T>
    [[nodiscard]] std::string number(const T& value, fmt::format_context& context) const {
        if (specification_.empty()) {
            return exact_text(value);
        }
        if constexpr (std::floating_point<T>) {
            return formatted(argument(value), context);
        } else {
            return software_number(value, context);
        }
    }

    template <Fields S>
    auto put_fields(const S& values, fmt::format_context& context) const {
        const auto names = field_names(values);
        const Flat<S> flat = flatten(values);
        put("{", context);
        for (std::size_t i = 0; i != flat.size(); ++i) {
            put(text_of(i == 0 ? "{}: {}" : ", {}: {}", names[i], number(flat[i], context)),
                context);
        }
        return put("}", context);
    }

  private:
    /// A width or a precision that is another argument, as in `{:.{}f}`.
    struct NestedField {
        std::size_t open; ///< The places of its braces in the specification.
        std::size_t close;
        int index; ///< Of the argument, or -1 if that is named.
    };

    template <class Context>
    static constexpr NestedField nested_field(std::string_view text, std::size_t open,
                                              std::size_t close, Context& context) {
        const std::string_view id = text.substr(open + 1, close - open - 1);
        if (id.size() > 6 || id.find_first_not_of("0123456789") != std::string_view::npos) {
            return {open, close, -1};
        }
        int index = 0;
        if (id.empty()) {
            index = context.next_arg_id();
        } else {
            for (const char digit : id) {
                index = (10 * index) + (digit - '0');
            }
            context.check_arg_id(index);
        }
        return {open, close, index};
    }

    template <class Context>
    [[nodiscard]] Argument nested_argument(std::size_t k, Context& context) const {
        if (k >= nested_count_) {
            return {};
        }
        const auto [open, close, index] = nested_[k];
        return index >= 0
                   ? context.arg(index)
                   : context.arg(fmt::string_view(&specification_[open + 1], close - open - 1));
    }

    /// The nested fields become the arguments 1 and 2, which fmt then checks and applies.
    template <class Context>
    [[nodiscard]] std::string formatted(const Argument& value, Context& context) const {
        std::string own(specification_);
        for (std::size_t k = nested_count_; k-- > 0;) {
            own.replace(nested_[k].open + 1, nested_[k].close - nested_[k].open - 1, 1,
                        k == 0 ? '1' : '2');
        }
        return fill_in(text_of("{{0:{}}}", own).c_str(),
                       {value, nested_argument(0, context), nested_argument(1, context)});
    }

    /// fmt knows no multiprecision types, and going through `long double` would print digits that
    /// are not the number's. These take a precision, and `e`, `f` or `g`.
    template <Real T>
    [[nodiscard]] std::string software_number(const T& value, fmt::format_context& context) const {
        const std::size_t point = specification_.find('.');
        int precision = 6;
        if (point != std::string_view::npos && specification_.substr(point).starts_with(".{")) {
            static_cast<void>(formatted(argument(0.0), context)); // refuses a bad precision
            precision = std::stoi(fill_in("{}", {nested_argument(nested_count_ - 1, context)}));
        } else if (point != std::string_view::npos) {
            precision = std::stoi(std::string(specification_.substr(point + 1)));
        }
        const char type = specification_.back();
        return value.str(precision, type == 'e'   ? std::ios_base::scientific
                                    : type == 'f' ? std::ios_base::fixed
                                                  : std::ios_base::fmtflags{});
    }

    std::string_view specification_;
    std::array<NestedField, 2> nested_{};
    std::size_t nested_count_ = 0;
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
