#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/fractional/exponential_history.hpp>
#include <odelith/methods/fractional/product_stepper.hpp>
#include <odelith/methods/multistep/predictor_corrector.hpp>
#include <odelith/methods/stiff/newton.hpp>

#include <cstddef>

namespace odelith {
namespace detail {

template <class History>
struct ProductRule : FractionalFamily {
    using HistoryType = History;

    constexpr ProductRule() = default;
    constexpr explicit ProductRule(const History& configured) : history(configured) {}

    History history{};
};

template <class Rule>
    requires requires { typename Rule::HistoryType; }
struct Requirements<Rule> {
    template <class M>
    static constexpr bool check_type() {
        constexpr bool keeps_past =
            FractionalHistory<typename Rule::HistoryType, double, field_count<StateOf<M>>>;
        static_assert(
            keeps_past,
            "odelith: the history must be ExponentialHistory, DirectHistory, or a type whose const "
            "`start(kernel)` returns a function of (step, ahead) that gives a PastIntegral");
        return keeps_past;
    }

    template <class P>
    static constexpr Failure check(const P& /*problem*/) {
        return {};
    }
};

} // namespace detail

/// The Adams-Bashforth-Moulton predictor-corrector for Caputo problems: the product rectangle rule
/// predicts, and the product trapezoid rule corrects as often as `Mode` says.
template <class History = ExponentialHistory, class Mode = Pece>
struct FractionalAbm : detail::ProductRule<History> {
    using detail::ProductRule<History>::ProductRule;

    template <class F, class T, std::size_t N>
    static detail::StepResult<T, N> take_step(F& f, const detail::ProductStep<T, N>& step) {
        detail::StepResult<T, N> end{.x = step.explicit_rectangle()};
        const Vector<T, N> known = step.trapezoid_known_part();
        for (int pass = 0; pass < Mode::count; ++pass) {
            end.slope = f(step.t, end.x);
            end.x = Vector<T, N>::generate(known.size(), [&](std::size_t i) -> T {
                return known[i] + (step.local.ramp[i] * end.slope[i]);
            });
        }
        if constexpr (Mode::final_evaluation) {
            end.slope = f(step.t, end.x);
        }
        return end;
    }
};

/// The implicit product trapezoid rule. It is stable at any step for orders up to 1, but does not
/// damp: after a fast transient that its step does not resolve, it swings far from the solution.
template <class History = ExponentialHistory, detail::JacobianPolicy Jacobian = ExactJacobian>
struct FractionalTrapezoid : detail::ProductRule<History> {
    using detail::ProductRule<History>::ProductRule;

    static constexpr bool is_implicit = true;

    template <class F, class T, std::size_t N>
    static detail::StepResult<T, N> take_step(F& f, const detail::ProductStep<T, N>& step) {
        const auto x =
            detail::solve_implicit<Jacobian>(f, detail::Point<T, N>{step.t, step.from},
                                             step.trapezoid_known_part(), step.local.ramp);
        return {x, f(step.t, x)};
    }
};

/// The implicit product rectangle rule: first order, and damping like backward Euler.
template <class History = ExponentialHistory, detail::JacobianPolicy Jacobian = ExactJacobian>
struct FractionalRectangle : detail::ProductRule<History> {
    using detail::ProductRule<History>::ProductRule;

    static constexpr bool is_implicit = true;
    static constexpr bool keeps_end_slope = true;

    template <class F, class T, std::size_t N>
    static detail::StepResult<T, N> take_step(F& f, const detail::ProductStep<T, N>& step) {
        const auto x = detail::solve_implicit<Jacobian>(f, detail::Point<T, N>{step.t, step.from},
                                                        step.past.level, step.local.level);
        return {x, f(step.t, x)};
    }
};

namespace detail {

template <class Mode>
inline constexpr bool steps_on_lanes<FractionalAbm<ExponentialHistory, Mode>> = true;

template <class Rule, class P>
    requires requires { typename Rule::HistoryType; }
auto make_stepper(const Rule& method, For<P> target) {
    return ProductStepper<Rule, typename P::Scalar, dimension<P>>(method.history,
                                                                  start_of(target.problem));
}

} // namespace detail
} // namespace odelith
