#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>

#include <array>
#include <cstddef>
#include <cstdint>

namespace odelith::detail {

/// Solves (shift I - J) x = b in every lane, by Gaussian elimination with threshold pivoting. Lanes
/// need different pivots, so rows are exchanged under a mask.
template <class L, std::size_t N>
class LaneLu {
    using X = Vector<L, N>;
    using Mask = typename L::Mask;

  public:
    [[gnu::noinline, gnu::flatten]] void factor(const L& shift,
                                                const SquareMatrix<L, N>& jacobian) {
        for (std::size_t j = 0; j < N; ++j) {
            for (std::size_t i = 0; i < N; ++i) {
                lu_(i, j) = -jacobian(i, j);
            }
            lu_(j, j) += shift;
        }
        exchange_count_ = 0;
        for (std::size_t k = 0; k < N; ++k) {
            choose_pivot(k);
            eliminate(k);
        }
    }

    [[nodiscard]] X solve(const X& b) const {
        if constexpr (N <= 4) {
            if (exchange_count_ == 0) [[likely]] {
                return substitute(b);
            }
        }
        return inline_all<L>([&] { return substitute(exchanged(b)); });
    }

  private:
    struct Exchange {
        Mask lanes{};
        std::uint8_t upper = 0;
        std::uint8_t lower = 0;

        void apply(L& a, L& b) const {
            const L first = a;
            a = lanes.select(b, first);
            b = lanes.select(first, b);
        }
    };

    /// An exchange in one lane takes the time of all, so a pivot stays unless it is much smaller.
    void choose_pivot(std::size_t k) {
        for (std::size_t i = k + 1; i < N; ++i) {
            if (const Mask larger = odelith::abs(lu_(i, k)) > 10 * odelith::abs(lu_(k, k));
                anywhere(larger)) {
                const Exchange& exchange = exchanges_[exchange_count_++] = {
                    larger, static_cast<std::uint8_t>(k), static_cast<std::uint8_t>(i)};
                for (std::size_t j = 0; j < N; ++j) {
                    exchange.apply(lu_(k, j), lu_(i, j));
                }
            }
        }
    }

    /// The diagonal keeps the inverse of each pivot.
    void eliminate(std::size_t k) {
        const L inverse = lu_(k, k) = 1 / lu_(k, k);
        for (std::size_t i = k + 1; i < N; ++i) {
            lu_(i, k) *= inverse;
        }
        for (std::size_t j = k + 1; j < N; ++j) {
            // Most compartments do not meet, so most columns need nothing.
            if (const L above = lu_(k, j); N <= 4 || anywhere(above != 0)) {
                for (std::size_t i = k + 1; i < N; ++i) {
                    lu_(i, j) -= lu_(i, k) * above;
                }
            }
        }
    }

    [[nodiscard]] X exchanged(X x) const {
        for (std::size_t e = 0; e < exchange_count_; ++e) {
            exchanges_[e].apply(x[exchanges_[e].upper], x[exchanges_[e].lower]);
        }
        return x;
    }

    [[nodiscard]] X substitute(X x) const {
#pragma GCC unroll 8
        for (std::size_t j = 0; j < N; ++j) {
            const L known = x[j];
#pragma GCC unroll 8
            for (std::size_t i = j + 1; i < N; ++i) {
                x[i] -= lu_(i, j) * known;
            }
        }
#pragma GCC unroll 8
        for (std::size_t done = 0; done < N; ++done) {
            const std::size_t j = N - 1 - done;
            const L known = x[j] *= lu_(j, j);
#pragma GCC unroll 8
            for (std::size_t i = 0; i < j; ++i) {
                x[i] -= lu_(i, j) * known;
            }
        }
        return x;
    }

    SquareMatrix<L, N> lu_;
    std::array<Exchange, (N * (N - 1) / 2) + 1> exchanges_{};
    std::size_t exchange_count_ = 0;
};

} // namespace odelith::detail
