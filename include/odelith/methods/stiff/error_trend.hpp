#pragma once

#include <odelith/core/rough_powers.hpp>

#include <algorithm>

namespace odelith::detail {

/// Gustafsson's predictive control (ACM Transactions on Mathematical Software 20, 1994). Where
/// steps must keep shrinking, a control that sees only their errors has every second one rejected.
class ErrorTrend {
  public:
    /// The trend is followed from a rejection for as long as it shortens the steps. At other times
    /// it would mostly follow noise.
    void note_rejection() { is_on_ = true; }

    /// After each accepted step, whose error falls with that power of `h`.
    void note(double h, double squared_error, int order) {
        const double log_square = rough_log2(squared_error + 1e-12);
        most_ = unlimited;
        if (last_h_ != 0 && is_on_) {
            most_ = 0.95 * (h / last_h_) *
                    rough_exp2((last_log_square_ - (2 * log_square)) * (0.5 / order));
        }
        is_on_ = most_ < 1;
        last_h_ = h;
        last_log_square_ = std::max(log_square, -13.0); // a tiny error shows no trend
    }

    /// The control's factor on the step, or less if the trend would have that step rejected.
    [[nodiscard]] double limit(double factor) const {
        return most_ < factor ? std::max(most_, 0.2) : factor;
    }

  private:
    static constexpr double unlimited = 1e30;

    double last_h_ = 0;
    double last_log_square_ = 0;
    double most_ = unlimited;
    bool is_on_ = false;
};

} // namespace odelith::detail
