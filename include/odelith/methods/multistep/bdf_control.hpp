#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/rough_powers.hpp>

#include <algorithm>
#include <cstddef>

namespace odelith::detail {

inline constexpr std::size_t highest_bdf_order = 5;

/// Chooses the order and the length of the next step. Errors are squared, and in tolerances.
class BdfControl {
  public:
    [[nodiscard]] std::size_t order() const { return order_; }
    [[nodiscard]] bool at_start() const { return at_start_; }
    [[nodiscard]] bool retries() const { return trials_ > 1; }

    /// A trial that follows another means that the other was rejected.
    void begin_trial() {
        if (++trials_ > 1) {
            set_order(trials_ > 3 && order_ > 1 ? order_ - 1 : std::min(order_, next_order_));
        }
        next_order_ = order_;
    }

    /// `error_at(order)` is what steps of the trial's length would have at that order.
    template <class ErrorAt>
    void choose(ErrorAt error_at) {
        growth_ = growth(error_at(order_), order_);
        const auto consider = [&](std::size_t order, double bias) {
            if (const double other = growth(error_at(order), order); bias * other > growth_) {
                growth_ = other;
                next_order_ = order;
            }
        };
        if (order_ > 1 && steps_at_order_ > 0) {
            consider(order_ - 1, 0.9);
        }
        if (order_ < highest_bdf_order && steps_at_order_ >= order_) {
            consider(order_ + 1, 0.95);
        }
    }

    /// A step grows seldom, since that soon needs new factors, and the formulas of high order are
    /// stable only while neighbouring steps are alike.
    [[nodiscard]] double factor(double error) const {
        if (!(error <= 1)) {
            return max(0.2, min(growth(error, order_), 0.7));
        }
        if (growth_ < 0.95) {
            return max(0.9 * growth_, 0.5);
        }
        return grows() ? min(growth_, at_start_ ? 1e4 : next_order_ <= 2 ? 10 : 3) : 1;
    }

    void accept() {
        steps_since_growth_ = grows() ? 0 : steps_since_growth_ + 1;
        ++steps_at_order_;
        set_order(next_order_);
        trials_ = 0;
        at_start_ = false;
    }

  private:
    /// The factor on a step that would bring its error to a quarter of the tolerance.
    static double growth(double error, std::size_t order) {
        return rough_exp2(rough_log2((16 * (error < 1e36 ? error : 1e36)) + 1e-36) /
                          (-2 * static_cast<double>(order + 1)));
    }

    [[nodiscard]] bool grows() const {
        return growth_ >= 1.3 && !retries() && steps_since_growth_ + 2 >= next_order_;
    }

    void set_order(std::size_t order) {
        steps_at_order_ = order == order_ ? steps_at_order_ : 0;
        order_ = order;
    }

    double growth_ = 1;
    std::size_t order_ = 1;
    std::size_t next_order_ = 1;
    std::size_t steps_at_order_ = 0;
    std::size_t steps_since_growth_ = 0;
    int trials_ = 0;
    bool at_start_ = true;
};

} // namespace odelith::detail
