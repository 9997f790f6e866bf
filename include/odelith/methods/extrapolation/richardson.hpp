#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/methods/extrapolation/step_doubling.hpp>
#include <odelith/methods/extrapolation/stepper.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/traits.hpp>

#include <cstddef>

namespace odelith {
namespace detail {

/// 0 if it states none.
template <class Method>
constexpr int stated_order() {
    if constexpr (requires { int{Method::order}; }) {
        return Method::order;
    } else {
        return 0;
    }
}

} // namespace detail

/// Richardson extrapolation of a one-step method. Each step is taken whole and in two halves. Their
/// difference estimates the error, and taking that off gains an order.
template <class Method>
struct Richardson {
    using Base = Method;

    static constexpr int order = detail::stated_order<Method>() + 1;
    static constexpr bool is_adaptive = true;
    static constexpr bool is_implicit = detail::Implicit<Method>;
    static constexpr bool keeps_positive = detail::KeepsPositive<Method>;
    /// Extrapolation need not keep an implicit method stable.
    static constexpr bool may_be_unstable = !keeps_positive;
    static constexpr std::size_t rows_per_compartment = detail::rows_per_compartment<Method>();
    static constexpr long double resolution = detail::resolution_of<Method>();

    Method base{};

    template <class F, class T, std::size_t N>
    constexpr Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) const
        requires requires(const Method& method) { method.step(f, t, x, h); }
    {
        detail::KnownSlope<T, N> start{.t = t, .x = &x};
        detail::StepDoubling<Method, T, N> steps;
        steps.take(base, f, start, h);
        return steps.extrapolated();
    }
};

template <class Method>
Richardson(Method) -> Richardson<Method>;
/// Without this, `Richardson{Richardson{method}}` would be a copy.
template <class Method>
explicit Richardson(Richardson<Method>) -> Richardson<Richardson<Method>>;

namespace detail {

template <class Method>
inline constexpr bool is_extrapolation<Richardson<Method>> = true;
template <class Method>
inline constexpr bool has_unverified_order<Richardson<Method>> = has_unverified_order<Method>;
template <class Method>
inline constexpr bool steps_on_lanes<Richardson<Method>> = steps_on_lanes<Method>;
template <class Method>
inline constexpr bool steps_any_system<Richardson<Method>> = steps_any_system<Method>;
template <class Method>
inline constexpr bool steps_sensitivities<Richardson<Method>> = steps_sensitivities<Method>;
template <class Method>
inline constexpr bool takes_mass_matrix<Richardson<Method>> = takes_mass_matrix<Method>;
template <class Method>
inline constexpr bool is_own_stepper<Richardson<Method>> = is_own_stepper<Method>;

template <class Method>
struct Requirements<Richardson<Method>> : Requirements<Method> {
    template <class M>
    static constexpr bool check_type() {
        if constexpr (is_extrapolation<Method>) {
            return Requirements<Method>::template check_type<M>();
        } else if constexpr (!OneStepMethod<Method, M> || stated_order<Method>() < 1) {
            static_assert(sizeof(Method) == 0,
                          "odelith: Richardson takes a one-step method such as Rk4, with an "
                          "`order` of 1 or more and a const `step(f, t, x, h)`");
            return false;
        } else {
            return Requirements<Method>::template check_type<M>();
        }
    }
};

/// Takes unrelated steps with a stepper, for the sake of its `failure()`.
template <class Stepper>
struct SingleSteps {
    Stepper stepper;

    [[nodiscard]] Failure failure() const { return stepper.failure(); }

    template <class F, class T, std::size_t N>
    Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) {
        stepper.restart(h);
        return stepper.odd_step(f, Point<T, N>{t, x}, h);
    }
};

template <class Method, class P>
concept ExplainsFailure =
    requires(const Method& method, For<P> target) { make_stepper(method, target).failure(); };

template <class Method, class P>
auto make_adaptive_stepper(const Richardson<Method>& method, [[maybe_unused]] For<P> target) {
    using T = typename P::Scalar;
    if constexpr (ExplainsFailure<Method, P>) {
        using Core = SingleSteps<decltype(make_stepper(method.base, target))>;
        return RichardsonStepper<Richardson<Method>, Core, T, dimension<P>>(
            method, Core{make_stepper(method.base, target)});
    } else {
        return RichardsonStepper<Richardson<Method>, Method, T, dimension<P>>(method, method.base);
    }
}

template <class Method, class P>
    requires ExplainsFailure<Method, P>
auto make_stepper(const Richardson<Method>& method, For<P> target) {
    return make_adaptive_stepper(method, target);
}

} // namespace detail
} // namespace odelith
