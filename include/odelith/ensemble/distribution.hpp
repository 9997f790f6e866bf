#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/ensemble/exact_sum.hpp>
#include <odelith/ensemble/message.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace odelith {

namespace detail {
struct DistributionSerialiser;
} // namespace detail

/// The mean and the quantiles of any number of values, in at most 100 kB. No answer depends on the
/// order in which they came.
///
/// Up to 2048 different values are kept as they are. Beyond that, those that agree in their leading
/// bits share a bin, and as few bits are dropped as leave 1024 bins. So bins are even over a narrow
/// range and logarithmic over a wide one.
class Distribution {
  public:
    struct Bounds {
        double low = 0;
        double high = 0;
    };

    void add(double value) {
        if (!detail::is_finite(value)) {
            detail::raise(ErrorCode::non_finite, "a Distribution takes finite values only, not {}",
                          value);
        }
        value += 0.0; // -0 joins 0
        sum_.add(value);
        ++count_;
        insert({.low = value, .high = value, .count = 1});
    }

    void add(const Distribution& other) {
        const std::vector<Bin> bins = other.sorted_bins();
        sum_.add(other.sum_);
        count_ += other.count_;
        if (other.dropped_bits_ > dropped_bits_) {
            rebuild(table_.size(), other.dropped_bits_);
        }
        for (const Bin& bin : bins) {
            insert(bin);
        }
    }

    [[nodiscard]] std::size_t count() const { return count_; }
    [[nodiscard]] double min() const { return quantile(0); }
    [[nodiscard]] double max() const { return quantile(1); }
    [[nodiscard]] double median() const { return quantile(0.5); }

    [[nodiscard]] double mean() const {
        require_values();
        return sum_.divided_by(count_);
    }

    /// Interpolates between the sorted values, as R and NumPy do by default.
    [[nodiscard]] double quantile(double share) const {
        return interpolate(share, [](const Bin& bin, std::size_t rank) {
            return bin.count == 1
                       ? bin.low
                       : std::lerp(bin.low, bin.high,
                                   static_cast<double>(rank) / static_cast<double>(bin.count - 1));
        });
    }

    /// Between these lies the quantile that keeping every value would have given.
    [[nodiscard]] Bounds quantile_bounds(double share) const {
        return {interpolate(share, [](const Bin& bin, std::size_t /*rank*/) { return bin.low; }),
                interpolate(share, [](const Bin& bin, std::size_t /*rank*/) { return bin.high; })};
    }

  private:
    friend detail::DistributionSerialiser;

    struct Bin {
        double low = 0;
        double high = 0;
        std::size_t count = 0;
    };

    static constexpr std::size_t most_bins = 1024;

    [[nodiscard]] std::uint64_t key(double value) const {
        return std::bit_cast<std::uint64_t>(value) >> dropped_bits_;
    }

    /// The table is a hash table that is kept at most half full.
    void place(const Bin& bin) {
        const std::uint64_t wanted = key(bin.low);
        std::size_t slot = (wanted * 0x9e3779b97f4a7c15) >> (64 - std::countr_zero(table_.size()));
        while (table_[slot].count != 0 && key(table_[slot].low) != wanted) {
            slot = (slot + 1) & (table_.size() - 1);
        }
        Bin& found = table_[slot];
        if (found.count == 0) {
            found = bin;
            ++bins_;
        } else {
            found = {std::min(found.low, bin.low), std::max(found.high, bin.high),
                     found.count + bin.count};
        }
    }

    void insert(const Bin& bin) {
        place(bin);
        if (bins_ > 2 * most_bins) {
            coarsen();
        } else if (2 * bins_ > table_.size()) {
            rebuild(2 * table_.size(), dropped_bits_);
        }
    }

    void coarsen() {
        const std::vector<Bin> bins = sorted_bins();
        std::array<std::size_t, 65> merged_at{};
        for (std::size_t i = 1; i < bins.size(); ++i) {
            ++merged_at[static_cast<std::size_t>(
                64 - std::countl_zero(key(bins[i - 1].low) ^ key(bins[i].low)))];
        }
        std::size_t more = 0;
        for (std::size_t left = bins.size(); left > most_bins; left -= merged_at[more]) {
            ++more;
        }
        rebuild(table_.size(), dropped_bits_ + static_cast<int>(more));
    }

    /// The table may be finer than this, by how much depending on the order of the values.
    [[nodiscard]] std::vector<Bin> settled_bins() const {
        Distribution settled = *this;
        if (dropped_bits_ > 0) {
            settled.coarsen();
        }
        return settled.sorted_bins();
    }

    void rebuild(std::size_t size, int dropped_bits) {
        const std::vector<Bin> old = std::exchange(table_, std::vector<Bin>(size));
        dropped_bits_ = dropped_bits;
        bins_ = 0;
        for (const Bin& bin : old) {
            if (bin.count != 0) {
                place(bin);
            }
        }
    }

    [[nodiscard]] std::vector<Bin> sorted_bins() const {
        std::vector<Bin> bins = table_;
        std::erase_if(bins, [](const Bin& bin) { return bin.count == 0; });
        std::sort(bins.begin(), bins.end(),
                  [](const Bin& a, const Bin& b) { return a.low < b.low; });
        return bins;
    }

    template <class ValueIn>
    [[nodiscard]] double interpolate(double share, ValueIn value_in) const {
        require_values();
        if (!(share >= 0 && share <= 1)) {
            detail::raise(ErrorCode::invalid_input,
                          "the share of a quantile is {}, but it must lie in [0, 1]", share);
        }
        const std::vector<Bin> bins = settled_bins();
        const auto sorted_value = [&](std::size_t rank) {
            auto bin = bins.begin();
            for (; rank >= bin->count; ++bin) {
                rank -= bin->count;
            }
            return value_in(*bin, rank);
        };
        const double position = share * static_cast<double>(count_ - 1);
        const auto below = static_cast<std::size_t>(position);
        return std::lerp(sorted_value(below), sorted_value(std::min(below + 1, count_ - 1)),
                         position - static_cast<double>(below));
    }

    void require_values() const {
        if (count_ == 0) {
            detail::raise(ErrorCode::invalid_input, "there are no values to summarise");
        }
    }

    std::vector<Bin> table_ = std::vector<Bin>(4);
    detail::ExactSum sum_;
    std::size_t count_ = 0;
    std::size_t bins_ = 0;
    int dropped_bits_ = 0;
};

namespace detail {

struct DistributionSerialiser {
    static void put(Message& message, const Distribution& values) {
        message.put_all(values.table_);
        message.put(values.sum_);
        message.put(values.count_);
        message.put(values.dropped_bits_);
    }

    static void add_to(Distribution& values, Message& message) {
        Distribution other;
        other.table_ = message.take_all<std::vector<Distribution::Bin>>();
        other.sum_ = message.take<ExactSum>();
        other.count_ = message.take<std::size_t>();
        other.dropped_bits_ = message.take<int>();
        values.add(other);
    }
};

} // namespace detail
} // namespace odelith
