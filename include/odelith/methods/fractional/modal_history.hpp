#pragma once

#include <odelith/methods/fractional/collocation.hpp>
#include <odelith/methods/fractional/exponential_mode.hpp>
#include <odelith/methods/fractional/exponential_sum.hpp>
#include <odelith/scalars/pack.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

namespace odelith::detail {

/// The past of a run with steps of any length, as the slope's integral against each exponential of
/// the kernel. An exponential that dies within the latest step knows of that step only, so it is
/// not kept up, but made from that step's polynomial when a shorter one needs it.
///
/// Modes of neighbouring rates share a SIMD register, and are kept up or dropped together.
template <Real T, std::size_t N>
class ModalHistory {
    using X = Vector<T, N>;
    using Collocation = RadauCollocation<T>;
    using Pack = typename Packing<T>::Pack;
    static constexpr std::size_t stages = Collocation::stages;
    static constexpr std::size_t width = Packing<T>::width;

  public:
    using Powers = typename Collocation::template Stages<N>;
    using AtNodes = std::array<X, stages + 1>;

    ModalHistory() = default;

    ModalHistory(const X& orders, const T& shortest_step, const T& longest, const T& accuracy)
        : lifetime_(4 - odelith::log(accuracy)), orders_(orders) {
        const ExponentialSum<T> sum(shortest_step * T(Collocation::nodes[0]), longest, accuracy);
        const Kernels<T, N> kernels(orders);
        append_packs(rates_, sum.rates(), sum.rates().back());
        weights_.reserve(kernels.distinct.size() * rates_.size());
        for (const Kernel<T>& kernel : kernels.distinct) {
            append_packs(weights_, sum.weights(kernel.order()), T(0));
        }
        kernel_of_ = kernels.of_compartment;
        plain_.assign(rates_.size() * size(), Pack(0));
        aged_.assign(largest_magnitude(orders) > 1 ? plain_.size() : 0, Pack(0));
        set_zeros(slope_, size());
    }

    /// Takes in a step, with its slope in powers of the share of it that is left.
    void absorb(const T& length, const Powers& slope) {
        const std::size_t lasting = activate_packs(length);
        length_ = length;
        slope_ = slope;
        add_latest(0, lasting);
        active_packs_ = lasting;
    }

    /// The kernel's integral over the whole past, as seen from the nodes of a step of `h`.
    AtNodes integrals(const T& h) {
        AtNodes sums{};
        set_zeros(sums, size());
        const std::size_t alive = activate_packs(h * T(Collocation::nodes[0]));
        for (std::size_t first = 0; first < alive; first += block) {
            add_block(sums, h, first, std::min(block, alive - first));
        }
        return sums;
    }

  private:
    using PackAtNodes = std::array<Pack, stages + 1>;

    /// The number of packs whose decays are held at once.
    static constexpr std::size_t block = 16;

    [[nodiscard]] std::size_t size() const { return orders_.size(); }

    static T least(const Pack& rising) { return Packing<T>::get(rising, 0); }
    static T largest(const Pack& rising) { return Packing<T>::get(rising, width - 1); }

    static void append_packs(std::vector<Pack>& packs, const std::vector<T>& values,
                             const T& padding) {
        const std::size_t first = packs.size();
        packs.resize(first + ((values.size() + width - 1) / width), Pack(padding));
        for (std::size_t q = 0; q < values.size(); ++q) {
            Packing<T>::set(packs[first + (q / width)], q % width, values[q]);
        }
    }

    /// exp(-z). Early in a run, most exponentials have hardly begun to fall. Those that are long
    /// dead are kept from underflow, which is slow.
    [[nodiscard]] Pack fading(const Pack& z, const T& largest_z) const {
        if (largest_z * largest_z * largest_z < epsilon<T>()) {
            return 1 - (z * (1 - (z * T(0.5))));
        }
        const T limit = 2 * lifetime_;
        return odelith::exp(Pack(-odelith::where(z < limit, z, limit)));
    }

