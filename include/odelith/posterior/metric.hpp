#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace odelith::detail {

/// A guess L L' of the covariance of u, kept as its lower triangular factor. In the white
/// coordinates z, with u = L z, that guess is the identity.
class DenseMetric {
  public:
    /// The identity, unless the row-major `covariance` is positive definite.
    DenseMetric(std::size_t size, const std::vector<double>& covariance)
        : size_(size), factor_(size * size, 0.0) {
        for (std::size_t i = 0; i < size; ++i) {
            factor_[(i * size) + i] = 1;
        }
        if (!covariance.empty()) {
            refine(covariance);
        }
    }

    /// Takes a covariance of z as the new guess, if it is positive definite.
    void refine(std::vector<double> white) {
        if (!factorise(white)) {
            return;
        }
        std::vector<double> both(size_ * size_, 0.0);
        for (std::size_t i = 0; i < size_; ++i) {
            for (std::size_t k = 0; k <= i; ++k) {
                for (std::size_t j = 0; j <= k; ++j) {
                    both[(i * size_) + j] += at(i, k) * white[(k * size_) + j];
                }
            }
        }
        factor_ = std::move(both);
    }

    /// u += length L z
    void move(std::vector<double>& u, double length, const std::vector<double>& z) const {
        for (std::size_t i = 0; i < size_; ++i) {
            double sum = 0;
            for (std::size_t j = 0; j <= i; ++j) {
                sum += at(i, j) * z[j];
            }
            u[i] += length * sum;
        }
    }

    /// z += length L' gradient
    void push(std::vector<double>& z, double length, const std::vector<double>& gradient) const {
        for (std::size_t i = 0; i < size_; ++i) {
            const double impulse = length * gradient[i];
            for (std::size_t j = 0; j <= i; ++j) {
                z[j] += at(i, j) * impulse;
            }
        }
    }

    /// Replaces u by z.
    void whiten(std::vector<double>& u) const {
        for (std::size_t i = 0; i < size_; ++i) {
            for (std::size_t j = 0; j < i; ++j) {
                u[i] -= at(i, j) * u[j];
            }
            u[i] /= at(i, i);
        }
    }

  private:
    [[nodiscard]] double at(std::size_t i, std::size_t j) const { return factor_[(i * size_) + j]; }

    /// Cholesky's method, in the lower triangle. A pivot that is only rounding counts as 0.
    bool factorise(std::vector<double>& a) const {
        for (std::size_t i = 0; i < size_; ++i) {
            for (std::size_t j = 0; j <= i; ++j) {
                double& entry = a[(i * size_) + j];
                double rest = entry;
                for (std::size_t k = 0; k < j; ++k) {
                    rest -= a[(i * size_) + k] * a[(j * size_) + k];
                }
                if (!std::isfinite(rest) || (i == j && rest <= 1e-14 * std::abs(entry))) {
                    return false;
                }
                entry = i == j ? std::sqrt(rest) : rest / a[(j * size_) + j];
            }
        }
        return true;
    }

    std::size_t size_;
    std::vector<double> factor_;
};

} // namespace odelith::detail
