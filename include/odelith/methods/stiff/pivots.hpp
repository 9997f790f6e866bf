#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/methods/sparse/structure.hpp>
#include <odelith/methods/stiff/complex.hpp>

#include <cmath>
#include <cstddef>

// How a dense LU picks its pivots. Where `keeps_diagonal(at, k, size)` is false, it takes the
// largest entry of the column. `at(i, j)` is an entry of what is left of the matrix.
namespace odelith::detail {

struct LargestPivots {
    template <class At>
    static constexpr bool keeps_diagonal(const At& /*at*/, std::size_t /*k*/,
                                         std::size_t /*size*/) {
        return false;
    }
};

/// A constraint may be in any unit, so its entries say nothing by their size. If a total such as
/// N - S - I - R gave the pivot for a small I, the rounding of S would take all of its digits.
struct DiagonalPivots {
    template <class At>
    static bool keeps_diagonal(const At& at, std::size_t k, std::size_t size) {
        using std::abs;
        using Size = typename PartOf<decltype(at(k, k))>::Type;
        const Size pivot = largest_multiplier * abs(at(k, k));
        bool safe = pivot > 0;
        for (std::size_t i = k + 1; i < size && safe; ++i) {
            // The second test is the same in all units.
            const Size below = abs(at(i, k));
            safe = below <= pivot || (below * abs(at(k, i)) <= pivot * abs(at(i, i)) &&
                                      below * odelith::sqrt(epsilon<Size>()) <= pivot);
        }
        return safe;
    }
};

} // namespace odelith::detail