    /// Brings up to date the packs with a mode that outlasts this time, and returns their number.
    std::size_t activate_packs(const T& time) {
        const auto count = static_cast<std::size_t>(
            std::partition_point(rates_.begin(), rates_.end(),
                                 [&](const Pack& rate) { return least(rate) * time < lifetime_; }) -
            rates_.begin());
        if (active_packs_ < count) {
            for (std::size_t k = active_packs_ * size(); k < count * size(); ++k) {
                plain_[k] = 0;
                if (!aged_.empty()) {
                    aged_[k] = 0;
                }
            }
            add_latest(std::exchange(active_packs_, count), count);
        }
        return count;
    }

    void add_block(AtNodes& sums, const T& h, std::size_t first, std::size_t count) const {
        std::array<PackAtNodes, block> decays; // NOLINT(cppcoreguidelines-pro-type-member-init)
        for (std::size_t p = 0; p < count; ++p) {
            const Pack z = rates_[first + p] * h;
            for (std::size_t n = 0; n <= stages; ++n) {
                decays[p][n] = fading(z * T(Collocation::nodes[n]), largest(z));
            }
        }
        const auto decayed = [&](const std::vector<Pack>& modes, std::size_t i) {
            PackAtNodes sum{};
            for (std::size_t p = 0; p < count; ++p) {
#pragma GCC unroll 8
                for (std::size_t n = 0; n <= stages; ++n) {
                    sum[n] += decays[p][n] * modes[((first + p) * size()) + i];
                }
            }
            return sum;
        };
        for (std::size_t i = 0; i < size(); ++i) {
            PackAtNodes sum = decayed(plain_, i);
            if (orders_[i] > 1) {
                const PackAtNodes aged = decayed(aged_, i);
                for (std::size_t n = 0; n <= stages; ++n) {
                    sum[n] = aged[n] + (T(h * T(Collocation::nodes[n])) * sum[n]);
                }
            }
#pragma GCC unroll 8
            for (std::size_t n = 0; n <= stages; ++n) {
                sums[n][i] += Packing<T>::total(sum[n]);
            }
        }
    }

    /// Ages the packs from `first` up to `end` by the latest step, and adds that step to them.
    void add_latest(std::size_t first, std::size_t end) {
        const T length = length_;
        for (std::size_t p = first; p < end; ++p) {
            const Pack z = rates_[p] * length;
            const auto moments =
                exponential_moments<stages + 1>(z, fading(z, largest(z)), least(z), largest(z));
            const Pack loss = z * moments[0];
            for (std::size_t i = 0; i < size(); ++i) {
                const Pack gain = length * weights_[(kernel_of_[i] * rates_.size()) + p];
                const auto integral = [&](std::size_t age_power) {
                    Pack sum = 0;
#pragma GCC unroll 8
                    for (std::size_t k = 0; k < stages; ++k) {
                        sum += moments[age_power + k] * slope_[k][i];
                    }
                    return sum;
                };
                Pack& plain = plain_[(p * size()) + i];
                if (orders_[i] > 1) {
                    Pack& aged = aged_[(p * size()) + i];
                    aged =
                        renewed<Pack>(aged + (length * plain), length * gain * integral(1), loss);
                }
                plain = renewed<Pack>(plain, gain * integral(0), loss);
            }
        }
    }

    std::vector<Pack> rates_;
    std::vector<Pack> weights_; ///< A row of packs for each distinct order.
    /// For each pack and compartment, the weighted integral of the slope times exp(-rate * age),
    std::vector<Pack> plain_;
    std::vector<Pack> aged_; ///< and of that times the age, if an order is above 1.
    std::size_t active_packs_ = 0;
    T lifetime_{}; ///< In decay times, until an exponential is below the kernel's accuracy.
    X orders_{};
    Vector<std::size_t, N> kernel_of_{};
    T length_{};
    Powers slope_{};
};

} // namespace odelith::detail
