#pragma once

#include <odelith/methods/fractional/exponential_mode.hpp>
#include <odelith/methods/fractional/exponential_sum.hpp>
#include <odelith/methods/fractional/history.hpp>
#include <odelith/methods/fractional/kernel.hpp>
#include <odelith/scalars/pack.hpp>

#include <array>
#include <cstddef>
#include <vector>

namespace odelith {
namespace detail {

/// The past as one decaying mode for each exponential of the kernel. A mode holds its share of
/// the integral as seen one full step after the last interval that it took in.
template <Real T, std::size_t N>
class ExponentialMemory {
  public:
    static constexpr bool stores_every_step = false;

    static T accuracy() { return (std::same_as<T, float> ? 1 : 1000) * epsilon<T>(); }

    ExponentialMemory(const Vector<T, N>& orders, std::size_t steps) : kernels_(orders) {
        const ExponentialSum<T> sum(1, static_cast<T>(steps + 1), accuracy());
        rates_ = sum.rates();
        packs_ = (rates_.size() + width - 1) / width;
        for (const Kernel<T>& kernel : kernels_.distinct) {
            weights_.push_back(sum.weights(kernel.order()));
            if (kernel.order() > 1) {
                aged_.resize(packs_ * kernels_.size(), {.level = Pack(0), .ramp = Pack(0)});
            }
        }
        modes_.resize(packs_ * kernels_.size(), {.level = Pack(0), .ramp = Pack(0)});
        full_step_.resize(packs_ * kernels_.distinct.size(),
                          {Pack(0), Pack(0), Pack(0), Pack(0), Pack(0)});
        other_step_ = full_step_;
        set_updates(full_step_, 1);
        recent_.reserve(16);
    }

    LevelAndRamp<Vector<T, N>> operator()(const PastStep<T, N>& interval, const T& ahead) {
        if (interval.length == 1 && ahead == 1 && recent_.empty()) [[likely]] {
            return absorb(full_step_, interval);
        }
        return extend_unevenly(interval, ahead);
    }

  private:
    using Pack = typename Packing<T>::Pack;
    static constexpr std::size_t width = Packing<T>::width;

    using Update = ModeUpdate<Pack>;

    [[gnu::noinline]] void set_updates(std::vector<Update>& updates, const T& length) const {
        for (std::size_t q = 0; q < rates_.size(); ++q) {
            const ModeUpdate<T> one = mode_update(rates_[q], length);
            for (std::size_t k = 0; k < weights_.size(); ++k) {
                Update& update = updates[(k * packs_) + (q / width)];
                const T& share = weights_[k][q];
                Packing<T>::set(update.loss, q % width, one.loss);
                Packing<T>::set(update.level, q % width, share * one.level);
                Packing<T>::set(update.ramp, q % width, share * one.ramp);
                Packing<T>::set(update.aged_level, q % width, share * one.aged_level);
                Packing<T>::set(update.aged_ramp, q % width, share * one.aged_ramp);
            }
        }
    }

    LevelAndRamp<Vector<T, N>> absorb(const std::vector<Update>& updates,
                                      const PastStep<T, N>& interval) {
        if (aged_.empty()) [[likely]] {
            return absorb_plain(updates, interval);
        }
        return absorb_with_aged(updates, interval);
    }

    [[nodiscard]] bool is_aged(std::size_t i) const {
        return kernels_.distinct[kernels_.of_compartment[i]].order() > 1;
    }

    [[gnu::noinline]] LevelAndRamp<Vector<T, N>>
    absorb_with_aged(const std::vector<Update>& updates, const PastStep<T, N>& interval) {
        auto aged_sums = zero_sums<T, N>(kernels_.size());
        for (std::size_t i = 0; i < kernels_.size(); ++i) {
            for (std::size_t p = 0; p < packs_ && is_aged(i); ++p) {
                const Update& update = updates[(kernels_.of_compartment[i] * packs_) + p];
                const LevelAndRamp<Pack>& mode = modes_[(i * packs_) + p];
                LevelAndRamp<Pack>& aged = aged_[(i * packs_) + p];
                aged = {.level = renewed<Pack>(aged.level + (interval.length * mode.level),
                                               update.aged_level * interval.left[i], update.loss),
                        .ramp =
                            renewed<Pack>(aged.ramp + (interval.length * mode.ramp),
                                          update.aged_ramp * (interval.right[i] - interval.left[i]),
                                          update.loss)};
                aged_sums.level[i] += Packing<T>::total(aged.level);
                aged_sums.ramp[i] += Packing<T>::total(aged.ramp);
            }
        }
        LevelAndRamp<Vector<T, N>> sums = absorb_plain(updates, interval);
        for (std::size_t i = 0; i < kernels_.size(); ++i) {
            if (is_aged(i)) {
                sums.level[i] = aged_sums.level[i];
                sums.ramp[i] = aged_sums.ramp[i];
            }
        }
        return sums;
    }

