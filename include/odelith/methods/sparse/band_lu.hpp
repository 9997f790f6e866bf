#pragma once

#include <odelith/core/buffer.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/sparse/band.hpp>
#include <odelith/methods/sparse/sparse_matrix.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace odelith::detail {

/// Solves (diag(shift) - J) x = b for a J with a narrow band, with its pivots on the diagonal. The
/// loops across the band are unrolled, so a substitution keeps its last results in registers.
template <class S>
class BandLu {
  public:
    /// False if a pivot is too small.
    template <class R>
    [[gnu::noinline]] bool factor(const S* shift, const SparseMatrix<R>& jacobian,
                                  const Band& band) {
        structure_ = jacobian.structure;
        band_ = &band;
        const std::size_t row = (2 * band.width) + 1;
        // Rows of zeros at the end spare the elimination a test.
        if (const std::size_t count = row * (size() + band.width); entries_.size() != count) {
            entries_ = Buffer<S>(count);
        }
        S* const a = entries_.data();
        std::fill_n(a, entries_.size(), S(0));
        for (std::size_t e = 0; e < band.places.size(); ++e) {
            a[band.places[e]] = S(R(-jacobian.values[e]));
        }
        for (std::size_t k = 0; k < size(); ++k) {
            a[(k * row) + band.width] += shift[band.order[k]];
        }
        return band.width == 1 ? eliminate<1>() : band.width == 2 ? eliminate<2>() : eliminate<4>();
    }

    /// In place. The entries of `x` are `stride` apart.
    [[gnu::noinline]] void solve(S* x, std::size_t stride) const {
        band_->width == 1   ? substitute<1>(x, stride)
        : band_->width == 2 ? substitute<2>(x, stride)
                            : substitute<4>(x, stride);
    }

  private:
    [[nodiscard]] std::size_t size() const { return band_->order.size(); }

    /// Leaves L, the inverse of D and U in the band, where L and U have units on their diagonals.
    template <std::size_t Width>
    bool eliminate() {
        using std::abs;
        bool safe = true;
        S* pivot = entries_.data() + Width;
        for (std::size_t left = size(); left > 0; --left, pivot += (2 * Width) + 1) {
            const S inverse = S(1) / *pivot;
            const auto right =
                Vector<S, Width>::generate([&](std::size_t d) { return pivot[d + 1]; });
#pragma GCC unroll 4
            for (std::size_t down = 1; down <= Width; ++down) {
                S* const below = pivot + (2 * Width * down);
                const S multiple = *below *= inverse;
                safe &= abs(multiple) <= largest_multiplier;
#pragma GCC unroll 4
                for (std::size_t d = 0; d < Width; ++d) {
                    below[d + 1] -= multiple * right[d];
                }
                pivot[down] = right[down - 1] * inverse;
            }
            *pivot = inverse;
        }
        return safe;
    }

    template <std::size_t Width>
    void substitute(S* const x, const std::size_t stride) const {
        constexpr std::size_t row = (2 * Width) + 1;
        const S* const diagonal = entries_.data() + Width;
        const SparseIndex* const order = band_->order.data();
        auto latest = Vector<S, Width>::filled(S(0));
        // The newest result comes last, so that only one operation has to wait for it.
        const auto reduced = [&](S value, const S* pivot, std::ptrdiff_t side) {
#pragma GCC unroll 4
            for (std::size_t d = Width; d > 0; --d) {
                value -= pivot[side * static_cast<std::ptrdiff_t>(d)] * latest[d - 1];
                latest[d - 1] = d > 1 ? latest[d - 2] : value;
            }
            return value;
        };
        const std::size_t count = size();
        for (std::size_t k = 0; k < count; ++k) {
            S& entry = x[order[k] * stride];
            entry = reduced(entry, diagonal + (k * row), -1) * diagonal[k * row];
        }
        latest = Vector<S, Width>::filled(S(0));
        for (std::size_t k = count; k-- > 0;) {
            S& entry = x[order[k] * stride];
            entry = reduced(entry, diagonal + (k * row), 1);
        }
    }

    SharedStructure structure_; ///< It owns the band.
    const Band* band_ = nullptr;
    Buffer<S> entries_;
};

} // namespace odelith::detail
