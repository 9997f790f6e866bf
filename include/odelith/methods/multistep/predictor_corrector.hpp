#pragma once

#include <odelith/methods/multistep/adams_formulas.hpp>
#include <odelith/methods/multistep/formula.hpp>
#include <odelith/methods/multistep/past.hpp>
#include <odelith/methods/multistep/stepper.hpp>

#include <algorithm>
#include <cstddef>

namespace odelith {

/// Predict, then evaluate and correct `Count` times. With `FinalEvaluation` the slope that later
/// steps use is evaluated anew at the result; without, the last one evaluated is kept.
template <int Count, bool FinalEvaluation = true>
struct Corrections {
    static_assert(Count >= 1, "odelith: a predictor-corrector corrects at least once");

    static constexpr int count = Count;
    static constexpr bool final_evaluation = FinalEvaluation;
};

using Pec = Corrections<1, false>;
using Pece = Corrections<1>;

/// An explicit `MultistepFormula` whose result an implicit one corrects.
template <const auto& Predictor, const auto& Corrector, class StarterPolicy = DefaultStarter,
          class Mode = Pece>
struct PredictorCorrector : detail::MultistepFamily {
    static_assert(Predictor.next_slope.is_zero(),
                  "odelith: the predictor must be explicit: its next_slope must be 0");
    static_assert(!Corrector.next_slope.is_zero(),
                  "odelith: the corrector must be implicit: give it a next_slope");

  private:
    // Each correction gains one order on the prediction, up to the corrector's own.
    static constexpr int formula_order = std::min(detail::checked_order<Predictor>() + Mode::count,
                                                  detail::checked_recurrence_order<Corrector>());

  public:
    using Starter = detail::ExplicitStarter<StarterPolicy, formula_order>;

    static constexpr int order =
        detail::started_order<Starter>(formula_order, std::max(Predictor.steps, Corrector.steps));
    static_assert(order > 0);

    constexpr PredictorCorrector() = default;
    constexpr explicit PredictorCorrector(const Starter& configured) : starter(configured) {}

    Starter starter{};
};

template <std::size_t Order, class Starter = DefaultStarter, class Mode = Pece>
using AdamsBashforthMoulton =
    PredictorCorrector<adams_bashforth<Order>, adams_moulton<Order>, Starter, Mode>;

namespace detail {

template <const auto& Predictor, const auto& Corrector, class Mode, class T, std::size_t N>
struct CorrectedRecurrence {
    using InPlane = CorrectedRecurrence<Predictor, Corrector, Mode, double, 2>;

    static constexpr std::size_t steps = std::max(Predictor.steps, Corrector.steps);

    Past<T, N, steps, !ignores_older_states<Predictor> || !ignores_older_states<Corrector>> past;
    Vector<T, N> last_slope{};
    bool reuses_slope = false;

    template <class F>
    constexpr void remember(F& f, const Point<T, N>& point) {
        past.push(point.x,
                  !Mode::final_evaluation && reuses_slope ? last_slope : f(point.t, point.x));
    }

    template <class F>
    constexpr Vector<T, N> advance(F& f, const Point<T, N>& from, const T& h) {
        const Vector<T, N> known = past.template known_part<Corrector>(from.x, h);
        const T gain = h * weight<next_slope_weight<Corrector>, 0, T>();
        Vector<T, N> x = past.template known_part<Predictor>(from.x, h);
        for (int pass = 0; pass < Mode::count; ++pass) {
            last_slope = f(T(from.t + h), x);
            x = known + (gain * last_slope);
        }
        reuses_slope = true;
        return x;
    }
};

template <const auto& Predictor, const auto& Corrector, class Policy, class Mode, class P>
constexpr auto make_stepper(const PredictorCorrector<Predictor, Corrector, Policy, Mode>& method,
                            For<P> /*target*/) {
    using Recurrence =
        CorrectedRecurrence<Predictor, Corrector, Mode, typename P::Scalar, dimension<P>>;
    return MultistepStepper<Recurrence, decltype(method.starter)>(method.starter);
}

} // namespace detail
} // namespace odelith
