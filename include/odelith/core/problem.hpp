#pragma once

#include <odelith/core/model.hpp>
#include <odelith/core/scalar.hpp>

#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <type_traits>

namespace odelith {

/// The times from `start` to `end`. An `end` before `start` runs backward.
template <class T = double>
struct Span {
    T start{};
    T end = start == 0 ? T(0) : static_cast<T>(-0.0F); // the sign tells that it was left out
};

/// An initial value problem: x' = rhs(t, x, parameters) over the span.
template <class M, Real T = double>
struct Problem {
    static_assert(detail::check_structs<M, T>());

    using Model = M;
    using Scalar = T;
    using State = typename detail::Structs<M, T>::State;
    using Parameters = typename detail::Structs<M, T>::Parameters;

    State initial{};
    Parameters parameters{};
    Span<T> span{};
    M model{};
};

/// The same with a Caputo derivative, of one order for each compartment, on the left side.
/// It is deliberately no `Problem`, so that nothing can drop the orders unnoticed.
template <class M, Real T = double>
struct CaputoProblem {
    static_assert(detail::check_structs<M, T>());

    using Model = M;
    using Scalar = T;
    using State = typename detail::Structs<M, T>::State;
    using Parameters = typename detail::Structs<M, T>::Parameters;

    State initial{};
    Parameters parameters{};
    Span<T> span{};
    M model{};
    State orders{};
    std::optional<State> initial_derivative =
        std::nullopt; ///< For orders above 1, and 0 elsewhere.
};

template <class M, Real T>
constexpr CaputoProblem<M, T> caputo(const Problem<M, T>& problem,
                                     const std::type_identity_t<StateOf<M, T>>& orders) {
    return {.initial = problem.initial,
            .parameters = problem.parameters,
            .span = problem.span,
            .model = problem.model,
            .orders = orders};
}

template <class M, Real T, class Orders>
    requires(std::same_as<Orders, StateOf<M, double>> && !std::same_as<T, double>)
constexpr CaputoProblem<M, T> caputo(const Problem<M, T>& problem, const Orders& orders) {
    return caputo(problem, detail::convert_fields<StateOf<M, T>>(orders));
}

template <class M, Real T, class Order>
    requires(!Fields<Order> && std::constructible_from<T, Order>)
constexpr CaputoProblem<M, T> caputo(const Problem<M, T>& problem, const Order& order) {
    StateOf<M, T> orders = problem.initial;
    detail::set_each(orders, [&](std::size_t /*i*/) { return static_cast<T>(order); });
    return caputo(problem, orders);
}

/// Orders above 1 also need the first derivatives at the start.
template <class M, Real T, class Orders = StateOf<M, T>>
constexpr CaputoProblem<M, T>
caputo(const Problem<M, T>& problem, const Orders& orders,
       const std::type_identity_t<StateOf<M, T>>& initial_derivative) {
    CaputoProblem<M, T> with_memory = caputo(problem, orders);
    with_memory.initial_derivative = initial_derivative;
    return with_memory;
}

namespace detail {

/// Each kind of equation is a type that derives from this, and replaces what differs. Its problems
/// specialise `EquationOfProblem`, and its methods name it as their `Equation`.
struct EquationKind {
    /// Whether the whole past decides the state. Then nothing may set the state, and the solution
    /// moves after a jump of `rhs` as it does at a start.
    static constexpr bool has_memory = false;

    /// Whether the solution is, between actions. If not, nothing may be interpolated.
    static constexpr bool is_continuous = true;

    /// Whether `stability_check.hpp` knows when a fixed step is unstable for it.
    static constexpr bool has_stability_test = false;

    /// Each says in one sentence why a method of another kind, or a problem of one, will not do.
    template <class Method>
    static constexpr void refuse_method() {
        static_assert(sizeof(Method) == 0, "odelith: this method is for another kind of problem");
    }
    template <class P>
    static constexpr void refuse_problem() {
        static_assert(sizeof(P) == 0, "odelith: this method is for another kind of problem");
    }
};

struct OrdinaryEquation : EquationKind {
    static constexpr bool has_stability_test = true;
};

struct CaputoEquation : EquationKind {
    static constexpr bool has_memory = true;
    static constexpr bool has_stability_test = true;

