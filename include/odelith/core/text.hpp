#pragma once

#include <odelith/platform/build_checks.hpp>
#include <odelith/platform/quiet_intrinsics.hpp>

#include <fmt/core.h>
#if FMT_VERSION >= 110000 // which moved `format` and `vformat` to the larger header
#include <fmt/format.h>
#endif

#include <initializer_list>
#include <string>

// `fmt::format` compiles its argument list anew for each combination of types, and every message
// has another. This way to the same function compiles once for each type.
namespace odelith::detail {

using Argument = fmt::format_args::format_arg;

/// It refers to the value.
template <class Value>
[[gnu::cold, gnu::noinline]] Argument argument(const Value& value) {
    return fmt::format_args(fmt::make_format_args(value)).get(0);
}

inline std::string fill_in(const char* pattern, std::initializer_list<Argument> values) {
    return fmt::vformat(pattern, fmt::format_args(values.begin(), static_cast<int>(values.size())));
}

template <class... Values>
std::string text_of(const char* pattern, const Values&... values) {
    return fill_in(pattern, {detail::argument(values)...});
}

} // namespace odelith::detail
