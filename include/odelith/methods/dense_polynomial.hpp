#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// The solution inside one step of length `h`. At the share s of it, the state has moved by
/// s (terms[0] + (1 - s) (terms[1] + s (terms[2] + (1 - s) (...)))). Unlike plain powers of s,
/// this form does not cancel, and meets both ends of the step whatever the later terms are.
template <class T, std::size_t N, std::size_t Terms>
struct DensePolynomial {
    static constexpr bool same_for_every_step = false;
    static constexpr std::size_t term_count = Terms;

    T h{};
    std::array<Vector<T, N>, Terms> terms{};

    static constexpr DensePolynomial line(const T& length, const Vector<T, N>& change) {
        DensePolynomial straight{.h = length};
        set_zeros(straight.terms, change.size());
        straight.terms[0] = change;
        return straight;
    }

    [[nodiscard]] constexpr Vector<T, N> change(const T& s) const {
        if constexpr (on_heap<T, N>) { // in one pass, with no vector between
            return Vector<T, N>::generate(terms[0].size(), [this, s](std::size_t i) -> T {
                T entry = terms[Terms - 1][i];
#pragma GCC unroll 8
                for (std::size_t k = Terms - 1; k > 0; --k) {
                    entry = terms[k - 1][i] + (factor(k, s) * entry);
                }
                return s * entry;
            });
        }
        Vector<T, N> sum = terms[Terms - 1];
#pragma GCC unroll 8
        for (std::size_t k = Terms - 1; k > 0; --k) {
            sum = terms[k - 1] + (factor(k, s) * sum);
        }
        return s * sum;
    }

    [[nodiscard]] constexpr Vector<T, N> slope(const T& s) const {
        return Vector<T, N>::generate(
            terms[0].size(), [this, s, rate = T(1 / h)](std::size_t i) -> T {
                T sum = terms[Terms - 1][i];
                T derivative = 0;
#pragma GCC unroll 8
                for (std::size_t k = Terms - 1; k > 0; --k) {
                    derivative = (factor(k, s) * derivative) + (k % 2 == 1 ? T(-sum) : sum);
                    sum = terms[k - 1][i] + (factor(k, s) * sum);
                }
                return rate * (sum + (s * derivative));
            });
    }

    /// An event may have cut the step short, so `to` need not be its end.
    template <class F>
    constexpr Vector<T, N> operator()(F& /*f*/, const Point<T, N>& from, const Point<T, N>& /*to*/,
                                      const T& t) const {
        return from.x + change((t - from.t) / h);
    }

  private:
    static constexpr T factor(std::size_t k, const T& s) { return k % 2 == 1 ? T(1 - s) : s; }
};

/// The same polynomial, with more terms that are 0.
template <std::size_t Terms, class T, std::size_t N, std::size_t Given>
    requires(Given <= Terms)
DensePolynomial<T, N, Terms> padded(DensePolynomial<T, N, Given> piece) {
    if constexpr (Given == Terms) {
        return piece;
    } else {
        DensePolynomial<T, N, Terms> longer{.h = piece.h};
        for (std::size_t k = 0; k < Given; ++k) {
            longer.terms[k] = std::move(piece.terms[k]);
        }
        for (std::size_t k = Given; N == dynamic && k < Terms; ++k) {
            longer.terms[k] = Vector<T, N>::zeros(longer.terms[0].size());
        }
        return longer;
    }
}

} // namespace odelith::detail
