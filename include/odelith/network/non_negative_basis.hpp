#pragma once

#include <odelith/network/null_space.hpp>
#include <odelith/network/whole_vector.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace odelith::detail {

/// The non-negative vectors of a null space form a cone, whose edges have the smallest supports.
/// The double description method finds them: it cuts the cone of the basis by one entry at a time.
/// The edges can be exponentially many, so the search has a budget, and may return only some.
class ConeSearch {
  public:
    /// The basis is a `NullSpace`'s, so any non-negative vector lies in its cone.
    ConeSearch(const std::vector<WholeVector>& basis, std::size_t size)
        : edges_(basis), settled_(size, true), in_pair_(size, false) {
        for (const WholeVector& vector : basis) {
            for (const WholeEntry& entry : vector) {
                settled_[entry.index] = settled_[entry.index] && entry.value > 0;
            }
        }
        for (std::size_t i = 0; i < size && work_ < budget; ++i) {
            if (!settled_[i]) {
                cut(i);
                settled_[i] = true;
            }
        }
        std::erase_if(edges_, has_negative_entry);
    }

    [[nodiscard]] const std::vector<WholeVector>& edges() const { return edges_; }

  private:
    static constexpr std::size_t budget = 50'000'000;

    void cut(std::size_t index) {
        WholeVector above;
        WholeVector below;
        for (std::size_t k = 0; k < edges_.size(); ++k) {
            if (const std::int64_t value = value_at(edges_[k], index)) {
                (value > 0 ? above : below).push_back({k, value});
            }
        }
        work_ += edges_.size();
        std::vector<WholeVector> found;
        for (const WholeEntry& a : above) {
            for (std::size_t k = 0; k < below.size() && work_ < budget; ++k) {
                const WholeEntry& b = below[k];
                if (adjacent(a.index, b.index)) {
                    WholeArithmetic arithmetic;
                    found.push_back(
                        arithmetic.cancel(edges_[a.index], a.value, edges_[b.index], b.value));
                    if (arithmetic.overflowed()) {
                        found.pop_back();
                    }
                }
            }
        }
        std::erase_if(edges_, [&](const WholeVector& edge) { return value_at(edge, index) < 0; });
        edges_.insert(edges_.end(), found.begin(), found.end());
    }

    /// Whether no third edge lies within the supports of the two, on the entries settled so far.
    bool adjacent(std::size_t a, std::size_t b) {
        const auto mark = [&](bool value) {
            for (const std::size_t k : {a, b}) {
                for (const WholeEntry& entry : edges_[k]) {
                    in_pair_[entry.index] = value;
                }
                work_ += edges_[k].size();
            }
        };
        const auto covered = [&](const WholeEntry& entry) {
            ++work_;
            return in_pair_[entry.index] || !settled_[entry.index];
        };
        mark(true);
        bool alone = true;
        for (std::size_t k = 0; k < edges_.size() && alone; ++k) {
            alone = k == a || k == b || !std::all_of(edges_[k].begin(), edges_[k].end(), covered);
        }
        mark(false);
        return alone;
    }

    std::vector<WholeVector> edges_;
    std::vector<bool> settled_; ///< No edge is negative there.
    std::vector<bool> in_pair_;
    std::size_t work_ = 0;
};

/// Another basis of the same space, with as many non-negative vectors as can be found, and the
/// shortest of those.
inline std::vector<WholeVector> non_negative_basis(std::vector<WholeVector> basis) {
    if (std::none_of(basis.begin(), basis.end(), has_negative_entry)) {
        return basis;
    }
    // The work is done on the indices that occur, which may be few among many.
    std::vector<std::size_t> indices;
    for (const WholeVector& vector : basis) {
        for (const WholeEntry& entry : vector) {
            indices.push_back(entry.index);
        }
    }
    std::sort(indices.begin(), indices.end());
    indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
    std::vector<WholeVector> packed = basis;
    for (WholeVector& vector : packed) {
        for (WholeEntry& entry : vector) {
            entry.index = static_cast<std::size_t>(
                std::lower_bound(indices.begin(), indices.end(), entry.index) - indices.begin());
        }
    }

    std::vector<WholeVector> candidates = ConeSearch(packed, indices.size()).edges();
    candidates.insert(candidates.end(), packed.begin(), packed.end());
    std::vector<std::pair<std::size_t, std::size_t>> ranking;
    for (std::size_t k = 0; k < candidates.size(); ++k) {
        const std::size_t penalty = has_negative_entry(candidates[k]) ? indices.size() : 0;
        ranking.emplace_back(penalty + candidates[k].size(), k);
    }
    std::sort(ranking.begin(), ranking.end());

    std::vector<WholeVector> chosen;
    NullSpace rest(indices.size());
    for (std::size_t k = 0; k < ranking.size() && chosen.size() < basis.size(); ++k) {
        if (const WholeVector& candidate = candidates[ranking[k].second];
            rest.constrain(candidate)) {
            for (WholeEntry& entry : chosen.emplace_back(candidate)) {
                entry.index = indices[entry.index];
            }
        }
    }
    return rest.overflowed() ? basis : chosen;
}

} // namespace odelith::detail
