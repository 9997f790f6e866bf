#pragma once

#include <odelith/analysis/amplification.hpp>
#include <odelith/core/error.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/stability/properties.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <concepts>
#include <functional>
#include <numbers>

// A stability region as a set of points: whether one belongs to it, and where its boundary lies.
namespace odelith::detail::stability {

using Region = std::function<bool(std::complex<double>)>;

/// A step of the test equation says nothing of a method that treats its two parts differently, or
/// whose step depends on the state's size or sign.
template <class Method>
void check_linear(const Method& method) {
    using Z = std::complex<double>;
    for (const Z z : {Z(-0.3, 0.4), Z(-1.7, -0.9), Z(-4.3, 0.2)}) {
        const Z factor = step_test_equation(method, z, 1);
        for (const Z start : {Z(-700, 300), Z(0.002, -0.005), Z(0.6, 0.8)}) {
            if (!(std::abs((step_test_equation(method, z, start) / start) - factor) <=
                  1e-6 * (1 + std::abs(factor)))) {
                raise(ErrorCode::unsupported,
                      "this method has no stability region, since its step on x' = z x is not a "
                      "multiple of x; max_stable_step finds its longest stable step for a model");
            }
        }
    }
}

template <class Method>
constexpr bool check_has_region() {
    if constexpr (HasRatio<Method> || HasCharacteristic<Method>) {
        return true;
    } else if constexpr (requires { requires Method::is_split; }) {
        static_assert(sizeof(Method) == 0,
                      "odelith: a split method has a rate for each part, and so no region in one "
                      "plane: plot the methods of its parts");
        return false;
    } else if constexpr (!Requirements<Method>::template check_type<TestEquation>()) {
        return false;
    } else {
        constexpr bool steps =
            !std::derived_from<Method, NeedsHistory> && OneStepMethod<Method, TestEquation>;
        static_assert(steps,
                      "odelith: this has no single stability region: give a one-step method, "
                      "or a multistep method with fixed formulas");
        return steps;
    }
}

template <class Method>
Region region_of([[maybe_unused]] const Method& method) {
    static constexpr double radius = 1 + 1e-9; // rounding must not fray a boundary on an axis
    if constexpr (!check_has_region<Method>()) {
        return {};
    } else if constexpr (HasCharacteristic<Method>) {
        return [pi = stability_polynomial(method)](std::complex<double> z) {
            const auto p = pi.at(z);
            std::array<Number, std::tuple_size_v<decltype(p)>> wide{};
            std::ranges::transform(p, wide.begin(), widened);
            return roots_within(wide, static_cast<long double>(radius));
        };
    } else {
        if constexpr (!HasRatio<Method>) {
            check_linear(method);
        }
        return [factor = growth_factor(method)](std::complex<double> z) {
            return std::abs(factor(z)) <= radius;
        };
    }
}

/// A rectangle around 0 that is symmetric about the real axis.
struct Box {
    double left = 0;
    double right = 0;
    double top = 0;

    [[nodiscard]] double size() const { return std::max(right - left, 2 * top); }

    void add(std::complex<double> z) {
        left = std::min(left, z.real());
        right = std::max(right, z.real());
        top = std::max(top, std::abs(z.imag()));
    }

    /// With a margin, and neither very flat nor very tall.
    [[nodiscard]] Box framed() const {
        const double margin = size() / 10;
        const double height = std::max(top + margin, 0.3 * (right - left + (2 * margin)));
        const double side = std::max(margin, ((2 * height) - (right - left)) / 2);
        return {left - side, right + side, height};
    }
};

/// Holds the points at which rays from 0 cross the boundary. If there are none, it is an axis.
inline Box boundary_box(const Region& contains) {
    constexpr int rays = 24;
    Box box;
    for (int ray = 0; ray <= rays; ++ray) {
        std::complex<double> z = std::polar(1e-3, std::numbers::pi * ray / rays);
        for (bool inside = contains(z); std::abs(z) < 1e4;) {
            z *= std::abs(z) < 30 ? 1.1 : 1.3;
            if (contains(z) != inside) {
                inside = !inside;
                box.add(z);
            }
        }
    }
    return box.size() > 0 ? box : Box{-3, 3, 3};
}

} // namespace odelith::detail::stability
