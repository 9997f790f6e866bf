#pragma once

#include <odelith/core/scalar.hpp>

#include <concepts>
#include <limits>

namespace odelith {

/// Equal steps of this length, whichever way the span runs. If they do not divide the span, the
/// last one is shorter.
class Step {
  public:
    template <class Number>
        requires std::constructible_from<double, Number>
    constexpr explicit Step(const Number& size)
        : size_(static_cast<double>(size)), from_float_(std::same_as<Number, float>) {}

    [[nodiscard]] constexpr double size() const { return size_; }

    /// How far, relatively, rounding may have moved the size from what was meant.
    [[nodiscard]] constexpr double resolution() const {
        return from_float_ ? static_cast<double>(detail::epsilon<float>())
                           : detail::epsilon<double>();
    }

  private:
    double size_;
    bool from_float_;
};

} // namespace odelith
