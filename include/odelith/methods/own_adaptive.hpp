#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/core/system.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/own_stepper.hpp>

#include <concepts>
#include <cstddef>
#include <utility>

namespace odelith {

/// What an adaptive stepper's `step` returns. Where only the state is wanted, it converts to that.
template <class X, class Kept = detail::NothingKept>
struct StepWithError {
    X x;     ///< The state at the step's end.
    X error; ///< An estimate of its error, of either sign.
    /// The next step gets a pointer to it, if `step` has a fifth parameter. If it can be called
    /// with a share of the step, from 0 to 1, it gives the state there.
    Kept kept{};

    // NOLINTNEXTLINE(*-explicit-constructor, *-explicit-conversions)
    constexpr operator X() const { return x; }
};

template <class X>
StepWithError(X, X) -> StepWithError<X>;
template <class X, class Kept>
StepWithError(X, X, Kept) -> StepWithError<X, Kept>;

namespace detail {

template <class Method, class F, class T = typename F::Scalar>
using ResultOfStep =
    decltype(std::declval<const Method&>().step(std::declval<F&>(), std::declval<const T&>(),
                                                std::declval<const Flat<typename F::State>&>(),
                                                std::declval<const T&>()));

template <class Method, class F>
using KeptBy = decltype(ResultOfStep<Method, F>::kept);

template <class Method, class F>
concept EstimatesError = std::same_as<ResultOfStep<Method, F>,
                                      StepWithError<Flat<typename F::State>, KeptBy<Method, F>>>;

template <class Method>
concept StatesOrders = requires {
    requires int { Method::order }
    > 0 && int{Method::error_order} > 0;
};

/// What is kept has a use, and one type whichever system the step is given.
template <class Method, class F, class Kept = KeptBy<Method, F>, class T = typename F::Scalar,
          std::size_t N = field_count<typename F::State>>
concept KeepsSoundly =
    std::same_as<Kept, NothingKept> ||
    ((TakesKept<Method, F, Kept> || Interpolates<Kept, T, N>) && std::copy_constructible<Kept> &&
     std::same_as<Kept, KeptBy<Method, SystemWithSlopes<F, EndSlopes<T, N>>>>);

} // namespace detail

/// A `OneStepMethod` whose `step` returns a `StepWithError`, and so takes a `Tolerance` too. Its
/// `error_order` is the power of h by which that estimate falls.
template <class Method, class Model, class T = double>
concept AdaptiveStepper =
    detail::StatesOrders<Method> && detail::EstimatesError<Method, detail::System<Model, T>> &&
    detail::KeepsSoundly<Method, detail::System<Model, T>>;

namespace detail {

/// Says in one sentence what a method lacks that is nearly an `AdaptiveStepper`.
template <class Method, class M, class T, bool AtFixedStep>
constexpr bool check_own_adaptive() {
    if constexpr (requires { Method::is_adaptive; } || !WithoutHistory<Method>) {
        return true;
    } else if constexpr (!EstimatesError<Method, System<M, T>>) {
        constexpr bool other_kind =
            !OwnAdaptive<Method> || (AtFixedStep && OneStepMethod<Method, M, T>);
        static_assert(other_kind, "odelith: a stepper with an `error_order` needs a const "
                                  "`step(f, t, x, h)` that returns StepWithError<X>{next, error}; "
                                  "give a fifth parameter the default nullptr");
        return other_kind;
    } else if constexpr (!StatesOrders<Method>) {
        constexpr bool stated = StatesOrders<Method>;
        static_assert(stated,
                      "odelith: a stepper that returns a StepWithError needs `static constexpr "
                      "int order` and `error_order`, the power of h by which its estimate falls, "
                      "both above 0");
        return false;
    } else {
        constexpr bool sound = AdaptiveStepper<Method, M, T>;
        static_assert(sound, "odelith: what a step keeps must be of a type defined outside `step`, "
                             "and either come back as `const Kept* last = nullptr` or have a const "
                             "`operator()(share)` that returns the state");
        return sound;
    }
}

template <OwnAdaptive Method, class P>
auto make_adaptive_stepper(const Method& method, For<P> /*target*/) {
    using T = typename P::Scalar;
    return OwnStepper<Method, KeptBy<Method, System<typename P::Model, T>>, T, dimension<P>>(
        method);
}

template <class Method, class P>
    requires WithoutHistory<Method> && OwnAdaptive<Method> &&
             (!std::same_as<KeptBy<Method, System<typename P::Model, typename P::Scalar>>,
                            NothingKept>)
auto make_stepper(const Method& method, For<P> target) {
    return make_adaptive_stepper(method, target);
}

} // namespace detail
} // namespace odelith
