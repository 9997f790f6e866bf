#pragma once

#include <odelith/core/error.hpp>

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string_view>

// What every reader of a table checks first, and how it names its file.
namespace odelith::detail {

inline void check_marks(std::optional<char> decimal_mark, std::optional<char> delimiter) {
    if (decimal_mark.value_or('.') != '.' && decimal_mark != ',') {
        raise(ErrorCode::invalid_input, "the decimal mark must be . or ,");
    }
    if (std::string_view("\"\r\n ").find(delimiter.value_or(',')) != std::string_view::npos) {
        raise(ErrorCode::invalid_input, "the delimiter cannot be a quote, a space or a line end");
    }
}

inline void check_table_size(std::size_t bytes, std::size_t max_bytes) {
    if (bytes > max_bytes) {
        raise(fail(ErrorCode::limit_reached, "the table is larger than the limit of {} bytes",
                   max_bytes)
                  .with_remedy({"max_bytes",
                                "Keep fewer rows or columns, or raise the option `max_bytes`"}));
    }
}

/// Puts the path before any error of `parse`.
template <class Parse>
auto naming_file([[maybe_unused]] const std::filesystem::path& path, const Parse& parse) {
#if defined(__cpp_exceptions)
    try {
        return parse();
    } catch (const Error& error) {
        raise(in_context(error, "{}: ", path.string()));
    }
#else
    return parse();
#endif
}

} // namespace odelith::detail
