#pragma once

#include <odelith/methods/fractional/collocation.hpp>
#include <odelith/methods/fractional/exponential_mode.hpp>
#include <odelith/methods/fractional/exponential_sum.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace odelith::detail {

/// The past of a run with steps of any length, as the slope's integral against each exponential of
/// the kernel. An exponential that dies within the latest step knows of that step only, so it is
/// not kept up, but made from that step's polynomial when a shorter one needs it.
template <Real T, std::size_t N>
class ModalHistory {
    using X = Vector<T, N>;
    using Collocation = RadauCollocation<T>;
    static constexpr std::size_t stages = Collocation::stages;

  public:
    using Powers = typename Collocation::template Stages<N>;
    using AtNodes = std::array<X, stages + 1>;

    ModalHistory() = default;

    ModalHistory(const X& orders, const T& shortest_step, const T& longest, const T& accuracy)
        : lifetime_(4 - odelith::log(accuracy)), orders_(orders),
          has_aged_(largest_magnitude(orders) > 1) {
        const ExponentialSum<T> sum(shortest_step * T(Collocation::nodes[0]), longest, accuracy);
        const Kernels<T, N> kernels(orders);
        const X zeros = X::zeros(orders.size());
        modes_.resize(sum.rates().size(), {.weight = zeros, .plain = zeros, .aged = zeros});
        set_zeros(slope_, orders.size());
        for (std::size_t k = 0; k < kernels.distinct.size(); ++k) {
            const std::vector<T> weights = sum.weights(kernels.distinct[k].order());
            for (std::size_t q = 0; q < modes_.size(); ++q) {
                modes_[q].rate = sum.rates()[q];
                for (std::size_t i = 0; i < orders_.size(); ++i) {
                    modes_[q].weight[i] =
                        kernels.of_compartment[i] == k ? weights[q] : modes_[q].weight[i];
                }
            }
        }
    }

    /// Takes in a step, with its slope in powers of the share of it that is left.
    void absorb(const T& length, const Powers& slope) {
        const std::size_t lasting = activate_modes(length);
        length_ = length;
        slope_ = slope;
        for (std::size_t q = 0; q < lasting; ++q) {
            add_latest(modes_[q], true);
        }
        active_modes_ = lasting;
    }

    /// The kernel's integral over the whole past, as seen from the nodes of a step of `h`.
    AtNodes integrals(const T& h) {
        AtNodes sums{};
        set_zeros(sums, orders_.size());
        const std::size_t alive = activate_modes(h * T(Collocation::nodes[0]));
        for (std::size_t q = 0; q < alive; ++q) {
            const Mode& mode = modes_[q];
            for (std::size_t n = 0; n < sums.size(); ++n) {
                const T gap = h * T(Collocation::nodes[n]);
                const T decay = fading(mode.rate * gap);
                X& sum = sums[n];
                if (has_aged_) {
                    update_entries(sum, [&](std::size_t i) -> T {
                        return sum[i] +
                               (decay * (orders_[i] > 1 ? T(mode.aged[i] + (gap * mode.plain[i]))
                                                        : mode.plain[i]));
                    });
                } else {
                    update_entries(sum, [&, decay](std::size_t i) -> T {
                        return sum[i] + (decay * mode.plain[i]);
                    });
                }
            }
        }
        return sums;
    }

  private:
    struct Mode {
        T rate{};
        X weight{};
        X plain{}; ///< The weighted integral of the slope times exp(-rate * age),
        X aged{};  ///< and of that times the age.
    };

    /// exp(-z). Early in a run, most exponentials have hardly begun to fall.
    static T fading(const T& z) {
        return z * z * z < epsilon<T>() ? T(1 - (z * (1 - (z / 2)))) : odelith::exp(-z);
    }

    /// Brings up to date the modes that outlast this time, and returns their number.
    std::size_t activate_modes(const T& time) {
        const auto count = static_cast<std::size_t>(
            std::partition_point(modes_.begin(), modes_.end(),
                                 [&](const Mode& mode) { return mode.rate * time < lifetime_; }) -
            modes_.begin());
        for (; active_modes_ < count; ++active_modes_) {
            add_latest(modes_[active_modes_], false);
        }
        return count;
    }

    void add_latest(Mode& mode, bool keeps_older) const {
        const T z = mode.rate * length_;
        const T decay = fading(z);
        const auto moments = exponential_moments<stages + 1>(z, decay);
        const auto weighted = [&](std::size_t first, const T& scale, std::size_t i) -> T {
            T sum = 0;
#pragma GCC unroll 8
            for (std::size_t k = 0; k < stages; ++k) {
                sum += moments[first + k] * slope_[k][i];
            }
            return scale * mode.weight[i] * sum;
        };
        const T kept = keeps_older ? decay : T(0);
        const T length = length_;
        if (has_aged_) {
            update_entries(mode.aged, [&](std::size_t i) -> T {
                return (kept * (mode.aged[i] + (length * mode.plain[i]))) +
                       weighted(1, length * length, i);
            });
        }
        update_entries(mode.plain, [&](std::size_t i) -> T {
            return (kept * mode.plain[i]) + weighted(0, length, i);
        });
    }

    std::vector<Mode> modes_;
    std::size_t active_modes_ = 0;
    T lifetime_{}; ///< In decay times, until an exponential is below the kernel's accuracy.
    X orders_{};
    bool has_aged_ = false;
    T length_{};
    Powers slope_{};
};

} // namespace odelith::detail
