#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/names.hpp>

#include <concepts>
#include <cstddef>
#include <functional>
#include <string_view>
#include <type_traits>

namespace odelith {

/// The position, in flattened order, of the scalar with that name.
template <Fields S>
std::size_t field_index(std::string_view name) {
    return detail::name_index(field_names<S>(), name, "field");
}

/// The same for any fields, with their present sizes.
template <int&..., Fields S>
std::size_t field_index(const S& fields, std::string_view name) {
    return detail::name_index(field_names(fields), name, "field");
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

template <Fields S>
constexpr void set_field(S& fields, std::size_t index, const ScalarOf<S>& value) {
    walk<ScalarOf<S>>(fields, 0, Unnamed{}, [&](ScalarOf<S>& field, std::size_t i, Unnamed) {
        if (i == index) {
            field = value;
        }
    });
}

/// Reads the scalar at one position, from these fields in any scalar type.
struct FieldAt {
    std::size_t index;

    template <Fields S>
    constexpr ScalarOf<S> operator()(const S& fields) const {
        return field_at(fields, index);
    }
};

/// Turns a field's name, a member pointer or a function into a function.
template <Fields S, class Select>
auto selector(const Select& select, [[maybe_unused]] const S& like) {
    if constexpr (std::convertible_to<Select, std::string_view>) {
        return FieldAt{field_index(like, select)};
    } else {
        return [held = std::decay_t<const Select>(select)](const auto& from) {
            return std::invoke(held, from);
        };
    }
}

} // namespace detail
} // namespace odelith
