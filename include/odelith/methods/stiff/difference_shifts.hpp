#pragma once

#include <odelith/core/difference_quotient.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>

#include <cstddef>

namespace odelith::detail {

/// The share of a value by which it is moved for a difference of second order.
template <Real T>
T difference_share() {
    return odelith::pow(epsilon<T>(), T(1) / 3);
}

/// The size on which a compartment is moved. It follows the compartment's own, since another's may
/// be on any other scale. Near 0 that says little, so it starts larger there, and shrinks while the
/// function bends over the shift.
template <Real T, std::size_t N>
class DifferenceSizes {
  public:
    static constexpr int most_shrinks = 8;

    /// Before each Jacobian. `h` is the step ahead.
    Vector<T, N> first(const Vector<T, N>& x, const Vector<T, N>& slope, const T& h) {
        if (peaks_.size() != x.size()) {
            peaks_ = Vector<T, N>::zeros(x.size());
        }
        const T share = difference_share<T>();
        const T largest = largest_magnitude(x);
        const T where_empty = largest > 0 ? T(largest / 1000) : T(0.001);
        const auto larger = [](const T& a, const T& b) -> T { return a > b ? a : b; };
        update_entries(peaks_,
                       [&](std::size_t j) { return larger(peaks_[j], odelith::abs(x[j])); });
        return Vector<T, N>::generate(x.size(), [&, h, share, where_empty](std::size_t j) -> T {
            const T size = larger(larger(odelith::abs(x[j]), odelith::abs(T(h * slope[j]))),
                                  T(peaks_[j] * share * share));
            return size > 0 ? size : where_empty;
        });
    }

    /// The same for the system `f`. An algebraic compartment may be far smaller than the terms that
    /// it is added to, and a shift that they hide would make the matrix singular.
    template <class F>
    Vector<T, N> first([[maybe_unused]] const F& f, const Vector<T, N>& x,
                       const Vector<T, N>& slope, const T& h) {
        if constexpr (WithMass<F>) {
            Vector<T, N> sizes =
                first(x,
                      Vector<T, N>::generate(x.size(),
                                             [&](std::size_t j) -> T {
                                                 return is_constraint(f, j)
                                                            ? T(0)
                                                            : T(slope[j] / f.mass().row_size(j));
                                             }),
                      h);
            const T least = max(largest_magnitude(x), 1) / 1000;
            for (std::size_t j = 0; j < x.size(); ++j) {
                sizes[j] = f.mass().is_algebraic(j) && !(sizes[j] > least) ? least : sizes[j];
            }
            return sizes;
        } else {
            return first(x, slope, h);
        }
    }

    /// `shrink` for an algebraic compartment `j`, by the constraints among the `count` rows
    /// `row(k)` of its column. Other rows may be on a far larger scale.
    template <class F, class Row>
    static bool shrink_for_constraints([[maybe_unused]] const F& f, [[maybe_unused]] std::size_t j,
                                       [[maybe_unused]] const DifferenceQuotient<T, N>& found,
                                       [[maybe_unused]] std::size_t count, [[maybe_unused]] Row row,
                                       [[maybe_unused]] T& size, [[maybe_unused]] const T& value) {
        if constexpr (WithMass<F>) {
            T derivative = 0;
            T error = 0;
            for (std::size_t k = 0; k < count && f.mass().is_algebraic(j); ++k) {
                if (const std::size_t i = row(k); is_constraint(f, i)) {
                    derivative = max(derivative, odelith::abs(found.slope[i]));
                    error = max(error, odelith::abs(found.error[i]));
                }
            }
            return shrink(size, value, derivative, error);
        } else {
            return false;
        }
    }

    /// Most cannot, and then their columns' errors need not be measured.
    static bool can_shrink(const T& size, const T& value) { return size > magnitude(value); }

    /// Given the largest derivative of a column and the largest error in it: whether `size` should
    /// be smaller, which it then is.
    static bool shrink(T& size, const T& value, const T& derivative, const T& error) {
        if (1000 * error <= derivative || !can_shrink(size, value)) {
            return false;
        }
        size = max(magnitude(value), size / 1000);
        return true;
    }

  private:
    Vector<T, N> peaks_{};
};

template <class F, class T, std::size_t N>
Vector<T, N> time_derivative_by_difference(F& f, const Point<T, N>& at, const Vector<T, N>& slope,
                                           const T& h) {
    const T shift =
        h * max(difference_share<T>(), min(0.25, 64 * epsilon<T>() * magnitude(T(at.t / h))));
    const auto later = [&](const T& t) { return f(t, at.x); };
    return difference_quotient<2>(later, at.t, slope, shift).slope;
}

} // namespace odelith::detail
