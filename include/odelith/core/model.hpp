#pragma once

#include <odelith/core/fields.hpp>

#include <concepts>

namespace odelith {

template <class Model, class T = double>
using StateOf = typename Model::template State<T>;

template <class Model, class T = double>
using ParametersOf = typename Model::template Parameters<T>;

namespace detail {

template <class M, class T>
concept HasRhs = requires(const M& model, const T& t, const StateOf<M, T>& x,
                          const ParametersOf<M, T>& p) { model.rhs(t, x, p); };

template <class M, class T>
concept RhsReturnsState =
    requires(const M& model, const T& t, const StateOf<M, T>& x, const ParametersOf<M, T>& p) {
        { model.rhs(t, x, p) } -> std::same_as<StateOf<M, T>>;
    };

/// A model's way to say that its `rhs`, though a template, compiles for plain reals only.
template <class M>
concept RealsOnly = M::reals_only;

} // namespace detail

/// A model whose `rhs` can be called with the scalar `T`.
template <class M, class T = double>
concept Model = Fields<StateOf<M, T>> && Fields<ParametersOf<M, T>> &&
                (field_count<StateOf<M, T>> > 0) && detail::RhsReturnsState<M, T>;

namespace detail {

/// The model also runs on `T`, a scalar other than the one that its problem is stated in.
template <class M, class T>
concept RunsOn = !RealsOnly<M> && Model<M, T>;

/// `Model<M, T>`, with one sentence for the first part that is unmet.
template <class M, class T>
constexpr bool check_model() {
    if constexpr (!Fields<StateOf<M, T>>) {
        static_assert(Fields<StateOf<M, T>>,
                      "odelith: declare every field of State<T> inside BOOST_HANA_DEFINE_STRUCT, "
                      "as a T, a std::array of fields or another such struct");
    } else if constexpr (!Fields<ParametersOf<M, T>>) {
        static_assert(Fields<ParametersOf<M, T>>,
                      "odelith: declare every field of Parameters<T> inside "
                      "BOOST_HANA_DEFINE_STRUCT, as a T, a std::array of fields or another such "
                      "struct; other data belongs in the model object");
    } else if constexpr (!HasRhs<M, T>) {
        static_assert(HasRhs<M, T>, "odelith: give the model a static or const member function "
                                    "rhs(const T& t, const State<T>& x, const Parameters<T>& p)");
    } else {
        static_assert(RhsReturnsState<M, T>,
                      "odelith: declare rhs to return State<T> by value, not auto: no other "
                      "type will do, and an Eigen expression would refer to destroyed locals");
        static_assert(field_count<StateOf<M, T>> > 0, "odelith: give State at least one field");
    }
    return Model<M, T>;
}

} // namespace detail
} // namespace odelith
