#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/fractional/kernel.hpp>

#include <concepts>
#include <cstddef>
#include <iterator>
#include <vector>

// A history counts time in full steps.
namespace odelith {

/// A past step, with the slopes at its two ends. Between them the slope is linear.
template <class T, std::size_t N>
struct PastStep {
    T length{}; ///< 1, or less if the step ended at a stop or an event.
    Vector<T, N> left{};
    Vector<T, N> right{};
    bool continues = false; ///< The slope has no jump at its left end that a ramp must know of.
};

/// The kernel's integrals over past steps: against their `left` slopes, and against the rise from
/// there to `right`. The rectangle rule takes the first, and the trapezoid rule both.
template <class T, std::size_t N>
using PastIntegral = detail::LevelAndRamp<Vector<T, N>>;

namespace detail {

/// Adds the integrals over consecutive steps, of which the last ended `gap` ago.
template <class T, std::size_t N, class Steps, class Weights>
void add_steps(PastIntegral<T, N>& sums, Weights& kernels, const Steps& steps, T gap) {
    for (auto step = std::rbegin(steps); step != std::rend(steps); ++step) {
        const auto& weights = kernels.weights(gap, step->length);
        for (std::size_t i = 0; i < sums.level.size(); ++i) {
            sums.level[i] += weights.level[i] * step->left[i];
            sums.ramp[i] += weights.ramp[i] * (step->right[i] - step->left[i]);
        }
        gap += step->length;
    }
}

/// `Kernels`, with the weights of full steps kept for the next time.
template <class T, std::size_t N>
class TabulatedKernels {
  public:
    explicit TabulatedKernels(const Vector<T, N>& orders) : kernels_(orders) {}

    /// The result lasts until the next call.
    const PastIntegral<T, N>& weights(const T& gap, const T& length) {
        if (length == 1 && gap >= 1 && gap <= static_cast<T>(table_.size() + 1)) {
            if (const auto row = static_cast<std::size_t>(gap); static_cast<T>(row) == gap) {
                if (row > table_.size()) {
                    table_.push_back(kernels_.weights(gap, length));
                }
                return table_[row - 1];
            }
        }
        other_ = kernels_.weights(gap, length);
        return other_;
    }

  private:
    Kernels<T, N> kernels_;
    std::vector<PastIntegral<T, N>> table_;
    PastIntegral<T, N> other_{};
};

} // namespace detail

/// The Caputo kernel of each compartment, on the grid of one run.
template <class T, std::size_t N>
class FractionalKernel {
  public:
    FractionalKernel(const Vector<T, N>& orders, const T& step_size, std::size_t steps)
        : orders_(orders), step_size_(step_size), steps_(steps), kernels_(orders) {}

    [[nodiscard]] const Vector<T, N>& orders() const { return orders_; }
    /// The length of a full step, in the model's time.
    [[nodiscard]] const T& step_size() const { return step_size_; }
    /// No two times of the run are more steps apart.
    [[nodiscard]] std::size_t steps() const { return steps_; }

    /// The exact integral over consecutive steps, oldest first, as seen `ahead` of their end.
    template <class Steps>
    [[nodiscard]] PastIntegral<T, N> integral(const Steps& past, const T& ahead) const {
        auto sums = detail::zero_sums<T, N>(orders_.size());
        detail::add_steps<T, N>(sums, kernels_, past, ahead);
        return sums;
    }

  private:
    Vector<T, N> orders_;
    T step_size_;
    std::size_t steps_;
    mutable detail::TabulatedKernels<T, N> kernels_;
};

/// How a fractional method at a fixed step keeps the past. `history.start(kernel)` makes the memory
/// of one run. `memory(step, ahead)` takes in the step just finished, and returns the integral over
/// the whole past, as seen `ahead` of that step's end.
template <class History, class T = double, std::size_t N = detail::dynamic>
concept FractionalHistory = std::copy_constructible<History> &&
                            requires(const History& history, const FractionalKernel<T, N>& kernel,
                                     const PastStep<T, N>& step, const T& ahead) {
                                {
                                    history.start(kernel)(step, ahead)
                                } -> std::convertible_to<PastIntegral<T, N>>;
                            };

} // namespace odelith
