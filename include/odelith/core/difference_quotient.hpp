#pragma once

#include <odelith/core/vector.hpp>

#include <array>
#include <cstddef>

namespace odelith::detail {

template <class T, std::size_t N>
struct DifferenceQuotient {
    Vector<T, N> slope{};
    Vector<T, N>
        error{}; ///< Its distance from that of the next lower order, which also shows noise.
};

/// The derivative of `f` at `origin`, where its value is `centre`, from `Order` points that are
/// `shift` apart. They lie to one side, since the other may be beyond a bound. If rounding loses
/// the shift, the result is 0.
template <std::size_t Order, class T, std::size_t N, class Function>
    requires(Order >= 2)
DifferenceQuotient<T, N> difference_quotient(const Function& f, const T& origin,
                                             const Vector<T, N>& centre, const T& shift) {
    std::array<T, Order> offsets{};
    for (std::size_t k = 0; k < Order; ++k) {
        offsets[k] = T(origin + (static_cast<T>(k + 1) * shift)) - origin;
        if (offsets[k] == (k == 0 ? T(0) : offsets[k - 1])) {
            return {Vector<T, N>::zeros(centre.size()), Vector<T, N>::zeros(centre.size())};
        }
    }
    // Neville's scheme extrapolates the plain quotients to an offset of 0.
    std::array<Vector<T, N>, Order> slopes{};
    Vector<T, N> correction{};
    for (std::size_t k = 0; k < Order; ++k) {
        slopes[k] = (f(T(origin + offsets[k])) - centre) / offsets[k];
        for (std::size_t j = k; j-- > 0;) {
            correction = T(offsets[j] / (offsets[k] - offsets[j])) * (slopes[j] - slopes[j + 1]);
            slopes[j] += correction;
        }
    }
    return {slopes[0], correction};
}

} // namespace odelith::detail
