#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/flows.hpp>
#include <odelith/core/parts.hpp>
#include <odelith/core/sizes.hpp>
#include <odelith/core/takes_past.hpp>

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

template <class M, class T>
concept HasRhsInto =
    requires(const M& model, StateOf<M, T>& change, const T& t, const StateOf<M, T>& x,
             const ParametersOf<M, T>& p) { model.rhs_into(change, t, x, p); };

/// An `rhs_into` that takes `change` by value or as const would leave every slope at 0.
template <class M, class T>
concept RhsIntoWrites =
    HasRhsInto<M, T> &&
    !requires(const M& model, const T& t, const StateOf<M, T>& x, const ParametersOf<M, T>& p) {
        model.rhs_into(StateOf<M, T>{}, t, x, p);
    };

template <auto Function>
struct FunctionTag {};

/// A ready-made model, `M::ReadyMade`, has an `rhs` that only adds up its flows. A model that is
/// derived from it may replace either, and the one that it replaces must count.
template <class M, class T>
concept InheritsRhs =
    std::same_as<FunctionTag<&M::template rhs<T>>, FunctionTag<&M::ReadyMade::template rhs<T>>>;

template <class M, class T>
concept HasOwnRhs = HasRhsInto<M, T> || (HasRhs<M, T> && !InheritsRhs<M, T>);

/// Whether the slope is the sum of the parts. A model's own `rhs` comes before them.
template <class M, class T = double>
concept DefinedByParts = !HasOwnRhs<M, T> && HasParts<M, T>;

/// Whether the slope is the sum of the flows, which come last.
template <class M, class T = double>
concept DefinedByFlows = HasFlows<M, T> && !HasOwnRhs<M, T> && !HasParts<M, T>;

template <class M, class T = double>
concept HasRunTimeSizes = RunTimeSized<StateOf<M, T>> || RunTimeSized<ParametersOf<M, T>>;

template <class M, class T>
constexpr StateOf<M, T> slope_from_rhs_into(const M& model, const T& t, const StateOf<M, T>& x,
                                            const ParametersOf<M, T>& p) {
    auto change = zeros_like<StateOf<M, T>>(x);
    model.rhs_into(change, t, x, p);
    return change;
}

/// The model's slope, from whichever of `rhs`, `rhs_into`, parts and `flows` it has.
template <class M, class T>
constexpr StateOf<M, T> slope_of(const M& model, const T& t, const StateOf<M, T>& x,
                                 const ParametersOf<M, T>& p) {
    if constexpr (DefinedByFlows<M, T>) {
        return slope_from_flows(model, t, x, p);
    } else if constexpr (DefinedByParts<M, T>) {
        return slope_from_parts(model, t, x, p);
    } else if constexpr (RhsReturnsState<M, T>) {
        return model.rhs(t, x, p);
    } else {
        return slope_from_rhs_into(model, t, x, p);
    }
}

/// A model's `stops()` returns a rising range of times, or a tuple of such ranges.
template <class M>
concept HasStops = requires(const M& model) { model.stops(); };

/// A model that stands for another, and knows only at run time what that one can do.
template <class M>
inline constexpr bool is_erased = false;

template <class M>
constexpr bool checked_by_caller([[maybe_unused]] const M& model) {
    if constexpr (is_erased<M>) {
        return model.table->checked_by_caller;
    } else {
        return false;
    }
}

/// The rows of the Jacobian that an implicit method needs for a state of this size.
template <class M>
constexpr std::size_t jacobian_rows([[maybe_unused]] const M& model, std::size_t size) {
    if constexpr (is_erased<M>) {
        return model.table->shares_jacobian ? model.table->value_count : size;
    } else {
        return size;
    }
}

template <class M>
constexpr bool has_stops([[maybe_unused]] const M& model) {
    if constexpr (is_erased<M>) {
        return model.has_stops();
    } else {
        return HasStops<M>;
    }
}

/// For a model that `RunsOn<T>`: whether this object of it does.
template <class T, class M>
constexpr bool runs_on([[maybe_unused]] const M& model) {
    if constexpr (is_erased<M>) {
        return model.template runs_on<T>();
    } else {
        return true;
    }
}

/// A model's way to say that its `rhs`, though a template, compiles for plain reals only.
template <class M>
concept RealsOnly = M::reals_only;

} // namespace detail

