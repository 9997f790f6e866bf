#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/spectral_radius.hpp>

#include <cmath>
#include <cstddef>

namespace odelith::detail {

struct Eigenvalue {
    double real = 0;
    double imaginary = 0;

    [[nodiscard]] double modulus() const { return std::hypot(real, imaginary); }
};

/// The largest eigenvalue of the derivative of a function of the state, which may be one of a
/// complex pair. It is NaN where the function is not finite.
template <class T, std::size_t N>
class DominantEigenvalue {
    using X = Vector<T, N>;

  public:
    template <class Function>
    Eigenvalue of(const Function& g, const X& x, int iterations) {
        auto f = [&](const T& /*t*/, const X& at) { return g(at); };
        SpectralRadius<T, N> probe;
        probe.measure(f, Point<T, N>{0, x}, g(x), iterations);
        vector_ = probe.direction();
        in_plane_ = true;
        const Eigenvalue found = along_same_vector(g, x);
        in_plane_ = found.imaginary != 0;
        return found;
    }

    /// The eigenvalue of another function that has the same eigenvectors. Those of a complex pair
    /// span a plane, in which the second image of a vector is a sum of it and its first image.
    template <class Function>
    Eigenvalue along_same_vector(const Function& g, const X& x) const {
        const X origin = g(x);
        const auto image = [&](const X& v) -> X {
            const T size = largest_magnitude(x) > 0 ? largest_magnitude(x) : T(1);
            const T perturbation = odelith::sqrt(epsilon<T>()) * size / largest_magnitude(v);
            return is_finite(perturbation) ? X((g(x + (perturbation * v)) - origin) / perturbation)
                                           : v;
        };
        const X first = image(vector_);
        const double a = dot(vector_, vector_);
        const double b = dot(vector_, first);
        const double c = dot(first, first);
        const double determinant = (a * c) - (b * b);
        if (!in_plane_ || !(determinant > 1e-4 * a * c)) {
            return {b / a};
        }
        const X second = image(first);
        const double half_trace =
            ((a * dot(first, second)) - (b * dot(vector_, second))) / determinant / 2;
        const double discriminant =
            (half_trace * half_trace) +
            (((c * dot(vector_, second)) - (b * dot(first, second))) / determinant);
        const double root = std::sqrt(magnitude(discriminant));
        return discriminant < 0 ? Eigenvalue{half_trace, root}
                                : Eigenvalue{half_trace + std::copysign(root, half_trace)};
    }

  private:
    static double dot(const X& a, const X& b) {
        double sum = 0;
        for (std::size_t i = 0; i < a.size(); ++i) {
            sum += to_double(a[i]) * to_double(b[i]);
        }
        return sum;
    }

    X vector_{};
    bool in_plane_ = true;
};

} // namespace odelith::detail
