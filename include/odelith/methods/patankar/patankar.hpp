#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/flow_agreement.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/patankar/stepper.hpp>
#include <odelith/methods/traits.hpp>

#include <cstddef>

namespace odelith {
namespace detail {

template <class M>
constexpr bool check_patankar_model() {
    constexpr bool has_flows = HasFlows<M>;
    static_assert(has_flows, "odelith: a Patankar method needs a model with flows(t, x, p, flow), "
                             "since rhs does not say which compartment each term comes from");
    return has_flows;
}

template <class T>
Failure check_forward(const Span<T>& span) {
    return span.end < span.start
               ? fail(ErrorCode::unsupported,
                      "the span runs backward from t = {}, but a Patankar method stays positive "
                      "only forward in time",
                      to_double(span.start))
               : Failure();
}

/// A modified Patankar-Runge-Kutta method. It multiplies each flow by the new value of its source
/// over an estimate of that, so a step solves linear equations, stays positive and conserves.
template <int Order>
struct ModifiedPatankar {
    static constexpr int order = Order;
    static constexpr bool is_adaptive = Order > 1;
    static constexpr bool is_implicit = true;
    static constexpr bool keeps_positive = true;
    static constexpr std::size_t rows_per_compartment = 0;

    /// For a caller that keeps no stepper, such as a fit. It may not have checked the model.
    template <class F, class T, std::size_t N>
    Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        using M = typename F::Model;
        if constexpr (check_patankar_model<M>()) {
            const Span<T> span{t, T(t + h)};
            check_forward(span).raise_if_any();
            if constexpr (!DefinedByFlows<M, T>) {
                check_flows_agree(Problem<M, T>{f.fields_of(x), f.parameters(), span, f.model()})
                    .raise_if_any();
            }
            PatankarScheme<T, N> scheme;
            const auto result = scheme.template step<Order>(f, t, x, h);
            // A fit may stray to where a flow has no sense, and goes back if it gets NaN.
            if (scheme.failure() && scheme.failure().error().code() == ErrorCode::unsupported) {
                raise(scheme.failure());
            }
            return result.x;
        } else {
            return x;
        }
    }
};

/// It is not linear even for a linear model, and sensitivities may be negative.
template <int Order>
inline constexpr bool is_own_stepper<ModifiedPatankar<Order>> = true;

template <int Order>
struct Requirements<ModifiedPatankar<Order>> {
    template <class M>
    static constexpr bool check_type() {
        return check_patankar_model<M>();
    }

    template <class P>
    static Failure check(const P& problem) {
        if (Failure failure = check_forward(problem.span)) {
            return failure;
        }
        const Failure failure =
            check_positive_start(problem.span.start, flatten(problem.initial),
                                 [&](std::size_t i) { return field_name(problem.initial, i); });
        return failure ? failure : check_flows_agree(problem);
    }
};

template <int Order, class P>
auto make_stepper(const ModifiedPatankar<Order>& /*method*/, For<P> /*target*/) {
    return PatankarStepper<Order, typename P::Scalar, dimension<P>>();
}

template <int Order, class P>
auto make_adaptive_stepper(const ModifiedPatankar<Order>& method, For<P> target) {
    return make_stepper(method, target);
}

} // namespace detail

/// The modified Patankar-Euler method, MPE, of order 1. Like the next two it needs a model with
/// flows, and is positive and conservative at any step.
using PatankarEuler = detail::ModifiedPatankar<1>;

/// MPRK22(1), of order 2. It takes a `Step` or a `Tolerance`.
using Patankar22 = detail::ModifiedPatankar<2>;

/// Kopecz and Meister's MPRK43I(1, 1/2), of order 3. It takes a `Step` or a `Tolerance`.
using Patankar43 = detail::ModifiedPatankar<3>;

} // namespace odelith
