#pragma once

#include <odelith/core/buffer.hpp>
#include <odelith/core/text.hpp>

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
#include <vector>

// Finds the scalars of a struct of fields, and their names.
namespace odelith::detail {

template <class>
inline constexpr bool is_array = false;
template <class Element, std::size_t N>
inline constexpr bool is_array<std::array<Element, N>> = true;

template <class>
inline constexpr bool is_vector = false;
template <class Element>
inline constexpr bool is_vector<std::vector<Element>> = true;

/// A vector whose elements have names of their own, as a type-erased model's fields do.
template <class V>
concept NamesElements = is_vector<V> && requires(const V& vector) { vector.names; };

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
    std::size_t count = 0; ///< `dynamic` if there is a `std::vector` inside.
    bool valid = true;
};

/// The size of a struct that has just these members.
template <class... Each>
constexpr std::size_t padded_size() {
    std::size_t end = 0;
    std::size_t widest = 1;
    const auto pad = [&](std::size_t alignment) {
        widest = alignment > widest ? alignment : widest;
        end += (alignment - (end % alignment)) % alignment;
    };
    ((pad(alignof(Each)), end += sizeof(Each)), ...);
    pad(widest);
    return end;
}

template <class T, class Field>
constexpr Layout layout() {
    if constexpr (std::same_as<Field, T>) {
        return {.count = 1};
    } else if constexpr (is_array<Field>) {
        constexpr Layout element = layout<T, typename Field::value_type>();
        return {.count =
                    element.count == dynamic ? dynamic : std::tuple_size_v<Field> * element.count,
                .valid = element.valid};
    } else if constexpr (is_vector<Field>) {
        return {.count = dynamic, .valid = layout<T, typename Field::value_type>().valid};
    } else if constexpr (Reflected<Field> && !std::is_empty_v<Field>) {
        return []<class... M>(Members<M...> /*members*/) {
            const bool valid = (layout<T, typename M::Type>().valid && ...);
            // The size exposes a member declared outside the macro, which would be dropped.
            if constexpr (((layout<T, typename M::Type>().count == dynamic) || ...)) {
                return Layout{.count = dynamic,
                              .valid =
                                  valid && sizeof(Field) == padded_size<typename M::Type...>()};
            } else {
                const std::size_t count = (layout<T, typename M::Type>().count + ... + 0);
                return Layout{.count = count, .valid = valid && sizeof(Field) == count * sizeof(T)};
            }
        }(MembersOf<Field>{});
    } else {
        return {.valid = std::is_empty_v<Field>};
    }
}

template <class T, class Field>
constexpr std::size_t count_scalars([[maybe_unused]] const Field& field) {
    if constexpr (constexpr std::size_t count = layout<T, Field>().count; count != dynamic) {
        return count;
    } else if constexpr (is_vector<Field> || is_array<Field>) {
        if constexpr (constexpr std::size_t each = layout<T, typename Field::value_type>().count;
                      each != dynamic) {
            return field.size() * each;
        } else {
            std::size_t sum = 0;
            for (const auto& element : field) {
                sum += count_scalars<T>(element);
            }
            return sum;
        }
    } else {
        return [&]<class... M>(Members<M...> /*members*/) {
            return (count_scalars<T>(typename M::Get{}(field)) + ...);
        }(MembersOf<Field>{});
    }
}

/// Stands in for a field's name in a walk that needs none.
struct Unnamed {
    constexpr Unnamed member(const char* /*name*/) const { return *this; }
    constexpr Unnamed element(std::size_t /*index*/) const { return *this; }
    constexpr Unnamed replaced(const std::string* /*names*/, std::size_t /*index*/) const {
        return *this;
    }
};

/// The last link in a field's name. No text is made until it is asked for.
struct FieldName {
    const FieldName* outer = nullptr;
    const char* identifier = nullptr; ///< Null in an array.
    std::size_t position = 0;

    [[nodiscard]] FieldName member(const char* name) const { return {this, name}; }
    [[nodiscard]] FieldName element(std::size_t index) const { return {this, nullptr, index}; }
    [[nodiscard]] FieldName replaced(const std::string* names, std::size_t index) const {
        return {outer, names[index].c_str()};
    }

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
    } else if constexpr (NamesElements<Plain>) {
        for (std::size_t i = 0, size = field.size(); i != size; ++i) {
            visit(field[i], index + i, name.replaced(field.names, i));
        }
    } else if constexpr (layout<T, Plain>().count == dynamic) {
        if constexpr (is_vector<Plain> || is_array<Plain>) {
            for (std::size_t i = 0, size = field.size(); i != size; ++i) {
                walk<T>(field[i], index, name.element(i), visit);
                index += count_scalars<T>(field[i]);
            }
        } else {
            [&]<class... M>(Members<M...> /*members*/) {
                ((walk<T>(typename M::Get{}(field), index, name.member(M::Name::c_str()), visit),
                  index += count_scalars<T>(typename M::Get{}(field))),
                 ...);
            }(MembersOf<Plain>{});
        }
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

/// Calls `visit(scalar, other)` for the scalars in the same place of two structs of equal sizes.
template <class T, class Field, class Visit>
constexpr void walk_pairs(Field& field, const Field& other, const Visit& visit) {
    if constexpr (std::same_as<Field, T>) {
        visit(field, other);
    } else if constexpr (is_array<Field> && layout<T, Field>().count <= 64) {
        // With constant indices, the compiler need not store the other struct at all.
        constexpr std::size_t size = std::tuple_size_v<Field>;
#pragma GCC unroll 64
        for (std::size_t i = 0; i != size; ++i) {
            walk_pairs<T>(field[i], other[i], visit);
        }
    } else if constexpr (is_array<Field> || is_vector<Field>) {
        for (std::size_t i = 0, size = field.size(); i != size; ++i) {
            walk_pairs<T>(field[i], other[i], visit);
        }
    } else if constexpr (!std::is_empty_v<Field>) {
        [&]<class... M>(Members<M...> /*members*/) {
            (walk_pairs<T>(typename M::Get{}(field), typename M::Get{}(other), visit), ...);
        }(MembersOf<Field>{});
    }
}

} // namespace odelith::detail
