#pragma once

#include <odelith/core/system.hpp>
#include <odelith/methods/extrapolation/richardson.hpp>
#include <odelith/methods/own_adaptive.hpp>

#include <cstddef>
#include <optional>
#include <utility>

// Lets a user's stepper step only the model inside a `CountingSystem`. Cases are summed by Gauss's
// rule over shorter steps.
namespace odelith::detail {

template <class F>
using InnerSystem = System<typename F::Model::Solved, double>;

/// The cases in a step of `h`, where `after(length)` is the state inside it.
template <class F, class After>
double cases_in_step(const F& f, double t, double h, After after) {
    double cases = 0;
    if (const auto* const rate = f.model().rate; rate != nullptr) {
        constexpr double offset = 0.3872983346207417; // sqrt(0.15)
        for (const auto& [share, weight] :
             {std::pair(0.5 - offset, 5.0 / 18), {0.5, 8.0 / 18}, {0.5 + offset, 5.0 / 18}}) {
            cases += weight * h * (*rate)(t + (share * h), after(share * h), f.parameters());
        }
    }
    return cases;
}

template <class Method>
struct InnerSteps {
    static constexpr int order = Method::order;
    static constexpr bool keeps_positive = KeepsPositive<Method>;

    Method method;

    template <class F, std::size_t N>
    Vector<double, N> step(F& f, const double& t, const Vector<double, N>& flat,
                           const double& h) const {
        typename F::State x = f.fields_of(flat);
        RhsBuffers<typename F::Model::Solved, double> buffers(x.state);
        InnerSystem<F> inner(*f.model().model, f.parameters(), f.window(), {}, buffers);
        const auto after = [&](double length) {
            const Flat<decltype(x.state)> next = method.step(inner, t, flatten(x.state), length);
            return unflatten(next, x.state);
        };
        x.cases += cases_in_step(f, t, h, after);
        x.state = after(h);
        return flatten(x);
    }
};

/// The same for an `AdaptiveStepper`. Simpson's rule gives the error of the cases.
template <class Method>
struct InnerAdaptiveSteps {
    static constexpr int order = Method::order;
    static constexpr int error_order = Method::error_order;

    /// It hides the stepper's interpolant, which has no cases.
    template <class F>
    using Last = std::optional<KeptBy<Method, InnerSystem<F>>>;

    Method method;

    template <class F, std::size_t N>
    StepWithError<Vector<double, N>, Last<F>> step(F& f, const double& t,
                                                   const Vector<double, N>& flat, const double& h,
                                                   const Last<F>* last = nullptr) const {
        typename F::State x = f.fields_of(flat);
        RhsBuffers<typename F::Model::Solved, double> buffers(x.state);
        InnerSystem<F> inner(*f.model().model, f.parameters(), f.window(), {}, buffers);
        const Point<double, field_count<decltype(x.state)>> from{t, flatten(x.state)};
        const Last<F> none;
        const auto take = [&](double length) {
            return step_after(method, inner, from, length, last != nullptr ? *last : none);
        };
        const auto after = [&](double length) { return unflatten(take(length).x, x.state); };
        auto whole = take(h);
        const double cases = cases_in_step(f, t, h, after);
        const typename F::State next{unflatten(whole.x, x.state), x.cases + cases};
        typename F::State error{unflatten(whole.error, x.state), 0};
        if (const auto* const rate = f.model().rate; rate != nullptr) {
            const auto& p = f.parameters();
            const double ends = (*rate)(t, x.state, p) + (*rate)(t + h, next.state, p);
            error.cases = cases - (h / 6 * (ends + (4 * (*rate)(t + (h / 2), after(h / 2), p))));
        }
        return {flatten(next), flatten(error), std::move(whole.kept)};
    }
};

/// Gauss's rule has order 6.
template <class Method>
inline constexpr bool has_unverified_order<InnerSteps<Method>> =
    has_unverified_order<Method> && Method::order <= 6;
template <class Method>
inline constexpr bool has_unverified_order<InnerAdaptiveSteps<Method>> = Method::order <= 6;

} // namespace odelith::detail