    LevelAndRamp<Vector<T, N>> absorb_plain(const std::vector<Update>& updates,
                                            const PastStep<T, N>& interval) {
        auto sums = zero_sums<T, N>(kernels_.size());
        LevelAndRamp<Pack>* mode = modes_.data();
#pragma GCC unroll 8
        for (std::size_t i = 0, count = kernels_.size(); i < count; ++i) {
            const Update* update = &updates[kernels_.of_compartment[i] * packs_];
            const Update* const end = update + packs_;
            const Pack left = interval.left[i];
            const Pack rise = interval.right[i] - interval.left[i];
            LevelAndRamp<Pack> sum{.level = Pack(0), .ramp = Pack(0)};
            for (; update != end; ++update, ++mode) {
                const Pack level = renewed<Pack>(mode->level, update->level * left, update->loss);
                const Pack ramp = renewed<Pack>(mode->ramp, update->ramp * rise, update->loss);
                *mode = {.level = level, .ramp = ramp};
                sum.level += level;
                sum.ramp += ramp;
            }
            sums.level[i] = Packing<T>::total(sum.level);
            sums.ramp[i] = Packing<T>::total(sum.ramp);
        }
        return sums;
    }

    /// The exponentials hold only from one full step back, so nearer intervals wait in `recent_`
    /// and are integrated exactly.
    [[gnu::noinline]] LevelAndRamp<Vector<T, N>> extend_unevenly(const PastStep<T, N>& interval,
                                                                 const T& ahead) {
        recent_.push_back(interval);
        std::size_t old = recent_.size();
        T gap = ahead;
        while (old > 0 && gap < 1) {
            gap += recent_[--old].length;
        }
        for (std::size_t j = 0; j < old; ++j) {
            set_updates(other_step_, recent_[j].length);
            absorb(other_step_, recent_[j]);
        }
        recent_.erase(recent_.begin(), recent_.begin() + static_cast<std::ptrdiff_t>(old));

        auto sums = zero_sums<T, N>(kernels_.size());
        for (std::size_t p = 0; p < packs_; ++p) {
            Pack decay(0);
            for (std::size_t q = p * width; q < (p + 1) * width && q < rates_.size(); ++q) {
                Packing<T>::set(decay, q % width,
                                odelith::exp(-rates_[q] * odelith::max(gap - 1, 0)));
            }
            for (std::size_t i = 0; i < kernels_.size(); ++i) {
                LevelAndRamp<Pack> mode = modes_[(i * packs_) + p];
                if (is_aged(i)) {
                    const LevelAndRamp<Pack>& aged = aged_[(i * packs_) + p];
                    mode = {.level = aged.level + (T(gap - 1) * mode.level),
                            .ramp = aged.ramp + (T(gap - 1) * mode.ramp)};
                }
                sums.level[i] += Packing<T>::total(decay * mode.level);
                sums.ramp[i] += Packing<T>::total(decay * mode.ramp);
            }
        }
        add_steps<T, N>(sums, kernels_, recent_, ahead);
        return sums;
    }

    Kernels<T, N> kernels_;
    std::vector<T> rates_;
    std::vector<std::vector<T>> weights_;
    std::size_t packs_ = 0;
    std::vector<LevelAndRamp<Pack>> modes_;
    std::vector<LevelAndRamp<Pack>> aged_; ///< The same weighted by age, for orders above 1.
    std::vector<Update> full_step_;
    std::vector<Update> other_step_;
    std::vector<PastStep<T, N>> recent_;
};

} // namespace detail

/// Compresses the kernel into decaying exponentials: O(N) time and O(log N) memory for N steps.
struct ExponentialHistory {
    template <class T, std::size_t N>
    [[nodiscard]] detail::ExponentialMemory<T, N>
    start(const FractionalKernel<T, N>& kernel) const {
        return {kernel.orders(), kernel.steps()};
    }
};

} // namespace odelith
