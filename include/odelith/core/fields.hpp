#pragma once

#include <odelith/core/text.hpp>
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
#include <tuple>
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

/// One of Hana's accessors, as types: calling through its pairs would cost several functions to
/// compile for each field in each walk.
template <class S, class Accessor>
struct Member {
    using Name = std::remove_cvref_t<decltype(boost::hana::first(Accessor{}))>;
    using Get = std::remove_cvref_t<decltype(boost::hana::second(Accessor{}))>;
    using Type = std::remove_cvref_t<decltype(Get{}(std::declval<S&>()))>;
};

template <class... Each>
struct Members {};

template <class S>
struct ListMembers {
    template <class... Accessor>
    Members<Member<S, Accessor>...> operator()(Accessor... /*accessors*/) const {
        return {};
    }
};

template <class S>
using MembersOf = decltype(boost::hana::unpack(boost::hana::accessors<S>(), ListMembers<S>{}));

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
        return []<class... M>(Members<M...> /*members*/) {
            const std::size_t count = (layout<T, typename M::Type>().count + ... + 0);
            // The size exposes a member declared outside the macro, which would be dropped.
            return Layout{.count = count,
                          .valid = (layout<T, typename M::Type>().valid && ... &&
                                    (sizeof(Field) == count * sizeof(T)))};
        }(MembersOf<Field>{});
    } else {
        return {.valid = std::is_empty_v<Field>};
    }
}

/// Stands in for a field's name in a walk that needs none.
struct Unnamed {
    constexpr Unnamed member(const char* /*name*/) const { return *this; }
    constexpr Unnamed element(std::size_t /*index*/) const { return *this; }
};

/// The last link in a field's name. No text is made until it is asked for.
struct FieldName {
    const FieldName* outer = nullptr;
    const char* identifier = nullptr; ///< Null in an array.
    std::size_t position = 0;

    [[nodiscard]] FieldName member(const char* name) const { return {this, name}; }
    [[nodiscard]] FieldName element(std::size_t index) const { return {this, nullptr, index}; }

    [[nodiscard, gnu::noinline]] std::string text() const {
        if (outer->outer == nullptr) {
            return text_of("{}", identifier);
        }
        return text_of(identifier != nullptr ? "{0}.{1}" : "{0}[{2}]", outer->text(), identifier,
                       position);
    }

    [[gnu::noinline]] void write_to(std::string& target) const { target = text(); }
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
        [&]<class... M>(Members<M...> /*members*/) {
            ((walk<T>(typename M::Get{}(field), index, name.member(M::Name::c_str()), visit),
              index +=
              std::integral_constant<std::size_t, layout<T, typename M::Type>().count>::value),
             ...);
        }(MembersOf<Plain>{});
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

namespace detail {

/// Writes the names of the scalars from `first` on into `names`.
template <Fields S>
[[gnu::cold, gnu::noinline]] void write_names(std::size_t first, std::string* names,
                                              std::size_t count) {
    using T = ScalarOf<S>;
    const S fields{};
    walk<T>(fields, 0, FieldName{}, [&](const T& /*value*/, std::size_t i, const FieldName& name) {
        if (i >= first && i < first + count) {
            name.write_to(names[i - first]);
        }
    });
}

template <Fields S>
[[gnu::cold, gnu::noinline]] std::string field_name(std::size_t index) {
    std::string name;
    write_names<S>(index, &name, 1);
    return name;
}

/// The same fields in another scalar.
template <Fields To, Fields From>
constexpr To convert_fields(const From& fields) {
    const Flat<From> flat = flatten(fields);
    return unflatten<To>(
        Flat<To>::generate([&](std::size_t i) { return static_cast<ScalarOf<To>>(flat[i]); }));
}

} // namespace detail

/// The scalars' names in flattened order, such as `humans.I[2]`.
template <Fields S>
std::array<std::string, field_count<S>> field_names() {
    std::array<std::string, field_count<S>> names;
    detail::write_names<S>(0, names.data(), names.size());
    return names;
}

} // namespace odelith
