#pragma once

#include <odelith/core/vector.hpp>

#include <boost/hana/accessors.hpp>
#include <boost/hana/concept/struct.hpp>
#include <boost/hana/define_struct.hpp>
#include <boost/hana/first.hpp>
#include <boost/hana/second.hpp>
#include <boost/hana/unpack.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <string>
#include <type_traits>
#include <utility>

namespace odelith {
namespace detail {

template <class>
inline constexpr bool is_array = false;
template <class Element, std::size_t N>
inline constexpr bool is_array<std::array<Element, N>> = true;

template <class S>
concept Reflected = boost::hana::Struct<S>::value;

template <class Fields>
struct ScalarOfImpl {};
template <template <class> class Fields, class T>
struct ScalarOfImpl<Fields<T>> {
    using Type = T;
};

template <class Fields>
using ScalarOf = typename ScalarOfImpl<Fields>::Type;

template <class S, class Accessor>
using MemberType =
    std::remove_cvref_t<decltype(boost::hana::second(Accessor{})(std::declval<S&>()))>;

struct Layout {
    std::size_t count = 0;
    bool valid = true;
};

template <class T, class Field>
constexpr Layout layout() {
    if constexpr (std::same_as<Field, T>) {
        return {.count = 1};
    } else if constexpr (is_array<Field>) {
        constexpr Layout element = layout<T, typename Field::value_type>();
        return {.count = std::tuple_size_v<Field> * element.count, .valid = element.valid};
    } else if constexpr (Reflected<Field> && !std::is_empty_v<Field>) {
        return boost::hana::unpack(boost::hana::accessors<Field>(), []<class... A>(A...) {
            const std::size_t count = (layout<T, MemberType<Field, A>>().count + ... + 0);
            // The size exposes a member declared outside the macro, which would be dropped.
            return Layout{.count = count,
                          .valid = (layout<T, MemberType<Field, A>>().valid && ... &&
                                    (sizeof(Field) == count * sizeof(T)))};
        });
    } else {
        return {.valid = std::is_empty_v<Field>};
    }
}

/// Stands in for a field's name in a walk that needs none.
struct Unnamed {
    constexpr Unnamed member(const char* /*name*/) const { return *this; }
    constexpr Unnamed element(std::size_t /*index*/) const { return *this; }
};

struct FieldName {
    std::string text;

    FieldName member(const char* name) const { return {text.empty() ? name : text + '.' + name}; }
    FieldName element(std::size_t index) const {
        return {text + '[' + std::to_string(index) + ']'};
    }
};

/// The one walk over fields: calls `visit(scalar, index, name)` in declaration order.
template <class T, class Field, class Name, class Visit>
constexpr void walk(Field& field, std::size_t index, const Name& name, const Visit& visit) {
    using Plain = std::remove_const_t<Field>;
    if constexpr (std::same_as<Plain, T>) {
        visit(field, index, name);
    } else if constexpr (is_array<Plain>) {
        constexpr std::size_t stride = layout<T, typename Plain::value_type>().count;
        constexpr std::size_t size = std::tuple_size_v<Plain>;
#pragma GCC unroll 16
        for (std::size_t i = 0; i != size; ++i) {
            walk<T>(field[i], index + (i * stride), name.element(i), visit);
        }
    } else if constexpr (!std::is_empty_v<Plain>) {
        using Accessors = decltype(boost::hana::accessors<Plain>());
        boost::hana::unpack(Accessors{}, [&]<class... A>(A... accessor) {
            ((walk<T>(boost::hana::second(accessor)(field), index,
                      name.member(boost::hana::first(accessor).c_str()), visit),
              index +=
              std::integral_constant<std::size_t, layout<T, MemberType<Plain, A>>().count>::value),
             ...);
        });
    }
}

} // namespace detail

/// A `State<T>` or `Parameters<T>`: every field is a `T`, a `std::array` of fields or another
/// such struct, declared in `BOOST_HANA_DEFINE_STRUCT`. It may be empty.
template <class S>
concept Fields =
    requires { typename detail::ScalarOf<S>; } && detail::layout<detail::ScalarOf<S>, S>().valid;

/// The number of scalars in the struct, arrays and nested structs included.
template <Fields S>
inline constexpr std::size_t field_count = detail::layout<detail::ScalarOf<S>, S>().count;

template <Fields S>
using Flat = Vector<detail::ScalarOf<S>, field_count<S>>;

template <Fields S>
constexpr Flat<S> flatten(const S& fields) {
    using T = detail::ScalarOf<S>;
    Flat<S> flat; // NOLINT(cppcoreguidelines-pro-type-member-init)
    if constexpr (field_count<S> == 0) {
        flat = {};
    }
    detail::walk<T>(fields, 0, detail::Unnamed{},
                    [&](const T& value, std::size_t i, detail::Unnamed) { flat[i] = value; });
    return flat;
}

template <Fields S>
constexpr S unflatten(const Flat<S>& flat) {
    using T = detail::ScalarOf<S>;
    S fields; // NOLINT(cppcoreguidelines-pro-type-member-init)
    detail::walk<T>(fields, 0, detail::Unnamed{},
                    [&](T& value, std::size_t i, detail::Unnamed) { value = flat[i]; });
    return fields;
}

/// The scalars' names in flattened order, such as `humans.I[2]`.
template <Fields S>
std::array<std::string, field_count<S>> field_names() {
    using T = detail::ScalarOf<S>;
    std::array<std::string, field_count<S>> names;
    const S fields{};
    detail::walk<T>(fields, 0, detail::FieldName{},
                    [&](const T& /*value*/, std::size_t i, const detail::FieldName& name) {
                        names[i] = name.text;
                    });
    return names;
}

namespace detail {

/// The same fields in another scalar.
template <Fields To, Fields From>
constexpr To convert_fields(const From& fields) {
    const Flat<From> flat = flatten(fields);
    return unflatten<To>(
        Flat<To>::generate([&](std::size_t i) { return static_cast<ScalarOf<To>>(flat[i]); }));
}

} // namespace detail
} // namespace odelith
