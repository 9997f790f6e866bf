#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/warning.hpp>

#include <cstddef>

namespace odelith::detail {

/// Compartments in a fast exchange change together at a slow rate, which is a difference of the
/// Jacobian's entries. Where rounding takes that difference, each step leaves an error of the same
/// sign, and the steps become short. This adds those errors up, and warns of them.
template <class T>
class LostRates {
  public:
    /// For a compartment whose slow rate, times the step, has this `uncertainty`. It has changed by
    /// so many `tolerances`.
    void note(std::size_t compartment, const T& uncertainty, const T& tolerances) {
        const double share = min(to_double(uncertainty), 1.0);
        if (const double error = share * min(share * to_double(tolerances), 1.0); error > worst_) {
            worst_ = error;
            compartment_ = compartment;
        }
    }

    /// The step that was noted stands for so many `steps`.
    template <class F>
    void add_up(const F& f, const T& t, int steps) {
        total_ += steps * worst_;
        worst_ = 0;
        if (total_ > 100 && f.warnings() != nullptr) {
            f.warnings()->add(WarningCode::too_stiff,
                              "{} is in an exchange so fast that its slow change is lost in "
                              "rounding, so from t = {:.6g} the error may be far above the "
                              "tolerance. Write the exchange as an algebraic equation",
                              f.name(compartment_), to_double(t));
        }
    }

  private:
    double total_ = 0; ///< In tolerances, and about ten times too high.
    double worst_ = 0;
    std::size_t compartment_ = 0;
};

} // namespace odelith::detail
