#pragma once

#include <odelith/network/whole_vector.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace odelith::detail {

/// A basis of the vectors that are orthogonal to all the constraints so far. The i-th begins as
/// the i-th unit vector. While it lasts, its entry i is positive and that of all others is 0.
class NullSpace {
  public:
    explicit NullSpace(std::size_t size) : vectors_(size), holders_(size) {
        for (std::size_t i = 0; i < size; ++i) {
            vectors_[i].push_back({i, 1});
            holders_[i].push_back(i);
        }
    }

    /// Returns whether the constraint is independent of the earlier ones.
    bool constrain(const WholeVector& constraint) {
        const WholeVector products = overflowed() ? WholeVector() : products_with(constraint);
        if (products.empty() || overflowed()) {
            return false;
        }
        const WholeEntry chosen = choose_pivot(products);
        const WholeVector pivot = std::exchange(vectors_[chosen.index], {});
        for (const auto& [i, product] : products) {
            if (i == chosen.index) {
                continue;
            }
            for (const WholeEntry& entry : pivot) {
                if (value_at(vectors_[i], entry.index) == 0) {
                    holders_[entry.index].push_back(i);
                }
            }
            vectors_[i] = arithmetic_.cancel(vectors_[i], product, pivot, chosen.value);
        }
        return true;
    }

    [[nodiscard]] bool overflowed() const { return arithmetic_.overflowed(); }

    /// Those that are gone are empty.
    [[nodiscard]] const std::vector<WholeVector>& vectors() const { return vectors_; }

  private:
    WholeVector products_with(const WholeVector& constraint) {
        std::vector<std::size_t> touched;
        for (const WholeEntry& entry : constraint) {
            std::vector<std::size_t>& holders = holders_[entry.index];
            std::erase_if(holders, [&](std::size_t i) { return vectors_[i].empty(); });
            touched.insert(touched.end(), holders.begin(), holders.end());
        }
        std::sort(touched.begin(), touched.end());
        touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
        WholeVector products;
        for (const std::size_t i : touched) {
            if (const std::int64_t product = arithmetic_.dot(vectors_[i], constraint)) {
                products.push_back({i, product});
            }
        }
        return products;
    }

    /// A pivot of the rarer sign is added to most others, which keeps them non-negative. A short
    /// one keeps them sparse.
    [[nodiscard]] WholeEntry choose_pivot(const WholeVector& products) const {
        std::size_t negative = 0;
        for (const WholeEntry& product : products) {
            negative += product.value < 0 ? 1U : 0U;
        }
        const auto cost = [&](const WholeEntry& product) {
            return std::pair(product.value < 0 ? negative : products.size() - negative,
                             vectors_[product.index].size());
        };
        return *std::min_element(
            products.begin(), products.end(),
            [&](const WholeEntry& a, const WholeEntry& b) { return cost(a) < cost(b); });
    }

    std::vector<WholeVector> vectors_;
    std::vector<std::vector<std::size_t>> holders_; ///< The vectors that may have each entry.
    WholeArithmetic arithmetic_;
};

} // namespace odelith::detail
