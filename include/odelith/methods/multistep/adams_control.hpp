#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/rough_powers.hpp>
#include <odelith/methods/multistep/slope_differences.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace odelith::detail {

/// Chooses how many slopes the next step uses, and its length. Errors are squared, and in
/// tolerances.
class AdamsControl {
  public:
    [[nodiscard]] std::size_t slopes() const { return slopes_; }

    /// A trial that follows another means that the other was rejected. If that goes on, the past is
    /// of no use.
    void begin_trial() {
        if (++trials_ > 1) {
            slopes_ = trials_ > 3 ? 1 : std::min(slopes_, next_slopes_);
            starting_ = slopes_ == 1;
        }
        next_slopes_ = slopes_;
    }

    /// `error` is the trial's own, and `error_with(slopes)` is what equal steps of its length would
    /// have. That is known for one more slope only if the past has one to spare.
    template <class ErrorWith>
    void choose(double error, ErrorWith error_with, bool has_spare) {
        const double steady = log_growth(error_with(slopes_), slopes_);
        log_growth_ = steady;
        const auto consider = [&](std::size_t slopes) {
            if (const double other = log_growth(error_with(slopes), slopes); other > log_growth_) {
                log_growth_ = other;
                next_slopes_ = slopes;
            }
        };
        if (slopes_ > 1) {
            consider(slopes_ - 1);
        }
        if (next_slopes_ < slopes_ || slopes_ == most_adams_slopes) {
            starting_ = false;
        } else if (starting_) {
            next_slopes_ = slopes_ + 1;
        } else if (has_spare) {
            consider(slopes_ + 1);
        }
        // While steps shrink, the differences lag behind, and the trial's own error is the larger.
        log_growth_ += min(log_growth(error, slopes_) - steady, 0.0);
    }

    [[nodiscard]] double factor(double error) const {
        if (!(error <= 1)) {
            // The past steps keep their lengths, so the error falls more slowly than by its order.
            const std::size_t slopes = std::min<std::size_t>(slopes_, 4);
            return max(0.1, min(std::exp2(log_growth(error, slopes)), 0.8));
        }
        const double most = trials_ > 1 ? 1 : slopes_ <= 3 ? 10 : 2;
        // At order 12, the 3% of `rough_exp2` would be 40% of the error.
        return max(0.5, min(std::exp2(log_growth_), most));
    }

    void accept() {
        slopes_ = next_slopes_;
        trials_ = 0;
    }

  private:
    /// The binary logarithm of the factor on a step that would bring its error to 1/32 of the
    /// tolerance. Steps are many, and with that aim their errors add up to what a Runge-Kutta
    /// pair's do.
    static double log_growth(double error, std::size_t slopes) {
        return rough_log2((1024 * (error < 1e36 ? error : 1e36)) + 1e-36) /
               (-2 * static_cast<double>(slopes + 1));
    }

    double log_growth_ = 0;
    std::size_t slopes_ = 1;
    std::size_t next_slopes_ = 1;
    int trials_ = 0;
    bool starting_ = true; ///< Each step raises the order, until a lower one would do better.
};

} // namespace odelith::detail
