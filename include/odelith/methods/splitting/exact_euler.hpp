#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/splitting/part_system.hpp>

#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>

namespace odelith {

/// The `order` of a stepper that solves its part of a splitting exactly.
inline constexpr int exact_order = 1000;

/// In a splitting, the method for a part that does not read what it changes, as a force does not
/// read the velocities. Time stands still in its steps, so Euler's method is exact.
struct ExactEuler {};

namespace detail {

/// A compartment in which Euler's step of a part is not exact.
struct InexactEuler {
    std::size_t part = 0;
    std::size_t compartment = 0;
    double t = 0;

    [[nodiscard]] Failure explain(const std::string& name) const {
        return fail(ErrorCode::unsupported,
                    "near t = {:.6g}, the slope of {} in part {} depends on what that part itself "
                    "changes, as a force with friction does, so ExactEuler and the symplectic "
                    "methods are not exact on it. Give that part another method, as in "
                    "Strang<Rk4, ExactEuler>",
                    t, name, part);
    }
};

/// Out of line, since two inlined copies might round differently.
template <std::size_t I, class F, class T, std::size_t N>
[[gnu::noinline]] constexpr Vector<T, N> euler_change(F& f, const T& t, const Vector<T, N>& x,
                                                      const T& h) {
    return h * part_slope<I>(f, t, x);
}

/// The step is exact if the slope at its end would have given the same result, to rounding.
template <std::size_t I, class F, class T, std::size_t N>
constexpr std::optional<InexactEuler> test_euler_step(F& f, const Point<T, N>& at, const T& h) {
    const Vector<T, N> change = euler_change<I>(f, at.t, at.x, h);
    const Vector<T, N> again = euler_change<I>(f, at.t, at.x + change, h);
    for (std::size_t i = 0; i < change.size(); ++i) {
        if (magnitude(T(again[i] - change[i])) >
            16 * epsilon<T>() * (magnitude(at.x[i]) + magnitude(change[i]))) {
            return InexactEuler{I, i, to_double(at.t)};
        }
    }
    return std::nullopt;
}

/// Tests each part whose method is `ExactEuler`. It calls a copy of the system, so statistics count
/// none of it.
template <class... Methods, class F, class T, std::size_t N>
[[gnu::noinline]] constexpr std::optional<InexactEuler> find_inexact_euler(F f, Point<T, N> at,
                                                                           T h) {
    std::optional<InexactEuler> found;
    const auto test = [&]<class Method, std::size_t I>() {
        if constexpr (std::same_as<Method, ExactEuler>) {
            found = found ? found : test_euler_step<I>(f, at, h);
        }
    };
    [&]<std::size_t... I>(std::index_sequence<I...>) {
        (test.template operator()<Methods, I>(), ...);
    }(std::index_sequence_for<Methods...>{});
    return found;
}

} // namespace detail
} // namespace odelith
