#pragma once

#include <odelith/core/difference_quotient.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/sparse/sparse_matrix.hpp>
#include <odelith/methods/stiff/difference_shifts.hpp>
#include <odelith/methods/stiff/dual_slope.hpp>
#include <odelith/methods/stiff/jacobian_check.hpp>
#include <odelith/methods/stiff/jacobian_pattern.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>

namespace odelith::detail {

/// The derivatives of f from one direction for each colour of its pattern. One more direction moves
/// every compartment, and so shows any entry that the pattern lacks.
template <JacobianPolicy Policy, class T, std::size_t N, bool WithTime>
class SparseLinearisation {
    using X = Vector<T, N>;
    using D = Dual<T, 8>;

  public:
    [[nodiscard]] const SparseMatrix<T>& by_state() const { return by_state_; }
    [[nodiscard]] const X& by_time() const { return by_time_; }

    /// It does nothing more once `known` says that the Jacobian is dense.
    template <class F>
    void update(Sparsity& known, F& f, const Point<T, N>& at, const X& slope, const T& h) {
        if constexpr (WithMass<F> && MayCouple<typename F::Model>) {
            f.mass().add_pattern_to(known);
        }
        const X sizes = sizes_.first(f, at.x, slope, h);
        if constexpr (Differentiates<Policy, F, D>) {
            const auto find = [&](const Point<T, N>& point, const X& /*shifts*/) {
                return pattern_on_duals(f, point, known.most_entries(sizes.size()));
            };
            if (runs_on<D>(f.model()) && keeps_derivatives([&] {
                    return fill(known, f, at, sizes, find, false,
                                [&] { return differentiate(f, at, sizes); });
                })) {
                return;
            }
        }
        const auto find = [&](const Point<T, N>& point, const X& shifts) {
            return pattern_on_reals(f, point, shifts, known.most_entries(sizes.size()));
        };
        fill(known, f, at, sizes, find, true,
             [&] { return take_differences(f, at, slope, sizes); });
        if constexpr (WithTime) {
            by_time_ = time_derivative_by_difference(f, at, slope, h);
        }
    }

    /// For a Jacobian that is too large to hold: no step can be taken with what it leaves.
    void give_up(std::size_t size) {
        const T nan = std::numeric_limits<T>::quiet_NaN();
        Sparsity diagonal;
        extend(diagonal, Pattern{.row_count = size, .ends = IndexList(size)}, size);
        by_state_.reshape(diagonal.structure);
        std::fill(by_state_.values.begin(), by_state_.values.end(), nan);
        by_time_ = X::constant(size, nan);
    }

  private:
    enum class Verdict : std::uint8_t { right, incomplete, not_finite };

    /// False if the derivatives are not finite. Noise can make `rough` ones look incomplete, so a
    /// search that finds nothing is not repeated at once.
    template <class F, class Find, class Compute>
    bool fill(Sparsity& known, F& f, const Point<T, N>& at, const X& sizes, Find find, bool rough,
              Compute compute) {
        const std::size_t size = sizes.size();
        for (bool searched = false; !known.is_dense;) {
            if (known.structure) {
                by_state_.reshape(known.structure);
                const Verdict verdict = compute();
                if (verdict != Verdict::incomplete || searched ||
                    (rough && known.doubts++ < known.patience)) {
                    return verdict != Verdict::not_finite;
                }
            }
            const auto [generic, shifts] = generic_point(at);
            const bool defined = all_finite(f(generic.t, generic.x));
            std::optional<Pattern> found = defined ? find(generic, shifts) : diagonal_pattern(size);
            searched = known.structure || !defined;
            if (found && searched) {
                const std::optional<Pattern> here =
                    find(at, X::generate(size, [&](std::size_t j) -> T {
                             return difference_share<T>() * sizes[j] * scattered<T>(j, 3);
                         }));
                found = here ? std::optional(united(*found, *here)) : std::nullopt;
            }
            if (!rough && derivative_lost) {
                return false;
            }
            known.doubts = 0;
            if (!extend(known, found, size)) {
                known.patience = std::min((2 * known.patience) + 1, 15U);
                return true;
            }
            known.patience = 0;
        }
        return true;
    }

    [[nodiscard]] const Pattern& colours() const { return by_state_.structure->colours; }

