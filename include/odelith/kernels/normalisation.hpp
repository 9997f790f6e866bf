#pragma once

#include <odelith/core/scalar.hpp>
#include <odelith/methods/fractional/kernel.hpp>

#include <concepts>

namespace odelith {

/// The factor B in a derivative's definition: a number, or a function of the order.
template <Real T = double>
class Normalisation {
  public:
    using Function = T (*)(T);

    Normalisation() = default;

    template <class Number>
        requires(std::is_arithmetic_v<Number> || std::same_as<Number, T>)
    Normalisation(const Number& value) // NOLINT(google-explicit-constructor)
        : value_(static_cast<T>(value)) {}

    template <std::convertible_to<Function> Given>
    Normalisation(const Given& function) // NOLINT(google-explicit-constructor)
        : function_(function) {}

    T operator()(const T& order) const { return function_ != nullptr ? function_(order) : value_; }

  private:
    T value_ = 1;
    Function function_ = nullptr;
};

/// B = 1 - order + order / Gamma(order), which many papers take.
inline constexpr auto gamma_normalisation = []<Real T>(T order) -> T {
    return 1 - order + (order / detail::gamma_function(order));
};

} // namespace odelith