    template <class Method>
    static constexpr void refuse_method() {
        static_assert(sizeof(Method) == 0,
                      "odelith: a Caputo problem needs a fractional method such as "
                      "FractionalAbm<>; a classical one would ignore its order");
    }
    template <class P>
    static constexpr void refuse_problem() {
        static_assert(sizeof(P) == 0, "odelith: a fractional method needs a problem with an order: "
                                      "pass caputo(problem, order)");
    }
};

template <class P>
struct EquationOfProblem {};
template <class M, class T>
struct EquationOfProblem<Problem<M, T>> {
    using Type = OrdinaryEquation;
};
template <class M, class T>
struct EquationOfProblem<CaputoProblem<M, T>> {
    using Type = CaputoEquation;
};

template <class P>
using EquationOf = typename EquationOfProblem<P>::Type;

/// The problem that a method is given. A kind that is solved by way of another specialises this.
template <class P>
struct ReductionOf {
    using Type = P;
};

template <class P>
using Reduced = typename ReductionOf<P>::Type;

template <class P>
concept IsReduced = !std::same_as<Reduced<P>, P>;

template <class P>
concept AnyProblem = requires { typename EquationOf<P>; };

template <class P>
concept Ordinary = std::same_as<EquationOf<P>, OrdinaryEquation>;

template <class P>
concept HasMemory = EquationOf<P>::has_memory;

/// A problem with `orders` and an `initial_derivative`.
template <class P>
concept HasOrders = requires(const P& problem) { problem.orders; };

/// A problem whose types can be built on.
template <class P>
concept SoundProblem = AnyProblem<P> && HasFields<typename P::Model, typename P::Scalar>;

/// What may be meant as a problem, and is to be told so if it is none.
template <class P>
concept ProblemOrModel = AnyProblem<P> || requires { typename StateOf<P>; };

template <class P>
inline constexpr std::size_t dimension = field_count<typename P::State>;

/// `plain`, whose model has the compartments of the problem's and some running totals, with the
/// problem's kind of equation. `extend(state, value)` adds totals of that value to a state.
template <class P, class Plain, class Extend>
constexpr Plain with_equation_of(const OrdinaryEquation& /*kind*/, const P& /*problem*/,
                                 const Plain& plain, const Extend& /*extend*/) {
    return plain;
}

template <class M, class T, class Plain, class Extend>
constexpr auto with_equation_of(const CaputoEquation& /*kind*/, const CaputoProblem<M, T>& problem,
                                const Plain& plain, const Extend& extend) {
    auto fractional = caputo(plain, extend(problem.orders, 1)); // totals add up in plain time
    if (problem.initial_derivative) {
        fractional.initial_derivative = extend(*problem.initial_derivative, 0);
    }
    return fractional;
}

/// The slope at the initial state, at any time.
template <class P, class T>
typename P::State slope_at_initial(const EquationKind& /*kind*/, const P& problem, const T& t) {
    return slope_of(problem.model, t, problem.initial, problem.parameters);
}

/// Whether the span was written with one number, as in `{5}`.
template <Real T>
bool lacks_end(const Span<T>& span) {
    return span.end == 0 && span.start != 0 && std::signbit(static_cast<double>(span.end));
}

/// 1 for a span that runs forward, -1 for one that runs backward.
template <Real T>
constexpr T direction(const Span<T>& span) {
    return span.end < span.start ? T(-1) : T(1);
}

/// Whether a run over the span meets the time `a` strictly before `b`.
template <Real T>
constexpr bool precedes(const Span<T>& span, const T& a, const T& b) {
    return span.end < span.start ? b < a : a < b;
}

/// False for NaN.
template <Real T>
constexpr bool contains(const Span<T>& span, const T& t) {
    return (span.start <= t && t <= span.end) || (span.end <= t && t <= span.start);
}

/// The size of the span's times, which sets their rounding error.
template <Real T>
constexpr T time_scale(const Span<T>& span) {
    const T start = magnitude(span.start);
    const T end = magnitude(span.end);
    return start > end ? start : end;
}

} // namespace detail
} // namespace odelith