/// A model whose `rhs` or `flows` can be called with the scalar `T`.
template <class M, class T = double>
concept Model =
    Fields<StateOf<M, T>> && Fields<ParametersOf<M, T>> && (field_count<StateOf<M, T>> > 0) &&
    (detail::RhsReturnsState<M, T> || detail::RhsIntoWrites<M, T> || detail::DefinedByFlows<M, T> ||
     detail::DefinedByParts<M, T>);

namespace detail {

/// The model also runs on `T`, a scalar other than the one that its problem is stated in.
template <class M, class T>
concept RunsOn = !RealsOnly<M> && Model<M, T>;

/// A model that can be solved only with a history.
template <class M, class T = double>
concept HasDelays = !Model<M, T> && TakesPast<M, T>;

template <class M, class T>
concept HasFields = Fields<StateOf<M, T>> && Fields<ParametersOf<M, T>>;

// These checks give one sentence for the first thing that is wrong. They assert plain flags, since
// a failed concept would add a page on how it was evaluated.
template <class M, class T>
constexpr bool check_structs() {
    constexpr bool has_state = requires { typename StateOf<M, T>; };
    constexpr bool has_parameters = requires { typename ParametersOf<M, T>; };
    static_assert(has_state, "odelith: give the model a `template <class T> struct State`, with "
                             "fields of the type T");
    static_assert(!has_state || has_parameters, "odelith: give the model a `template <class T> "
                                                "struct Parameters`, which may be empty");
    if constexpr (has_state && has_parameters) {
        constexpr bool state = Fields<StateOf<M, T>>;
        constexpr bool parameters = Fields<ParametersOf<M, T>>;
        static_assert(state,
                      "odelith: declare every field of State<T> inside BOOST_HANA_DEFINE_STRUCT, "
                      "as a T, a std::array or std::vector of fields, or another such struct");
        static_assert(!state || parameters, "odelith: declare every field of Parameters<T> inside "
                                            "BOOST_HANA_DEFINE_STRUCT, as a T, a std::array or "
                                            "std::vector of fields, or another such "
                                            "struct; other data belongs in the model object");
    }
    return true;
}

template <class M, class T>
concept IsMeantInParts =
    !HasOwnRhs<M, T> && !HasFlows<M, T> && (part_count<M> > 0 || HasPart<M, T, 0>);

/// `Model<M, T>`, for a model that has been through `check_structs`.
template <class M, class T>
constexpr bool check_model() {
    if constexpr (HasFields<M, T>) {
        constexpr bool has_rhs = HasRhs<M, T>;
        constexpr bool returns_state = RhsReturnsState<M, T>;
        constexpr bool has_rhs_into = HasRhsInto<M, T>;
        constexpr bool writes = RhsIntoWrites<M, T>;
        static_assert(!has_rhs_into || writes,
                      "odelith: declare the first parameter of rhs_into as State<T>& change");
        constexpr bool has_flows = HasFlows<M, T>;
        constexpr bool in_parts = IsMeantInParts<M, T>;
        if constexpr (in_parts) {
            check_parts<M, T>();
        }
        constexpr bool has_delays = HasDelays<M, T>;
        static_assert(!has_delays, "odelith: this model takes `past`, so it needs a history: pass "
                                   "delayed(problem, history), from <odelith/delay.hpp>");
        static_assert(has_rhs || has_rhs_into || has_flows || in_parts || has_delays,
                      "odelith: give the model a static or const member function "
                      "rhs(const T& t, const State<T>& x, const Parameters<T>& p), or "
                      "flows(t, x, p, auto& flow)");
        static_assert(!has_rhs || returns_state,
                      "odelith: declare rhs to return State<T> by value, not auto: no other "
                      "type will do, and an Eigen expression would refer to destroyed locals");
        static_assert(field_count<StateOf<M, T>> > 0, "odelith: give State at least one field");
        constexpr bool hidden_stops = requires(M& model) { model.stops(); } && !HasStops<M>;
        static_assert(!hidden_stops, "odelith: declare the model's stops() const");
    }
    return Model<M, T>;
}

/// Stands in for what a check has refused, so that no more errors follow than must.
struct Refused {};

template <class M, class T>
struct Structs {
    using State = Refused;
    using Parameters = Refused;
};
template <class M, class T>
    requires requires {
        typename StateOf<M, T>;
        typename ParametersOf<M, T>;
    }
struct Structs<M, T> {
    using State = StateOf<M, T>;
    using Parameters = ParametersOf<M, T>;
};

} // namespace detail
} // namespace odelith
