#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/field_walk.hpp>
#include <odelith/core/vector.hpp>

#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace odelith {

/// A `State<T>` or `Parameters<T>`: every field is a `T`, a `std::array` or `std::vector` of
/// fields, or another such struct, declared in `BOOST_HANA_DEFINE_STRUCT`. It may be empty.
template <class S>
concept Fields = requires { typename detail::ScalarOf<S>; } && !detail::is_vector<S> &&
                 detail::layout<detail::ScalarOf<S>, S>().valid;

/// The number of scalars in the struct, arrays and nested structs included. With a `std::vector`
/// field it is `std::dynamic_extent`.
template <Fields S>
inline constexpr std::size_t field_count = detail::layout<detail::ScalarOf<S>, S>().count;

template <Fields S>
using Flat = Vector<detail::ScalarOf<S>, field_count<S>>;

namespace detail {

template <class S>
concept RunTimeSized = field_count<S> == dynamic;

template <Fields S>
constexpr bool check_static_sizes() {
    constexpr bool is_static = !RunTimeSized<S>;
    static_assert(is_static, "odelith: this needs sizes that are known at compile time, so no "
                             "field may be a std::vector");
    return is_static;
}

template <Fields S>
constexpr std::size_t scalar_count(const S& fields) {
    return count_scalars<ScalarOf<S>>(fields);
}

/// Sets the i-th scalar to `entry(i)`.
template <Fields S, class Entry>
constexpr void set_each(S& fields, const Entry& entry) {
    using T = ScalarOf<S>;
    walk<T>(fields, 0, Unnamed{}, [&](T& value, std::size_t i, Unnamed) { value = entry(i); });
}

/// The inverse of `flatten`, into fields that have their sizes.
template <Fields S>
constexpr void assign(S& fields, const Flat<S>& flat) {
    set_each(fields, [&](std::size_t i) -> const ScalarOf<S>& { return flat[i]; });
}

template <Fields S, class T = ScalarOf<S>>
constexpr void write_fields(const S& fields, T* target) {
    walk<T>(fields, 0, Unnamed{},
            [&](const T& value, std::size_t i, Unnamed) { target[i] = value; });
}

/// The scalars of static fields in a `Row` that holds them inline, so that nothing is allocated.
template <class Row, Fields S, class T = ScalarOf<S>>
constexpr Row flatten_inline(const S& fields) {
    Row flat; // NOLINT(cppcoreguidelines-pro-type-member-init)
    if constexpr (field_count<S> == 0) {
        flat = {};
    }
    walk<T>(fields, 0, Unnamed{}, [&](const T& value, std::size_t i, Unnamed) { flat[i] = value; });
    return flat;
}

} // namespace detail

template <Fields S>
constexpr Flat<S> flatten(const S& fields) {
    using T = detail::ScalarOf<S>;
    if constexpr (detail::on_heap<T, field_count<S>>) {
        Flat<S> flat = detail::unset_vector<T, field_count<S>>(detail::scalar_count(fields));
        detail::write_fields(fields, flat.begin());
        return flat;
    } else {
        return detail::flatten_inline<Flat<S>>(fields);
    }
}

template <Fields S>
constexpr S unflatten(const Flat<S>& flat) {
    static_assert(detail::check_static_sizes<S>());
    S fields; // NOLINT(cppcoreguidelines-pro-type-member-init)
    detail::assign(fields, flat);
    return fields;
}

/// The same for any fields: those that are a `std::vector` take their sizes from `like`. The
/// empty pack keeps `unflatten<S>` the name of one function, which can be passed on.
template <int&..., Fields S>
constexpr S unflatten(const Flat<S>& flat, [[maybe_unused]] const S& like) {
    if constexpr (detail::RunTimeSized<S>) {
        if (flat.size() != detail::scalar_count(like)) {
            detail::raise(ErrorCode::invalid_input, "{} numbers cannot fill fields that hold {}",
                          flat.size(), detail::scalar_count(like));
        }
        S fields = like;
        detail::assign(fields, flat);
        return fields;
    } else {
        return unflatten<S>(flat);
    }
}

namespace detail {

/// Writes the names of the scalars from `first` on into `names`.
template <Fields S>
[[gnu::cold, gnu::noinline]] void write_names(const S& fields, std::size_t first,
                                              std::string* names, std::size_t count) {
    using T = ScalarOf<S>;
    walk<T>(fields, 0, FieldName{}, [&](const T& /*value*/, std::size_t i, const FieldName& name) {
        if (i >= first && i < first + count) {
            name.write_to(names[i - first]);
        }
    });
}

template <Fields S>
[[gnu::cold, gnu::noinline]] std::string field_name(const S& fields, std::size_t index) {
    std::string name;
    write_names(fields, index, &name, 1);
    return name;
}

template <Fields S>
[[gnu::cold, gnu::noinline]] std::string field_name(std::size_t index) {
    static_assert(check_static_sizes<S>());
    return field_name(S{}, index);
}

} // namespace detail

/// The scalars' names in flattened order, such as `humans.I[2]`.
template <Fields S>
auto field_names() {
    std::array<std::string, detail::check_static_sizes<S>() ? field_count<S> : 0> names;
    detail::write_names(S{}, 0, names.data(), names.size());
    return names;
}

/// The same for any fields, with their present sizes.
template <int&..., Fields S>
std::vector<std::string> field_names(const S& fields) {
    std::vector<std::string> names(detail::scalar_count(fields));
    detail::write_names(fields, 0, names.data(), names.size());
    return names;
}

} // namespace odelith
