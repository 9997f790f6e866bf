#pragma once

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>

namespace odelith::detail {

/// Text as a CSV cell. What a spreadsheet would take for a formula gets an apostrophe in front.
inline std::string csv_cell(std::string_view text) {
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    std::string cell = first != std::string_view::npos &&
                               std::string_view("=+-@").find(text[first]) != std::string_view::npos
                           ? "'"
                           : "";
    for (const char c : text) {
        cell.append(c == '"' ? 2 : 1, c);
    }
    return cell.find_first_of(",;\"\t\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

/// With digits that read back exactly; empty for NaN.
inline std::string csv_cell(double value) {
    return std::isnan(value) ? "" : fmt::format("{}", value);
}

} // namespace odelith::detail