    /// The directions are the colours, then that of the check, and then the time.
    template <class F>
    Verdict differentiate(F& f, const Point<T, N>& at, const X& sizes) {
        const std::size_t size = sizes.size();
        const std::size_t check = colours().column_count();
        const X direction =
            X::generate(size, [&](std::size_t j) -> T { return sizes[j] * scattered<T>(j, 4); });
        const X& x = f.admitted(at.x);
        const auto& colour_of = by_state_.structure->colour_of;
        X image = direction;
        bool finite = true;
        std::array<typename D::Partials, 9> units{}; // the last is for a direction of another pass
        for (std::size_t k = 0; k < 8; ++k) {
            units[k][k] = 1;
        }
        for (std::size_t first = 0; first < check + (WithTime ? 2 : 1); first += 8) {
            const auto seeded = [&](const T& value, std::size_t unit, const T& in_check) {
                return D(value, units[std::min<std::size_t>(unit - first, 8)] +
                                    (in_check * units[std::min<std::size_t>(check - first, 8)]));
            };
            const auto read = [&](const Vector<D, N>& slope) {
                set_colours(first, slope);
                const auto take = [&](X& column, std::size_t k) {
                    if (k < 8) {
                        column =
                            X::generate(size, [&](std::size_t i) { return slope[i].partials[k]; });
                        finite = finite && all_finite(column);
                    }
                };
                take(image, check - first);
                take(by_time_, WithTime ? check + 1 - first : 8);
                return true;
            };
            ++f.work().evaluations;
            const T time = f.window().confine(at.t);
            if (!read_dual_slope<N>(
                    f, WithTime ? seeded(time, check + 1, 0) : D(time), size,
                    [&](std::size_t j) { return seeded(x[j], colour_of[j], direction[j]); },
                    read) ||
                derivative_lost) {
                return Verdict::not_finite;
            }
        }
        if (!finite) {
            return Verdict::not_finite;
        }
        const T share = difference_share<T>();
        return verdict(explains(by_state_, x, direction, image, T(share * share), T(0),
                                [](std::size_t /*i*/) { return T(0); }));
    }

    /// The columns of the colours from `first` on, as many as a dual number holds.
    void set_colours(std::size_t first, const Vector<D, N>& slope) {
        const Pattern& pattern = by_state_.pattern();
        for (std::size_t c = first; c < std::min(first + 8, colours().column_count()); ++c) {
            for (const std::size_t j : colours().column(c)) {
                for (std::size_t e = pattern.begin(j); e < pattern.end(j); ++e) {
                    by_state_.values[e] = slope[pattern.rows[e]].partials[c - first];
                }
            }
        }
    }

    [[nodiscard]] Verdict verdict(bool explained) const {
        if (explained) {
            return Verdict::right;
        }
        const bool finite = std::all_of(by_state_.values.begin(), by_state_.values.end(),
                                        [](const T& value) { return is_finite(value); });
        return finite ? Verdict::incomplete : Verdict::not_finite;
    }

    template <class F>
    static DifferenceQuotient<T, N> along(F& f, const Point<T, N>& at, const X& slope,
                                          const X& shifts) {
        const auto moved = [&](const T& multiple) {
            return f(at.t, X::generate(slope.size(), [&](std::size_t j) -> T {
                         return at.x[j] + (multiple * shifts[j]);
                     }));
        };
        return difference_quotient<2>(moved, T(0), slope, T(1));
    }

    template <class F>
    Verdict take_differences(F& f, const Point<T, N>& at, const X& slope, X sizes) {
        const T share = difference_share<T>();
        const auto shift = [&](std::size_t j, const T& size) -> T {
            return T(at.x[j] + (share * size)) - at.x[j];
        };
        X shifts = X::zeros(slope.size());
        for (std::size_t c = 0; c < colours().column_count(); ++c) {
            for (const std::size_t j : colours().column(c)) {
                shifts[j] = shift(j, sizes[j]);
            }
            for (int tries = 0, pending = 1; pending > 0; ++tries) {
                const DifferenceQuotient<T, N> found = along(f, at, slope, shifts);
                pending = 0;
                for (const std::size_t j : colours().column(c)) {
                    const bool again = (tries == 0 || shifts[j] != 0) &&
                                       set_column(f, j, found, shifts[j], at.x[j], sizes[j], tries);
                    shifts[j] = again ? shift(j, sizes[j]) : T(0);
                    pending += again ? 1 : 0;
                }
            }
        }
        const X direction = X::generate(slope.size(), [&](std::size_t j) {
            return shift(j, T(sizes[j] * scattered<T>(j, 4)));
        });
        const DifferenceQuotient<T, N> image = along(f, at, slope, direction);
        const T rounding = 256 * epsilon<T>();
        return verdict(explains(
            by_state_, at.x, direction, image.slope, share, rounding, [&](std::size_t i) -> T {
                return (2 * odelith::abs(image.error[i])) + (rounding * odelith::abs(slope[i]));
            }));
    }

    /// True if the column must be taken again, on the new `size`. That is negative for the other
    /// side of the point, which is the last resort.
    template <class F>
    bool set_column(const F& f, std::size_t j, const DifferenceQuotient<T, N>& found,
                    const T& shift, const T& value, T& size, int tries) {
        const Pattern& pattern = by_state_.pattern();
        T derivative = 0;
        T error = 0;
        for (std::size_t e = pattern.begin(j); e < pattern.end(j); ++e) {
            const std::size_t i = pattern.rows[e];
            by_state_.values[e] = shift == 0 ? T(0) : T(found.slope[i] / shift);
            derivative = max(derivative, odelith::abs(found.slope[i]));
            error = max(error, odelith::abs(found.error[i]));
        }
        using Sizes = DifferenceSizes<T, N>;
        if (tries < Sizes::most_shrinks &&
            (Sizes::shrink(size, value, derivative, error) ||
             Sizes::shrink_for_constraints(
                 f, j, found, pattern.column(j).size(),
                 [&](std::size_t k) { return pattern.column(j)[k]; }, size, value))) {
            return true;
        }
        const bool turns = !is_finite(derivative) && size > 0;
        size = turns ? T(-size) : size;
        return turns;
    }

    SparseMatrix<T> by_state_;
    X by_time_{};
    DifferenceSizes<T, N> sizes_;
};

} // namespace odelith::detail
