#pragma once

#include <odelith/posterior/hamiltonian.hpp>
#include <odelith/posterior/metric.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

namespace odelith::detail {

/// Dual averaging of the logarithm of the step (Hoffman and Gelman 2014). It is anchored at a step
/// that already works, and swings less than theirs, since a step that is too short wastes
/// gradients.
class StepAdaptation {
  public:
    StepAdaptation(double step, double acceptance)
        : acceptance_(acceptance), anchor_(std::log(step)), average_(anchor_) {}

    /// The step to try after `step`.
    double learn(double step, double accepted, bool divergent) {
        constexpr double stiffness = 0.1;
        constexpr double delay = 10;
        count_ += 1;
        shortest_divergent_ = divergent ? std::min(step, shortest_divergent_) : shortest_divergent_;
        shortfall_ += acceptance_ - accepted;
        const double next =
            anchor_ - (std::sqrt(count_) * shortfall_ / (stiffness * (count_ + delay)));
        average_ += (next - average_) * std::pow(count_, -0.75);
        return std::exp(next);
    }

    /// A few iterations are too noisy to justify a longer step than the first. The step also keeps
    /// clear of those that diverged, at a bounded cost.
    [[nodiscard]] double settled() const {
        const double step = std::exp(count_ < 10 ? std::min(average_, anchor_) : average_);
        return std::clamp(0.6 * shortest_divergent_, 0.7 * step, step);
    }

  private:
    double acceptance_;
    double anchor_;
    double average_;
    double shortest_divergent_ = std::numeric_limits<double>::infinity();
    double shortfall_ = 0;
    double count_ = 0;
};

/// The iterations at which windows of draws for the metric start and end. They begin short, so that
/// a poor guess is soon replaced, and double. The end of the warm-up is left to tune the step.
inline std::vector<std::size_t> metric_windows(std::size_t warmup) {
    if (warmup < 30) {
        return {};
    }
    const std::size_t last = warmup - std::max<std::size_t>(warmup / 7, 10);
    std::vector<std::size_t> edges{std::min<std::size_t>(warmup / 10, 15)};
    for (std::size_t length = 12; edges.back() + (3 * length) <= last; length *= 2) {
        edges.push_back(edges.back() + length);
    }
    edges.push_back(last);
    return edges;
}

/// Estimates the covariance of a window of draws in the white coordinates of the present metric.
/// There, shrinking towards the identity keeps what that metric knew, whatever the units.
class MetricAdaptation {
  public:
    explicit MetricAdaptation(std::size_t size)
        : size_(size), mean_(size), change_(size), forces_(size), products_(size * size) {}

    void add(const Particle& at, const DenseMetric& metric) {
        // Draws on the way up from a distant start lie on a line, which would pass for a ridge.
        if (count_ == 0 ||
            at.log_density > first_height_ + 50 + (10 * std::sqrt(static_cast<double>(size_)))) {
            *this = MetricAdaptation(size_);
            first_height_ = at.log_density;
        }
        count_ += 1;
        std::ranges::fill(change_, 0.0);
        metric.push(change_, 1, at.gradient);
        for (std::size_t i = 0; i < size_; ++i) {
            forces_[i] += change_[i] * change_[i];
            change_[i] = at.u[i] - mean_[i];
            mean_[i] += change_[i] / count_;
        }
        if (count_ == 1) {
            return;
        }
        metric.whiten(change_);
        for (std::size_t i = 0; i < size_; ++i) {
            for (std::size_t j = 0; j <= i; ++j) {
                products_[(i * size_) + j] += change_[i] * change_[j] * (1 - (1 / count_));
            }
        }
    }

    [[nodiscard]] bool has_enough() const { return count_ >= 8; }

    /// The lower triangle. If the chain stood still it holds NaN, which no metric takes.
    [[nodiscard]] std::vector<double> covariance() const {
        const double kept = 1 - correlation_noise();
        std::vector<double> deviations(size_);
        std::vector<double> result(size_ * size_, 0.0);
        for (std::size_t i = 0; i < size_; ++i) {
            deviations[i] = deviation(i);
            for (std::size_t j = 0; j <= i; ++j) {
                result[(i * size_) + j] =
                    deviations[i] * deviations[j] * (i == j ? 1 : kept * correlation(i, j));
            }
        }
        return result;
    }

  private:
    /// Squares of successive draws are correlated, so they count for less.
    [[nodiscard]] double independent() const { return count_ / 2; }
    [[nodiscard]] double squares(std::size_t i) const { return products_[(i * size_) + i]; }

    /// Over the whole distribution this is at least 1. Far less means that the chain has wandered
    /// over only a part of a wide direction: its correlations are then chance, and the gradient
    /// tells better how wide it is.
    [[nodiscard]] double crossed(std::size_t i) const {
        return squares(i) / count_ * forces_[i] / count_;
    }
    [[nodiscard]] bool wandering(std::size_t i) const {
        return crossed(i) > 0 && crossed(i) < 0.05;
    }

    [[nodiscard]] double correlation(std::size_t i, std::size_t j) const {
        if (wandering(i) || wandering(j)) {
            return 0;
        }
        return products_[(i * size_) + j] / (std::sqrt(squares(i)) * std::sqrt(squares(j)));
    }

    /// It departs from 1 only as far as the departure stands out from the noise.
    [[nodiscard]] double deviation(std::size_t i) const {
        const double variance = squares(i) / (count_ - 1);

        const double departure =
            std::log(wandering(i) ? variance / std::sqrt(crossed(i)) : variance);
        const double signal = departure * departure;
        return std::exp(departure / 2 * signal / (signal + (4 / independent())));
    }

    /// The share of the correlations that is noise (Schäfer and Strimmer 2005). With fewer draws
    /// than coordinates some directions are unseen, and must keep a fair variance.
    [[nodiscard]] double correlation_noise() const {
        double noise = 0;
        double signal = 0;
        double strongest = 0;
        for (std::size_t i = 0; i < size_; ++i) {
            for (std::size_t j = 0; j < i; ++j) {
                const double square = correlation(i, j) * correlation(i, j);
                noise += (1 - square) * (1 - square) / independent();
                signal += square;
                strongest = std::max(strongest, square);
            }
        }
        const double least = std::max(1e-6, 1 - (independent() / static_cast<double>(size_)));
        // The noise of other pairs must not blur a narrow ridge.
        return std::max(least, std::min(noise < signal ? noise / signal : 1, 5 * (1 - strongest)));
    }

    std::size_t size_;
    double count_ = 0;
    double first_height_ = 0;
    std::vector<double> mean_;
    std::vector<double> change_;
    std::vector<double> forces_; ///< Sums of squares of the gradient by z.
    std::vector<double> products_;
};

} // namespace odelith::detail
