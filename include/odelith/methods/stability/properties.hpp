#pragma once

#include <odelith/methods/stability/characteristic.hpp>
#include <odelith/methods/stability/function.hpp>
#include <odelith/methods/stability/polynomial.hpp>
#include <odelith/methods/stability/ratio.hpp>

namespace odelith {

/// Of a one-step method, a `Tableau` or a `RosenbrockTableau`.
template <class Method>
constexpr auto stability_function([[maybe_unused]] const Method& method) {
    using namespace detail::stability;
    static_assert(!HasCharacteristic<Method>,
                  "odelith: a multistep method has several roots, and no stability function: ask "
                  "for its stability_polynomial");
    static_assert(HasRatio<Method> || HasCharacteristic<Method>,
                  "odelith: stability is computed from a method's coefficients, and this one has "
                  "no single set of them, such as a tableau or a multistep formula");
    if constexpr (HasRatio<Method>) {
        return StabilityFunction(ratio_of(method));
    } else {
        return StabilityFunction(Ratio<1>{});
    }
}

/// Of a linear multistep method, a predictor-corrector or a `MultistepFormula`.
template <class Method>
constexpr auto stability_polynomial([[maybe_unused]] const Method& method) {
    using namespace detail::stability;
    static_assert(HasCharacteristic<Method>,
                  "odelith: only a multistep method with fixed formulas has a stability "
                  "polynomial; a one-step method has a stability_function");
    if constexpr (HasCharacteristic<Method>) {
        return StabilityPolynomial(characteristic_of(method));
    } else {
        return StabilityPolynomial(Characteristic<2, 2>{});
    }
}

namespace detail::stability {

template <class Method>
constexpr auto function_or_polynomial(const Method& method) {
    if constexpr (HasCharacteristic<Method>) {
        return stability_polynomial(method);
    } else {
        return stability_function(method);
    }
}

template <class Method>
inline constexpr auto description = function_or_polynomial(Method{});

} // namespace detail::stability

/// Whether the method is stable wherever the real part of z is negative.
template <class Method>
inline constexpr bool is_a_stable = detail::stability::description<Method>.is_a_stable();

/// Whether it is A-stable, and damps an infinitely fast decay completely.
template <class Method>
inline constexpr bool is_l_stable = detail::stability::description<Method>.is_l_stable();

/// The largest angle, in degrees, such that it is stable within that angle of the negative axis.
template <class Method>
inline constexpr double stability_angle = detail::stability::description<Method>.angle();

/// The largest b such that it is stable on [-b, 0]; it may be infinite.
template <class Method>
inline constexpr double real_stability_interval =
    detail::stability::description<Method>.real_interval();

} // namespace odelith
