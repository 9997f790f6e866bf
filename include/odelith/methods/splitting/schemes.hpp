#pragma once

#include <odelith/methods/splitting/coefficients.hpp>
#include <odelith/methods/splitting/exact_euler.hpp>
#include <odelith/methods/splitting/split.hpp>

namespace odelith {
namespace detail {

inline constexpr Splitting<1> lie{.a = {1}, .b = {1}, .order = 1};
inline constexpr Composition<1> strang{.weights = {1}, .order = 2};

/// S6 of Blanes and Moan, J. Comput. Appl. Math. 142, 2002. Its error is far below that of the
/// triple jump at equal work, and no part's time leaves the step, so stops keep its order.
inline constexpr Splitting<7> blanes_moan4{
    .a = {"0.0792036964311957", "0.353172906049774", "-0.0420650803577195", "0.2193769557534996",
          "-0.0420650803577195", "0.353172906049774", "0.0792036964311957"},
    .b = {"0.209515106613362", "-0.143851773179818", "0.434336666566456", "0.434336666566456",
          "-0.143851773179818", "0.209515106613362"},
    .order = 4,
};

} // namespace detail

/// A whole step of each part in turn. Order 1.
template <class... Methods>
using Lie = Split<detail::lie, Methods...>;

/// Half a step of each part, and then half a step of each in reverse. Order 2.
template <class... Methods>
using Strang = Split<detail::strang, Methods...>;

/// Order 4. As in any splitting above order 2, some substeps go backward.
template <class... Methods>
using BlanesMoan4 = Split<detail::blanes_moan4, Methods...>;

/// With the force as the first part and the velocity as the second. Symplectic, of order 2.
using VelocityVerlet = Strang<ExactEuler, ExactEuler>;

/// For the same models. Symplectic, of order 4.
using Symplectic4 = BlanesMoan4<ExactEuler, ExactEuler>;

} // namespace odelith
