#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/sparse/colouring.hpp>
#include <odelith/methods/sparse/minimum_degree.hpp>
#include <odelith/methods/sparse/pattern_search.hpp>
#include <odelith/methods/sparse/structure.hpp>
#include <odelith/methods/stiff/difference_shifts.hpp>
#include <odelith/methods/stiff/dual_slope.hpp>
#include <odelith/methods/stiff/jacobian_check.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

// Finds on which compartments each slope depends, along the branches that `rhs` takes at one point.
// Those may change, so every Jacobian is checked, and the pattern grows when one is wrong.
namespace odelith::detail {

template <class F, class T, std::size_t N>
std::optional<Pattern> pattern_on_duals(F& f, const Point<T, N>& at, std::size_t most_entries) {
    using D = Dual<T, 8>;
    const std::size_t size = at.x.size();
    const Vector<T, N>& x = f.admitted(at.x);
    return find_pattern(size, most_entries, [&](const GroupBits& groups) {
        const auto entry = [&](std::size_t j) {
            return D(x[j], D::Partials::generate([&](std::size_t k) {
                         return ((std::size_t{groups[j]} >> k) & 1U) != 0 ? scattered<T>(j, 0)
                                                                          : T(0);
                     }));
        };
        GroupBits reached(size);
        ++f.work().evaluations;
        read_dual_slope<N>(f, D(f.window().confine(at.t)), size, entry, [&](const auto& slope) {
            for (std::size_t i = 0; i < size; ++i) {
                unsigned bits = 0;
                for (unsigned k = 0; k < 8; ++k) {
                    bits |= (slope[i].partials[k] == 0 ? 0U : 1U) << k;
                }
                reached[i] = static_cast<std::uint8_t>(is_finite(slope[i].value) ? bits : 0);
            }
            return true;
        });
        return reached;
    });
}

/// The model sees only finite numbers close to the state.
template <class F, class T, std::size_t N>
std::optional<Pattern> pattern_on_reals(F& f, const Point<T, N>& at, const Vector<T, N>& shifts,
                                        std::size_t most_entries) {
    const std::size_t size = at.x.size();
    const Vector<T, N> centre = f(at.t, at.x);
    return find_pattern(size, most_entries, [&](const GroupBits& groups) {
        GroupBits reached(size);
        for (unsigned bit = 1; bit < 256; bit *= 2) {
            if (count_where(size, [&](std::size_t j) { return groups[j] == bit; }) == 0) {
                continue;
            }
            const Vector<T, N> slope =
                f(at.t, Vector<T, N>::generate(size, [&](std::size_t j) -> T {
                      return groups[j] == bit ? T(at.x[j] + shifts[j]) : at.x[j];
                  }));
            for (std::size_t i = 0; i < size; ++i) {
                const bool moved = slope[i] != centre[i] && is_finite(centre[i]);
                reached[i] |= static_cast<std::uint8_t>(moved ? bit : 0);
            }
        }
        return reached;
    });
}

/// A point close to `at` in which no compartment is empty, so that no term vanishes, and shifts
/// that show there. Together they take no share of a whole above 1.
template <class T, std::size_t N>
std::pair<Point<T, N>, Vector<T, N>> generic_point(const Point<T, N>& at) {
    const T share = difference_share<T>();
    const T largest = largest_magnitude(at.x);
    const T least = (largest > 0 ? min(largest, 1) : T(1)) / 4;
    std::pair<Point<T, N>, Vector<T, N>> made{at, at.x};
    for (std::size_t j = 0; j < at.x.size(); ++j) {
        const T outward = at.x[j] < 0 ? T(-least) : least;
        made.first.x[j] += share * scattered<T>(j, 1) * (outward - (4 * at.x[j]));
        made.second[j] = share * scattered<T>(j, 2) * (outward + at.x[j]);
    }
    return made;
}

/// Adds a pattern that has been `found`, or learns that there was none to find. False if that is
/// nothing new.
template <class = void>
bool extend(Sparsity& known, const std::optional<Pattern>& found, std::size_t size) {
    const bool may_be_dense = size <= known.matrix_rows;
    const std::size_t most = known.most_entries(size);
    if (found) {
        Pattern all =
            united(*found, known.structure ? known.structure->pattern : diagonal_pattern(size));
        if (known.structure && all.rows.size() == known.structure->pattern.rows.size()) {
            return false;
        }
        std::optional<Band> band = narrow_band(all);
        std::optional<IndexList> order = band ? band->order : minimum_degree_order(all, most);
        SparseStructure made = structure_of(std::move(all), std::move(order), most);
        if (made.elimination || may_be_dense) {
            made.band = std::move(band);
            made.colours = colour_columns(made.pattern);
            made.colour_of = transposed(made.colours).rows;
            made.most_entries = may_be_dense ? 3 * (most + 1) : most;
            known.structure = std::make_shared<const SparseStructure>(std::move(made));
            return true;
        }
    }
    known.is_dense = true;
    known.exceeds_limit = !may_be_dense;
    return true;
}

} // namespace odelith::detail
