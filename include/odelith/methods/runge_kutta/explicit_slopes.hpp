#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/constraints.hpp>
#include <odelith/methods/runge_kutta/stages.hpp>

#include <array>
#include <cstddef>
#include <type_traits>

namespace odelith::detail {

/// The slopes of the explicit stages of an implicit tableau. With a mass matrix they are the k for
/// which M k = f. If M is singular any such k will do, as the implicit stages make up for it.
template <class T, std::size_t N, bool HasMass>
class ExplicitSlopes {
    using X = Vector<T, N>;

  public:
    void restart() { is_factored_ = false; }

    /// `value` is f at that point.
    template <class F>
    X at([[maybe_unused]] F& f, [[maybe_unused]] const Point<T, N>& point, const X& value) {
        if constexpr (HasMass) {
            if (!is_factored_) {
                factors_.linearise(f, point, value);
                is_factored_ = true;
            }
            return factors_.slope(f, value);
        } else {
            return value;
        }
    }

    template <const auto& Tab, std::size_t I, class F>
    X of_stage(F& f, const Point<T, N>& from, const T& h, const std::array<X, Tab.stages>& k) {
        auto slope = [&](const T& t, const X& x) { return at(f, {t, x}, f(t, x)); };
        return stage<Tab, I>(slope, from.t, from.x, h, k);
    }

  private:
    struct NoFactors {};

    std::conditional_t<HasMass, Constraints<T, N>, NoFactors> factors_;
    bool is_factored_ = false;
};

} // namespace odelith::detail
