#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/system.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/traits.hpp>

#include <concepts>
#include <cstddef>

namespace odelith {
namespace detail {

template <class Method, class F>
concept StepsWith = requires(const Method& method, F& f, const typename F::Scalar& time,
                             const Flat<typename F::State>& x) {
    { method.step(f, time, x, time) } -> std::convertible_to<Flat<typename F::State>>;
};

} // namespace detail

/// A method that needs only the present state. It states its `order`, and
/// `step(f, t, x, h)` returns the state at `t + h`, where `f(t, x)` is the slope.
template <class Method, class Model, class T = double>
concept OneStepMethod =
    requires { int{Method::order}; } && detail::StepsWith<Method, detail::System<Model, T>>;

namespace detail {

/// Interpolates by taking a shorter step, which has the method's own accuracy and stores nothing.
template <class Method>
struct ShorterStep {
    static constexpr bool same_for_every_step = true;

    Method method;

    template <class F, class T, std::size_t N>
    constexpr Vector<T, N> operator()(F& f, const Point<T, N>& from, const Point<T, N>& /*to*/,
                                      const T& t) const {
        return method.step(f, from.t, from.x, T(t - from.t));
    }
};

/// A stepper is a method at work on a grid of equal steps. It has
/// - `restart(h)`, called before the first step and after the problem has changed;
/// - `step`, for a full step once `is_started()`;
/// - `odd_step`, for the steps before that and for a shorter last one;
/// - `interpolant`, which answers for the times inside the step just taken.
template <class Method>
struct OneStepper {

    Method method;

    template <class T>
    constexpr void restart(const T& /*h*/) {}

    [[nodiscard]] constexpr bool is_started() const { return true; }

    template <class F, class T, std::size_t N>
    constexpr Vector<T, N> step(F& f, const Point<T, N>& from, const T& h) {
        return method.step(f, from.t, from.x, h);
    }

    template <class F, class T, std::size_t N>
    constexpr Vector<T, N> odd_step(F& f, const Point<T, N>& from, const T& h) {
        return step(f, from, h);
    }

    template <class F, class T, std::size_t N>
    constexpr ShorterStep<Method> interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return {method};
    }
};

/// Why a stepper's last step was not finite, if it has a `failure()` that says so.
template <class Stepper>
Failure failure_in([[maybe_unused]] const Stepper& stepper) {
    if constexpr (requires { stepper.failure(); }) {
        return stepper.failure();
    } else {
        return {};
    }
}

/// Brings the `make_stepper` overloads of the other families into argument-dependent lookup.
template <class P>
struct For {
    const P& problem;
    std::size_t matrix_rows = 0; ///< The most that a dense matrix may have.
};

/// A model that needs more of each step than a stepper does specialises this, and names a class
/// that derives from the stepper.
template <class Model>
struct StepperFor {
    template <class Method, class Stepper>
    using Fixed = Stepper;
    template <class Method, class Stepper>
    using ToTolerance = Stepper;
};

template <class Method>
concept WithoutHistory = !std::derived_from<Method, NeedsHistory>;

template <class Method, class P>
    requires WithoutHistory<Method>
constexpr OneStepper<Method> make_stepper(const Method& method, For<P> /*target*/) {
    return {method};
}

} // namespace detail
} // namespace odelith
