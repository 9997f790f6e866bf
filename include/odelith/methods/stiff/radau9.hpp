#pragma once

#include <odelith/methods/stiff/radau.hpp>
#include <odelith/methods/stiff/radau9_coefficients.hpp>

namespace odelith {

/// Five-stage Radau IIA collocation: order 9 and L-stable, for tight tolerances.
template <detail::JacobianPolicy Jacobian>
struct RadauIIA9With : detail::RadauMethod<detail::FiveStageRadau<>, Jacobian> {};

using RadauIIA9 = RadauIIA9With<ExactJacobian>;

namespace detail {

template <class Jacobian>
inline constexpr bool shares_jacobian<RadauIIA9With<Jacobian>> = !NamesLinearSolver<Jacobian>;

template <class Jacobian>
inline constexpr bool takes_mass_matrix<RadauIIA9With<Jacobian>> = true;

} // namespace detail
} // namespace odelith
