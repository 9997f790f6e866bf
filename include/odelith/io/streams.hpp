#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/text.hpp>
#include <odelith/io/format.hpp>

#include <concepts>
#include <ios>
#include <ostream>

namespace odelith {
namespace detail {

/// Reached only by a conversion, so that any `operator<<` of the user's own is a better match.
struct Stream {
    Stream(std::ostream& target) : out(&target) {} // NOLINT(google-explicit-constructor)

    std::ostream* out;
};

template <class Value>
inline constexpr bool prints_numbers = false;
template <template <class> class S, Real T>
inline constexpr bool prints_numbers<S<T>> = Reflected<S<T>> && Fields<S<T>>;
template <class State>
inline constexpr bool prints_numbers<Sample<State>> = true;
template <class M, class T>
inline constexpr bool prints_numbers<Solution<M, T>> = true;

} // namespace detail

/// What fmt would print, with the stream's precision and notation.
template <class Value>
    requires(detail::prints_numbers<Value> || std::same_as<Value, Statistics> ||
             std::same_as<Value, Error>)
std::ostream& operator<<(detail::Stream stream, const Value& value) {
    std::ostream& out = *stream.out;
    if constexpr (std::same_as<Value, Error>) {
        return out << value.what();
    } else if constexpr (std::same_as<Value, Statistics>) {
        return out << detail::text_of("{}", value);
    } else {
        const auto notation = out.flags() & std::ios_base::floatfield;
        const char* const pattern = notation == std::ios_base::fixed        ? "{{:.{}f}}"
                                    : notation == std::ios_base::scientific ? "{{:.{}e}}"
                                                                            : "{{:.{}g}}";
        return out << detail::text_of(detail::text_of(pattern, out.precision()).c_str(), value);
    }
}

} // namespace odelith

// A state is declared in its model's namespace, where lookup would not find ours.
using odelith::operator<<; // NOLINT(misc-unused-using-decls)
