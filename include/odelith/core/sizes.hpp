#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>

#include <array>
#include <cstddef>

// Copies and compares the sizes of the `std::vector` fields of two structs.
namespace odelith::detail {

/// Calls `visit(a_vector, b_vector, name)` for each vector, and goes on into its elements if that
/// returns true. `T` is the scalar of `b`.
template <class T, class A, class B, class Name, class Visit>
constexpr void walk_vectors([[maybe_unused]] A& a, [[maybe_unused]] const B& b,
                            [[maybe_unused]] const Name& name,
                            [[maybe_unused]] const Visit& visit) {
    if constexpr (layout<T, B>().count != dynamic) {
        return;
    } else if constexpr (is_vector<B> || is_array<B>) {
        if constexpr (is_vector<B>) {
            if (!visit(a, b, name)) {
                return;
            }
        }
        if constexpr (layout<T, typename B::value_type>().count == dynamic) {
            for (std::size_t i = 0; i != b.size(); ++i) {
                walk_vectors<T>(a[i], b[i], name.element(i), visit);
            }
        }
    } else {
        [&]<class... OfA, class... OfB>(Members<OfA...> /*of a*/, Members<OfB...> /*of b*/) {
            (walk_vectors<T>(typename OfA::Get{}(a), typename OfB::Get{}(b),
                             name.member(OfB::Name::c_str()), visit),
             ...);
        }(MembersOf<std::remove_const_t<A>>{}, MembersOf<B>{});
    }
}

/// It allocates nothing if the sizes are the same already.
template <Fields To, Fields From>
constexpr void resize_like([[maybe_unused]] To& fields, [[maybe_unused]] const From& like) {
    if constexpr (RunTimeSized<From>) {
        walk_vectors<ScalarOf<From>>(fields, like, Unnamed{},
                                     []<class V>(V& a, const auto& b, Unnamed) {
                                         a.resize(b.size());
                                         if constexpr (NamesElements<V>) {
                                             a.names = b.names;
                                         }
                                         return true;
                                     });
    }
}

/// Zeros in any scalar, with the sizes of `like`.
template <Fields To, Fields From>
constexpr To zeros_like(const From& like) {
    To fields{};
    resize_like(fields, like);
    return fields;
}

/// The same fields in another scalar.
template <Fields To, Fields From>
constexpr To convert_fields(const From& fields) {
    const auto converted = [&](const auto& flat) {
        To result = zeros_like<To>(fields);
        set_each(result, [&](std::size_t i) { return static_cast<ScalarOf<To>>(flat[i]); });
        return result;
    };
    if constexpr (RunTimeSized<From>) {
        return converted(flatten(fields));
    } else {
        return converted(flatten_inline<std::array<ScalarOf<From>, field_count<From>>>(fields));
    }
}

template <Fields A, Fields B>
bool same_sizes(const A& fields, const B& like) {
    bool same = true;
    walk_vectors<ScalarOf<B>>(fields, like, Unnamed{}, [&](const auto& a, const auto& b, Unnamed) {
        same = same && a.size() == b.size();
        return same;
    });
    return same;
}

/// `what` says which struct `fields` is, as in "the new state".
template <Fields A, Fields B>
constexpr Failure check_sizes([[maybe_unused]] const A& fields, [[maybe_unused]] const B& like,
                              [[maybe_unused]] const char* what,
                              [[maybe_unused]] const char* what_like = "the problem") {
    Failure failure;
    if constexpr (RunTimeSized<B>) {
        walk_vectors<ScalarOf<B>>(
            fields, like, FieldName{}, [&](const auto& a, const auto& b, const FieldName& name) {
                if (!failure && a.size() != b.size()) {
                    failure = fail(ErrorCode::invalid_input,
                                   "{} has the size {} in {}, but {} in {}; the sizes "
                                   "must be the same",
                                   name.text(), a.size(), what, b.size(), what_like);
                }
                return !failure;
            });
    }
    return failure;
}

} // namespace odelith::detail
