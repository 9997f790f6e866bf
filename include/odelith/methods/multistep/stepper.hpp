#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/runge_kutta/classical.hpp>
#include <odelith/methods/runge_kutta/extrapolated_midpoint.hpp>

#include <concepts>
#include <cstddef>
#include <type_traits>

namespace odelith {

/// Stands for a starter of at least the order of the method that it starts.
struct DefaultStarter {};

namespace detail {

struct MultistepFamily : NeedsHistory {};

template <std::derived_from<MultistepFamily> Method>
inline constexpr bool steps_on_lanes<Method> =
    !Implicit<Method> && steps_on_lanes<typename Method::Starter>;

template <class Starter, int Order>
using ExplicitStarter = std::conditional_t<
    !std::same_as<Starter, DefaultStarter>, Starter,
    std::conditional_t<(Order <= 4), Rk4, ExtrapolatedMidpoint<Order + (Order % 2)>>>;

/// The order of a formula together with its starter. The starter takes a fixed number of steps,
/// so only its local error counts, which is one order higher than its own.
template <class Starter>
constexpr int started_order(int formula_order, std::size_t steps) {
    if constexpr (std::derived_from<Starter, NeedsHistory>) {
        static_assert(!std::derived_from<Starter, NeedsHistory>,
                      "odelith: a starter must be a one-step method such as Rk4; a multistep or "
                      "fractional method cannot start another");
        return formula_order;
    } else {
        return steps > 1 && Starter::order + 1 < formula_order ? Starter::order + 1 : formula_order;
    }
}

/// A shorter step of the starter, bent to end on the multistep method's own result.
template <class Starter>
struct CorrectedStarterStep {
    static constexpr bool same_for_every_step = true;

    Starter starter;

    template <class F, class T, std::size_t N>
    constexpr Vector<T, N> operator()(F& f, const Point<T, N>& from, const Point<T, N>& to,
                                      const T& t) const {
        const T whole = to.t - from.t;
        const T part = t - from.t;
        const Vector<T, N> gap = to.x - starter.step(f, from.t, from.x, whole);
        return starter.step(f, from.t, from.x, part) + (T(part / whole) * gap);
    }
};

/// Lets the starter take the first steps, and a shorter last one, for a `Recurrence`, which has
/// `steps`, `remember(f, point)` and `advance(f, point, h)`, and names as `InPlane` its like for
/// two numbers, on which its stability is tested.
template <class Recurrence, class Starter>
class MultistepStepper {
  public:
    using TestRecurrence = typename Recurrence::InPlane;

    constexpr explicit MultistepStepper(const Starter& starter) : starter_(starter) {}

    template <class T>
    constexpr void restart(const T& /*h*/) {
        recurrence_ = {};
        remembered_ = 0;
    }

    [[nodiscard]] constexpr bool is_started() const { return remembered_ + 1 >= Recurrence::steps; }

    template <class F, class T, std::size_t N>
    constexpr Vector<T, N> step(F& f, const Point<T, N>& from, const T& h) {
        recurrence_.remember(f, from);
        return recurrence_.advance(f, from, h);
    }

    template <class F, class T, std::size_t N>
    constexpr Vector<T, N> odd_step(F& f, const Point<T, N>& from, const T& h) {
        if (!is_started()) {
            recurrence_.remember(f, from);
            ++remembered_;
        }
        return starter_.step(f, from.t, from.x, h);
    }

    template <class F, class T, std::size_t N>
    constexpr CorrectedStarterStep<Starter> interpolant(F& /*f*/,
                                                        const Point<T, N>& /*from*/) const {
        return {starter_};
    }

    constexpr void unpack() { recurrence_.past.unpack(); }

  private:
    Starter starter_;
    Recurrence recurrence_{};
    std::size_t remembered_ = 0;
};

} // namespace detail
} // namespace odelith
