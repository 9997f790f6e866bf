#pragma once

#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/runge_kutta/extrapolated_midpoint.hpp>
#include <odelith/methods/runge_kutta/runge_kutta.hpp>

#include <concepts>

namespace odelith::detail {

/// A user's one-step method. It may be made for one model, or treat every compartment as a share
/// that cannot be negative, so it must be given no system but the model itself.
template <class Choice>
inline constexpr bool is_own_stepper =
    requires { Choice::order; } && !std::derived_from<Choice, RungeKuttaFamily> &&
    !std::derived_from<Choice, NeedsHistory> && !Adaptive<Choice> && !Implicit<Choice>;
template <int Order>
inline constexpr bool is_own_stepper<ExtrapolatedMidpoint<Order>> = false;

template <class Choice>
concept TakesOwnSteps = is_own_stepper<Choice> || is_own_stepper<typename Choice::Starter>;

} // namespace odelith::detail
