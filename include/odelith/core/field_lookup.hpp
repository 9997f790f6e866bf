#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>

#include <cstddef>
#include <string>
#include <string_view>

namespace odelith {

/// The position, in flattened order, of the scalar with that name.
template <Fields S>
std::size_t field_index(std::string_view name) {
    const auto names = field_names<S>();
    std::string known;
    for (std::size_t i = 0; i != names.size(); ++i) {
        if (names[i] == name) {
            return i;
        }
        known += (i == 0 ? "" : ", ") + names[i];
    }
    detail::raise(ErrorCode::unknown_name, "no field is named \"{}\"; the fields are: {}", name,
                  known);
}

namespace detail {

template <Fields S>
constexpr ScalarOf<S> field_at(const S& fields, std::size_t index) {
    ScalarOf<S> found{};
    walk<ScalarOf<S>>(fields, 0, Unnamed{}, [&](const ScalarOf<S>& value, std::size_t i, Unnamed) {
        if (i == index) {
            found = value;
        }
    });
    return found;
}

} // namespace detail
} // namespace odelith
