#pragma once

#include <odelith/core/model.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/with_past.hpp>
#include <odelith/methods/algebraic/mass_entries.hpp>
#include <odelith/totals/flow_names.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <string_view>

namespace odelith {
namespace detail {

/// A string literal as a template argument.
template <std::size_t Size>
struct NameLiteral {
    std::array<char, Size> letters{};

    // NOLINTNEXTLINE(google-explicit-constructor,*-avoid-c-arrays): it is written as a literal
    constexpr NameLiteral(const char (&text)[Size]) {
        for (std::size_t i = 0; i < Size; ++i) {
            letters[i] = text[i];
        }
    }

    [[nodiscard]] constexpr std::string_view text() const { return {letters.data(), Size - 1}; }
};

template <class T, std::size_t Count>
constexpr FlowEnd<T, Count + 1> with_compartment(const FlowEnd<T, Count>& end, const T* added) {
    FlowEnd<T, Count + 1> longer{};
    for (std::size_t i = 0; i != Count; ++i) {
        longer[i] = end[i];
    }
    longer[Count] = added;
    return longer;
}

/// A total is one more output of its flow, so that in a stochastic run it counts the same events.
template <class T, class Flow, NameLiteral... Names>
struct AddTotals {
    const T* totals;
    Flow* flow;

    template <class From, class To>
    constexpr void operator()(const FlowName& name, const From& from, const To& to,
                              const T& amount) const {
        std::size_t k = 0;
        if (((name.is(Names.text()) || (++k, false)) || ...)) {
            flow->pass(name, from, with_compartment(to, totals + k), amount);
        } else {
            flow->pass(name, from, to, amount);
        }
    }
};

} // namespace detail

/// The model `M`, with a running total for each of the named flows. `with_totals` makes its
/// problems.
template <class M, detail::NameLiteral... Names>
struct WithTotals {
    template <class T>
    using Compartments = StateOf<M, T>;
    template <class T>
    using Totals = std::array<T, sizeof...(Names)>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Compartments<T>, compartments), (Totals<T>, totals));
    };
    template <class T>
    using Parameters = ParametersOf<M, T>;

    static constexpr bool reals_only = detail::RealsOnly<M>;
    static constexpr bool forwards_mass = detail::HasMassMatrix<M>;

    [[no_unique_address]] M model{};

    template <class T, class Flow>
        requires detail::HasFlows<M, T>
    constexpr void flows(const T& t, const State<T>& x, const Parameters<T>& p, Flow& flow) const {
        detail::for_each_flow(model, t, x.compartments, p,
                              detail::AddTotals<T, Flow, Names...>{x.totals.data(), &flow});
    }

    template <class T, class Past, class Flow>
        requires detail::FlowsTakePast<M, T>
    void flows(const T& t, const State<T>& x, const Parameters<T>& p, const Past& past,
               Flow& flow) const {
        const auto own_past = [&](const auto& lag) { return past(lag).compartments; };
        detail::for_each_flow(detail::with_past(model, own_past), t, x.compartments, p,
                              detail::AddTotals<T, Flow, Names...>{x.totals.data(), &flow});
    }

    /// Not public.
    template <class T>
    [[nodiscard]] detail::Failure read_mass(const State<T>& like, const Parameters<T>& p,
                                            const detail::MassEntries<T>& entries) const {
        return detail::read_mass_matrix(model, like.compartments, p, entries);
    }

    [[nodiscard]] constexpr decltype(auto) stops() const
        requires detail::HasStops<M>
    {
        return model.stops();
    }

    constexpr bool operator==(const WithTotals& other) const
        requires std::equality_comparable<M>
    {
        return model == other.model;
    }
};

namespace detail {

template <class P, NameLiteral... Names>
constexpr bool check_totals() {
    using M = typename P::Model;
    using T = typename P::Scalar;
    constexpr bool known_kind = EquationOf<P>::is_continuous;
    static_assert(known_kind, "odelith: with_totals takes no problem with a seed, so call it "
                              "first, as in stochastic(with_totals<\"infection\">(problem), seed)");
    constexpr bool has_flows = HasFlows<M, T> || FlowsTakePast<M, T>;
    static_assert(has_flows, "odelith: with_totals needs a model that has flows(t, x, p, flow)");
    constexpr bool named = sizeof...(Names) > 0;
    static_assert(named, "odelith: name the flows to count, as in with_totals<\"infection\">");
    constexpr bool distinct = [] {
        const std::array<std::string_view, sizeof...(Names)> names{Names.text()...};
        std::size_t equal_pairs = 0;
        for (const std::string_view a : names) {
            for (const std::string_view b : names) {
                equal_pairs += a == b ? 1U : 0U;
            }
        }
        return equal_pairs == names.size();
    }();
    static_assert(distinct, "odelith: with_totals names a flow twice");
    return known_kind && has_flows && named && distinct;
}

} // namespace detail

/// The same problem, whose state has the model's `compartments`, and the `totals` of the named
/// flows from 0. Flows that share a name are added up. With memory, a total has the order 1.
template <detail::NameLiteral... Names, detail::AnyProblem P>
constexpr auto with_totals(const P& problem) {
    if constexpr (detail::check_totals<P, Names...>()) {
        using T = typename P::Scalar;
        using Counting = WithTotals<typename P::Model, Names...>;
        (detail::check_flow_name(detail::lag_free(problem), Names.text()).raise_if_any(), ...);
        const auto with = [](const typename P::State& compartments, int each) {
            StateOf<Counting, T> state{compartments, {}};
            state.totals.fill(T(each));
            return state;
        };
        const Problem<Counting, T> plain{
            with(problem.initial, 0), problem.parameters, problem.span, {problem.model}};
        return with_equation_of(detail::EquationOf<P>{}, problem, plain, with);
    } else {
        return problem;
    }
}

} // namespace odelith
