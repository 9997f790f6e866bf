#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/stiff/newton.hpp>

#include <cstddef>

namespace odelith::detail {

/// Follows the Newton iteration of one diagonally implicit stage in an adaptive step. The stages of
/// a step converge at much the same rate, so once that is measured, one iteration may do (Hairer
/// and Wanner, "Solving Ordinary Differential Equations II", section IV.8). Sizes and rates are
/// squared, as the next iteration would have to wait for a root.
template <class T, std::size_t N>
class StageConvergence {
    using X = Vector<T, N>;

  public:
    using Verdict = NewtonConvergence::Verdict;

    /// `known_rate` is the worst of the earlier stages, or 0. The Jacobian ages within a step, so
    /// this stage is taken to be three times as slow.
    StageConvergence(const ToTolerance<T, N>& goal, X& weights, double known_rate)
        : goal_(&goal), weights_(&weights),
          rate_(known_rate > 0 && known_rate < 0.02 ? (9 * known_rate) + 1e-6 : 1) {}

    Verdict test(const X& correction, const X& iterate) {
        double size = size_of(correction);
        if (iterations_++ == 0) {
            if (size * rate_ <= allowed) {
                return Verdict::converged;
            }
            if (size > 1e6) [[unlikely]] { // a compartment may just have left 0
                *weights_ = goal_->scale.weights(goal_->x, iterate);
                size = size_of(correction);
            }
        } else {
            rate_ = size / last_;
            if (size <= allowed || (10 * size < last_ && size * size <= allowed * last_)) {
                return Verdict::converged;
            }
            if (!(rate_ < 1) || iterations_ == 8) [[unlikely]] {
                const double rounding = 8 * to_double(epsilon<T>());
                return size <= rounding * rounding * size_of(goal_->x) ? Verdict::converged
                                                                       : Verdict::failed;
            }
        }
        last_ = size;
        return is_finite(size) ? Verdict::go_on : Verdict::failed;
    }

    [[nodiscard]] int iterations() const { return iterations_; }

    /// 0 if there was none to measure.
    [[nodiscard]] double measured_rate() const { return iterations_ > 1 ? rate_ + 1e-30 : 0; }

  private:
    static constexpr double allowed = 0.03 * 0.03; ///< In tolerances.

    /// Whether to go on is hard to predict, so the processor waits for this. A few terms are added
    /// in pairs, and not one after another.
    [[nodiscard]] double size_of(const X& change) const {
        if constexpr (N > 4 && N <= 8) {
            const auto s = Vector<double, 8>::generate([&](std::size_t i) {
                const double scaled = i < N ? to_double(T(change[i] * (*weights_)[i])) : 0;
                return scaled * scaled;
            });
            return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
        } else {
            return squared_size(change, *weights_);
        }
    }

    const ToTolerance<T, N>* goal_;
    X* weights_;
    double rate_;
    double last_ = 0;
    int iterations_ = 0;
};

} // namespace odelith::detail
