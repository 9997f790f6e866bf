#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>

#include <cmath>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// Finds the dominant eigenvalue of the Jacobian by power iteration on differences of f. It keeps
/// its direction, so along a run a few iterations at a time will do.
template <class T, std::size_t N>
class SpectralRadius {
  public:
    /// The eigenvalue's size, with the sign of its real part; 0 where that cannot be told.
    template <class F>
    double measure(F& f, const Point<T, N>& at, const Vector<T, N>& slope, int iterations) {
        if (!std::exchange(started_, true)) {
            direction_ = first_direction(slope.size());
        }
        double growth = 0;
        double earlier_growth = 0;
        T alignment = 0;
        for (int iteration = 0; iteration < iterations; ++iteration) {
            const Vector<T, N> image = image_of_direction(f, at, slope);
            const T largest = largest_magnitude(image);
            if (!all_finite(image) || largest == 0) {
                direction_ = first_direction(slope.size());
                return 0;
            }
            alignment = 0;
            for (std::size_t i = 0; i < image.size(); ++i) {
                alignment += direction_[i] * image[i] / largest;
            }
            earlier_growth = std::exchange(growth, to_double(largest));
            direction_ = image / largest;
        }
        // Under a complex pair the growth alternates, about its geometric mean.
        return (alignment < 0 ? -1 : 1) * std::sqrt(growth) * std::sqrt(earlier_growth);
    }

    [[nodiscard]] const Vector<T, N>& direction() const { return direction_; }

  private:
    /// The perturbation suits the compartments that the direction moves, and grows if rounding
    /// swallows it.
    template <class F>
    Vector<T, N> image_of_direction(F& f, const Point<T, N>& at, const Vector<T, N>& slope) const {
        const T size = largest_magnitude(Vector<T, N>::generate(
            at.x.size(), [&](std::size_t i) -> T { return direction_[i] * at.x[i]; }));
        T perturbation = odelith::sqrt(epsilon<T>()) * (size > 0 ? size : T(1));
        Vector<T, N> change = f(at.t, at.x + (perturbation * direction_)) - slope;
        for (int tries = 0; largest_magnitude(change) == 0 && tries < 2; ++tries) {
            perturbation /= odelith::sqrt(epsilon<T>());
            change = f(at.t, at.x + (perturbation * direction_)) - slope;
        }
        return change / perturbation;
    }

    static Vector<T, N> first_direction(std::size_t size) {
        return Vector<T, N>::generate(
            size, [](std::size_t i) -> T { return T(1) / static_cast<T>(i + 1); });
    }

    Vector<T, N> direction_{};
    bool started_ = false;
};

} // namespace odelith::detail
