#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/runge_kutta/implicit_stages.hpp>

#include <cstddef>

namespace odelith::detail {

/// The stepper of an implicit tableau on a grid. It solves the stages to rounding.
template <class Method, class Jacobian, class T, std::size_t N, class Tape, bool HasMass>
class ImplicitFixedStepper {
  public:
    void restart(const T& /*h*/) {
        stages_.jacobian().restart();
        stages_.explicit_slopes.restart();
    }

    [[nodiscard]] bool is_started() const { return true; }

    template <class F>
    [[gnu::noinline]] Vector<T, N> step(F& f, const Point<T, N>& from, const T& h) {
        if (h == 0) {
            return from.x;
        }
        suits_mass_ = suits_mass<Method::tableau>(f);
        if (!suits_mass_) {
            return unsolved<T, N>(from.x.size());
        }
        const Vector<T, N> value = f(from.t, from.x);
        stages_.jacobian().begin_fixed_step(f, from, value, h);
        if constexpr (implicit_range<Method::tableau>.first > 0) {
            stages_.k[0] = stages_.explicit_slopes.at(f, from, value);
        }
        constexpr std::size_t count = is_stiffly_accurate(Method::tableau)
                                          ? end_stage(Method::tableau) + 1
                                          : stages_used<step_weights<Method::tableau>>;
        return stages_.template take<count>(f, from, h, ToRounding{})
                   ? end_of_step<Method::tableau>(stages_, from.x, h)
                   : unsolved<T, N>(from.x.size());
    }

    template <class F>
    Vector<T, N> odd_step(F& f, const Point<T, N>& from, const T& h) {
        return step(f, from, h);
    }

    template <class F>
    ShorterStep<Method> interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return {};
    }

    [[nodiscard]] Failure failure() const
        requires HasMass
    {
        return suits_mass_ ? Failure() : explain_unmet_constraints();
    }

  private:
    ImplicitStages<Method::tableau, Jacobian, T, N, Tape, HasMass> stages_;
    bool suits_mass_ = true;
};

} // namespace odelith::detail
