#pragma once

#include <odelith/methods/fractional/exponential_history.hpp>
#include <odelith/methods/fractional/exponential_mode.hpp>
#include <odelith/methods/fractional/exponential_sum.hpp>
#include <odelith/methods/fractional/kernel.hpp>
#include <odelith/methods/fractional/product_stepper.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace odelith::detail {

/// `ProductStepper` with `ExponentialHistory`, for members on lanes. They share a grid with no
/// stops, and each has one order of at most 1. The rates do not depend on it, so they are shared.
///
/// As no slope jumps, one mode serves for level and ramp: it holds the decayed sum of the slopes,
/// and its change in a step is that of their differences, but for the decayed first slope.
template <class Rule, class L, std::size_t N>
class AbmLanes {
    using T = RealOf<L>;
    using X = Vector<L, N>;

  public:
    template <class P>
    static bool takes(const P& problem) {
        const auto orders = flatten(problem.orders);
        return orders[0] <= 1 && orders == Vector<T, N>::constant(orders.size(), orders[0]);
    }

    template <class P>
    void assign(std::size_t lane, const P& problem) {
        orders_.set(lane, flatten(problem.orders)[0]);
        span_ = problem.span;
        size_ = scalar_count(problem.orders);
    }

    void restart(const L& h) {
        h_ = h.get(0);
        started_ = false;
        const auto steps = static_cast<std::size_t>((span_.end - span_.start) / h_) + 1;
        const ExponentialSum<T> sum(1, static_cast<T>(steps + 1),
                                    ExponentialMemory<T, N>::accuracy());
        modes_.assign(sum.rates().size(), {.sum = X::zeros(size_)});
        std::vector<T> weights;
        for (std::size_t lane = 0; lane < L::width; ++lane) {
            if (lane == 0 || orders_.get(lane) != orders_.get(lane - 1)) {
                weights = sum.weights(orders_.get(lane));
            }
            for (std::size_t q = 0; q < modes_.size(); ++q) {
                modes_[q].level.set(lane, weights[q]);
            }
        }
        scale_ = odelith::pow(L(h_), orders_);
        for (std::size_t q = 0; q < modes_.size(); ++q) {
            Mode& mode = modes_[q];
            mode.rate = sum.rates()[q];
            const ModeUpdate<T> update = mode_update(mode.rate, T(1));
            mode.loss = update.loss;
            mode.ramp = mode.level * scale_ * update.ramp;
            mode.level *= scale_ * update.level;
        }
        full_step_ = weights_of(0, h_);
    }

    [[nodiscard]] bool is_started() const { return started_; }

    template <class F>
    X step(F& f, const Point<L, N>& from, const L& h) {
        return take_step(f, from, h, absorb(), full_step_);
    }

    template <class F>
    X odd_step(F& f, const Point<L, N>& from, const L& h) {
        const T length = h.get(0);
        if (started_) {
            return take_step(f, from, h, past_ahead(length), weights_of(0, length));
        }
        started_ = true;
        initial_ = from.x;
        first_ = right_ = f(from.t, from.x);
        return take_step(f, from, h, {.level = initial_, .ramp = X::zeros(size_)},
                         weights_of(0, length));
    }

    template <class F>
    auto interpolant(F& /*f*/, const Point<L, N>& /*from*/) const {
        return [this](F& /*f*/, const Point<L, N>& from, const Point<L, N>& to, const L& t) {
            const L share = L::by_lane([&](std::size_t lane) {
                return power_share(span_.start, orders_.get(lane), from.t.get(lane), to.t.get(lane),
                                   t.get(lane));
            });
            return from.x + (share * (to.x - from.x));
        };
    }

  private:
    struct Mode {
        X sum{};
        L level{};
        L ramp{};
        T rate = 0;
        T loss = 0;
        T first = 1; ///< What is left of the first slope.
    };

    [[nodiscard]] LevelAndRamp<X> weights_of(T gap, T length) const {
        LevelAndRamp<L> all{};
        for (std::size_t lane = 0; lane < L::width; ++lane) {
            const LevelAndRamp<T> one = Kernel<T>(orders_.get(lane)).weights(gap, length);
            all.level.set(lane, one.level);
            all.ramp.set(lane, one.ramp);
        }
        return {.level = X::constant(size_, all.level), .ramp = X::constant(size_, all.ramp)};
    }

    /// Takes in the last step, and returns the past as seen a full step after it.
    LevelAndRamp<X> absorb() {
        LevelAndRamp<X> past{.level = initial_, .ramp = X::zeros(size_)};
        L first = 0;
        // A few compartments at a time, so that their sums stay in registers.
        constexpr std::size_t few = N == dynamic ? 1 : std::min<std::size_t>(N, 3);
        const std::size_t size = initial_.size();
        absorb_some<few, true>(0, past, first);
#pragma GCC unroll 4
        for (std::size_t start = few; start + few <= size; start += few) {
            absorb_some<few, false>(start, past, first);
        }
        if constexpr (N % few > 0) {
            absorb_some<N % few, false>(N - (N % few), past, first);
        }
        past.ramp -= first * first_;
        return past;
    }

    template <std::size_t Count, bool IsFirst>
    void absorb_some(std::size_t start, LevelAndRamp<X>& past, L& first) {
        using Some = Vector<L, Count>;
        const Some left = Some::generate([&](std::size_t i) { return left_[start + i]; });
        const Some right = Some::generate([&](std::size_t i) { return right_[start + i]; });
        LevelAndRamp<Some> sums{};
        L decayed = 0;
        for (Mode& mode : modes_) {
#pragma GCC unroll 4
            for (std::size_t i = 0; i < Count; ++i) {
                L& sum = mode.sum[start + i];
                sum = renewed(sum, left[i], mode.loss);
                sums.level[i] += mode.level * sum;
                sums.ramp[i] += mode.ramp * (right[i] - (mode.loss * sum));
            }
            if constexpr (IsFirst) {
                mode.first -= mode.loss * mode.first;
                decayed += mode.ramp * mode.first;
            }
        }
        first += decayed;
        for (std::size_t i = 0; i < Count; ++i) {
            past.level[start + i] += sums.level[i];
            past.ramp[start + i] = sums.ramp[i];
        }
    }

    /// The past as seen after a shorter last step. The step before it is too near for the modes.
    [[nodiscard]] LevelAndRamp<X> past_ahead(T length) const {
        const LevelAndRamp<X> latest = weights_of(length, h_);
        LevelAndRamp<X> past{.level = initial_ + (latest.level[0] * left_),
                             .ramp = latest.ramp[0] * (right_ - left_)};
        for (const Mode& mode : modes_) {
            const T decay = odelith::exp(-mode.rate * length / h_);
            past.level += (decay * mode.level) * mode.sum;
            past.ramp +=
                (decay * mode.ramp) * (left_ - (mode.loss * mode.sum) - (mode.first * first_));
        }
        return past;
    }

    template <class F>
    X take_step(F& f, const Point<L, N>& from, const L& h, const LevelAndRamp<X>& past,
                const LevelAndRamp<X>& local) {
        left_ = right_;
        const StepResult<L, N> end =
            Rule::take_step(f, ProductStep<L, N>{from.t + h, from.x, left_, past, local});
        right_ = end.slope;
        return end.x;
    }

    X initial_{};
    X first_{};
    X left_{};
    X right_{};
    LevelAndRamp<X> full_step_{};
    L orders_{};
    L scale_{};
    std::vector<Mode> modes_;
    Span<T> span_{};
    T h_{};
    std::size_t size_ = 0;
    bool started_ = false;
};

} // namespace odelith::detail
