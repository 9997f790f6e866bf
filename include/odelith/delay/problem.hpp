#pragma once

#include <odelith/core/algebraic.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/with_past.hpp>
#include <odelith/delay/history.hpp>
#include <odelith/solve/input_checks.hpp>

#include <concepts>
#include <optional>
#include <type_traits>

namespace odelith {

/// x' = rhs(t, x, parameters, past), where `past(lag)` is the state at t - lag.
template <class M, Real T = double, class History = StateOf<M, T>>
struct DelayProblem {
    using Model = M;
    using Scalar = T;
    using State = StateOf<M, T>;
    using Parameters = ParametersOf<M, T>;

    State initial{};
    Parameters parameters{};
    Span<T> span{};
    M model{};
    History history; ///< The state before the start.
    /// How much of the past a run keeps. Unless it is given, the run goes by the lags that it sees.
    std::optional<T> longest_lag = std::nullopt;
};

/// The same with a Caputo derivative on the left side.
template <class M, Real T = double, class History = StateOf<M, T>>
struct CaputoDelayProblem {
    using Model = M;
    using Scalar = T;
    using State = StateOf<M, T>;
    using Parameters = ParametersOf<M, T>;

    State initial{};
    Parameters parameters{};
    Span<T> span{};
    M model{};
    History history;
    std::optional<T> longest_lag = std::nullopt;
    State orders{};
    std::optional<State> initial_derivative = std::nullopt;
};

namespace detail {

struct DelayEquation : EquationKind {
    template <class Method>
    static constexpr void refuse_method() {
        static_assert(sizeof(Method) == 0,
                      "odelith: a delayed problem takes an ordinary method such as Tsitouras5; for "
                      "a fractional one, pass caputo(delayed(problem, history), order)");
    }
};

struct CaputoDelayEquation : CaputoEquation {};

template <class M, class T, class History>
struct EquationOfProblem<DelayProblem<M, T, History>> {
    using Type = DelayEquation;
};
template <class M, class T, class History>
struct EquationOfProblem<CaputoDelayProblem<M, T, History>> {
    using Type = CaputoDelayEquation;
};

template <class Equation>
concept EquationWithDelays =
    std::same_as<Equation, DelayEquation> || std::same_as<Equation, CaputoDelayEquation>;

template <class P>
concept DelayedProblem = AnyProblem<P> && EquationWithDelays<EquationOf<P>>;

template <class P>
concept UndelayedProblem = Ordinary<P> || std::same_as<EquationOf<P>, CaputoEquation>;

template <class P, class History, class M = typename P::Model, class T = typename P::Scalar>
auto with_history(const P& problem, const History& history, const std::optional<T>& longest_lag) {
    static_assert(UndelayedProblem<P>, "odelith: delayed takes a Problem or a CaputoProblem");
    constexpr bool has_delays = HasDelays<M, T>;
    static_assert(has_delays,
                  "odelith: delayed needs a model with rhs(t, x, p, const auto& past) or "
                  "flows(t, x, p, const auto& past, auto& flow), and with no form without past");
    constexpr bool has_mass = HasMassMatrix<M>;
    static_assert(!has_mass,
                  "odelith: a model with algebraic equations or a mass matrix can have no delays");
    if constexpr (HasOrders<P>) {
        return CaputoDelayProblem<M, T, History>{
            problem.initial, problem.parameters, problem.span,   problem.model,
            history,         longest_lag,        problem.orders, problem.initial_derivative};
    } else {
        return DelayProblem<M, T, History>{
            problem.initial, problem.parameters, problem.span, problem.model, history, longest_lag};
    }
}

/// The problem with its orders, if it has any, but without its history.
template <DelayedProblem P>
auto without_history(const P& problem) {
    const Problem<typename P::Model, typename P::Scalar> plain{problem.initial, problem.parameters,
                                                               problem.span, problem.model};
    if constexpr (HasOrders<P>) {
        auto fractional = caputo(plain, problem.orders);
        fractional.initial_derivative = problem.initial_derivative;
        return fractional;
    } else {
        return plain;
    }
}

template <EquationWithDelays Equation, class P, class Plain, class Extend>
auto with_equation_of(const Equation& /*kind*/, const P& problem, const Plain& plain,
                      const Extend& extend) {
    using T = typename P::Scalar;
    using State = typename P::State;
    const auto bare = without_history(problem);
    const auto extended =
        with_equation_of(EquationOf<std::decay_t<decltype(bare)>>{}, bare, plain, extend);
    if constexpr (std::same_as<decltype(problem.history), State>) {
        return with_history(extended, extend(problem.history, 0), problem.longest_lag);
    } else {
        const auto history = [own = problem.history, extend](const T& t,
                                                             const typename P::Parameters& p) {
            return extend(history_at<State>(own, t, p), 0);
        };
        return with_history(extended, HistoryFunction(history), problem.longest_lag);
    }
}

/// With the history standing for all the past.
template <EquationWithDelays Equation, class P, class T>
typename P::State slope_at_initial(const Equation& /*kind*/, const P& problem, const T& t) {
    const auto past = [&](const auto& lag) {
        return history_at<typename P::State>(problem.history,
                                             T(problem.span.start - max(static_cast<T>(lag), T(0))),
                                             problem.parameters);
    };
    return slope_of(with_past(problem.model, past), t, problem.initial, problem.parameters);
}

template <EquationWithDelays Equation, class P>
Failure check_equation(const Equation& /*kind*/, const P& problem) {
    if (problem.span.end < problem.span.start) {
        return fail(ErrorCode::invalid_input,
                    "the span runs backward, from {} to {}, but a delayed problem depends on its "
                    "past and can only run forward",
                    to_double(problem.span.start), to_double(problem.span.end));
    }
    if (problem.longest_lag && !(*problem.longest_lag >= 0)) {
        return fail(ErrorCode::invalid_input, "longest_lag is {}, but it must be 0 or more",
                    to_double(*problem.longest_lag));
    }
    if constexpr (std::same_as<decltype(problem.history), typename P::State>) {
        if (Failure failure = check_sizes(problem.history, problem.initial, "the history")) {
            return failure;
        }
        if (Failure failure =
                check_finite(problem.history, "the history of {} is {}, but it must be finite")) {
            return failure;
        }
    }
    if constexpr (HasOrders<P>) {
        if (Failure failure = check_equation(CaputoEquation{}, without_history(problem))) {
            return failure;
        }
    }
    return check_problem(lag_free(problem));
}

} // namespace detail

/// The problem with its history: the state before the start, which may differ from `initial`.
template <detail::AnyProblem P>
auto delayed(const P& problem, const typename P::State& history,
             const std::optional<typename P::Scalar>& longest_lag = std::nullopt) {
    return detail::with_history(problem, history, longest_lag);
}

/// The same with a function of (t) or of (t, parameters) that returns a `State`.
template <detail::AnyProblem P, class Function>
    requires(!std::same_as<Function, typename P::State>)
auto delayed(const P& problem, const Function& history,
             const std::optional<typename P::Scalar>& longest_lag = std::nullopt) {
    using Held = std::decay_t<const Function>;
    constexpr bool is_history =
        detail::GivesHistory<Held, typename P::Scalar, typename P::State, typename P::Parameters>;
    static_assert(is_history, "odelith: the history is a State, or a function of (t) or of "
                              "(t, parameters) that returns one");
    return detail::with_history(problem, detail::HistoryFunction<Held>(history), longest_lag);
}

template <detail::AnyProblem P>
auto delayed(const P& problem) {
    static_assert(sizeof(P) == 0, "odelith: give delayed the history, since a guessed one would "
                                  "change the answer: delayed(problem, history)");
    return odelith::delayed(problem, problem.initial);
}

template <class M, Real T, class History, class Orders = StateOf<M, T>>
CaputoDelayProblem<M, T, History> caputo(const DelayProblem<M, T, History>& problem,
                                         const Orders& orders) {
    return detail::with_history(caputo(detail::without_history(problem), orders), problem.history,
                                problem.longest_lag);
}

template <class M, Real T, class History, class Orders = StateOf<M, T>>
CaputoDelayProblem<M, T, History>
caputo(const DelayProblem<M, T, History>& problem, const Orders& orders,
       const std::type_identity_t<StateOf<M, T>>& initial_derivative) {
    auto fractional = caputo(problem, orders);
    fractional.initial_derivative = initial_derivative;
    return fractional;
}

/// The ordinary problem in which every lag is 0.
template <class M, Real T, class History>
auto without_delay(const DelayProblem<M, T, History>& problem) {
    return detail::lag_free(problem);
}

} // namespace odelith
