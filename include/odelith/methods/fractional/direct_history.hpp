#pragma once

#include <odelith/methods/fractional/history.hpp>
#include <odelith/methods/fractional/kernel.hpp>
#include <odelith/scalars/pack.hpp>

#include <array>
#include <cstddef>
#include <vector>

namespace odelith {
namespace detail {

/// Every past slope. The latest unbroken run of full steps is summed against tabulated weights;
/// what lies before it is off that grid and has its weights computed as needed.
template <Real T, std::size_t N>
class DirectMemory {
  public:
    static constexpr bool stores_every_step = true;

    DirectMemory(const Vector<T, N>& orders, std::size_t steps)
        : kernels_(orders), table_size_(steps + 1),
          slopes_((steps / width) + 2, Block::constant(orders.size(), Pack(0))),
          first_ramp_(kernels_.weights(1, 1).ramp) {
        for (const Kernel<T>& kernel : kernels_.distinct) {
            // Oldest first, so that weights and slopes both run upward through memory.
            LevelAndRamp<std::vector<T>> table{std::vector<T>(table_size_ + width),
                                               std::vector<T>(table_size_ + width)};
            LevelAndRamp<T> weights = kernel.weights(1, 1);
            for (std::size_t gap = 1; gap <= table_size_; ++gap) {
                const LevelAndRamp<T> older = kernel.weights(static_cast<T>(gap + 1), 1);
                table.level[table_size_ - gap] = weights.level;
                table.ramp[table_size_ - gap] = older.ramp - weights.ramp;
                weights = older;
            }
            tables_.push_back(std::move(table));
        }
    }

    LevelAndRamp<Vector<T, N>> operator()(const PastStep<T, N>& interval, const T& ahead) {
        const bool on_grid = interval.length == 1 && ahead == 1;
        if (!on_grid || !interval.continues) {
            break_run();
        }
        auto sums = zero_sums<T, N>(size());
        if (on_grid) {
            for (std::size_t i = 0; i < size(); ++i) {
                Packing<T>::set(slopes_[run_ / width][i], run_ % width, interval.left[i]);
            }
            ++run_;
            newest_ = interval.right;
            sums = sum_run();
        } else {
            earlier_.push_back(interval);
        }
        add_steps<T, N>(sums, kernels_, earlier_, ahead + static_cast<T>(run_));
        return sums;
    }

  private:
    using Pack = typename Packing<T>::Pack;
    using Block = Vector<Pack, N>;
    static constexpr std::size_t width = Packing<T>::width;

    [[nodiscard]] std::size_t size() const { return kernels_.size(); }

    [[nodiscard]] Vector<T, N> slope(std::size_t j) const {
        return j == run_ ? newest_ : Vector<T, N>::generate(size(), [&](std::size_t i) {
            return Packing<T>::get(slopes_[j / width][i], j % width);
        });
    }

    [[gnu::noinline]] void break_run() {
        for (std::size_t j = 0; j < run_; ++j) {
            earlier_.push_back({.length = 1, .left = slope(j), .right = slope(j + 1)});
        }
        run_ = 0;
    }

    template <class TableOf>
    [[nodiscard]] LevelAndRamp<Block> convolve(TableOf table_of) const {
        LevelAndRamp<Block> sums{Block::constant(size(), Pack(0)),
                                 Block::constant(size(), Pack(0))};
        for (std::size_t j = 0; j < run_; j += width) {
            const Block& block = slopes_[j / width];
#pragma GCC unroll 16
            for (std::size_t i = 0, count = size(); i < count; ++i) {
                const auto& table = tables_[table_of(i)];
                sums.level[i] += Packing<T>::load(&table.level[table_size_ - run_ + j]) * block[i];
                sums.ramp[i] += Packing<T>::load(&table.ramp[table_size_ - run_ + j]) * block[i];
            }
        }
        return sums;
    }

    [[nodiscard]] LevelAndRamp<Vector<T, N>> sum_run() const {
        const LevelAndRamp<Block> packed =
            tables_.size() == 1
                ? convolve([](std::size_t /*i*/) { return std::size_t{0}; })
                : convolve([&](std::size_t i) { return kernels_.of_compartment[i]; });
        // The table gives each slope the ramps on both of its sides; the end ones have only one.
        const Vector<T, N> missing_ramp = kernels_.weights(static_cast<T>(run_ + 1), 1).ramp;
        const Vector<T, N> oldest = slope(0);
        auto sums = zero_sums<T, N>(size());
        for (std::size_t i = 0; i < size(); ++i) {
            sums.level[i] = Packing<T>::total(packed.level[i]);
            sums.ramp[i] = Packing<T>::total(packed.ramp[i]) - (missing_ramp[i] * oldest[i]) +
                           (first_ramp_[i] * newest_[i]);
        }
        return sums;
    }

    Kernels<T, N> kernels_;
    std::size_t table_size_;
    std::vector<LevelAndRamp<std::vector<T>>> tables_;
    std::vector<Block> slopes_;
    Vector<T, N> first_ramp_;
    Vector<T, N> newest_{};
    std::size_t run_ = 0;
    std::vector<PastStep<T, N>> earlier_;
};

} // namespace detail

/// The textbook sum over every past step: O(N^2) time and O(N) memory for N steps.
struct DirectHistory {
    template <class T, std::size_t N>
    [[nodiscard]] detail::DirectMemory<T, N> start(const FractionalKernel<T, N>& kernel) const {
        return {kernel.orders(), kernel.steps()};
    }
};

} // namespace odelith
