#pragma once

#include <odelith/methods/sparse/pattern.hpp>

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <optional>
#include <utility>
#include <vector>

namespace odelith::detail {

/// The unknowns that are left, each joined to those that it shares an entry with.
template <class = void>
class EliminationGraph {
  public:
    /// Unknowns that meet very many others are left out, since each step would have to update them.
    explicit EliminationGraph(const Pattern& pattern)
        : neighbours_(pattern.row_count), queues_(pattern.row_count), heads_(pattern.row_count),
          present_(pattern.row_count) {
        const Pattern both = united(pattern, transposed(pattern));
        for (std::size_t j = 0; j < present_.size(); ++j) {
            const std::size_t degree = both.column(j).size();
            present_[j] = degree / 100 <= present_.size() / degree ? 1 : 0;
            left_ += present_[j];
        }
        for (SparseIndex j = 0; j < present_.size(); ++j) {
            if (has(j)) {
                neighbours_[j].reserve(both.column(j).size());
                std::copy_if(both.column(j).begin(), both.column(j).end(),
                             std::back_inserter(neighbours_[j]),
                             [&](SparseIndex i) { return i != j && has(i); });
                enqueue(j);
            }
        }
    }

    [[nodiscard]] std::size_t left() const { return left_; }
    [[nodiscard]] bool has(std::size_t j) const { return present_[j] != 0; }
    [[nodiscard]] std::size_t degree(std::size_t j) const { return neighbours_[j].size(); }

    /// Of equals, the one that has waited longest. A chain is then eliminated from both ends in
    /// turn, which a processor can do side by side.
    SparseIndex take_least_degree() {
        for (;; ++least_) {
            while (heads_[least_] < queues_[least_].size()) {
                const SparseIndex j = queues_[least_][heads_[least_]++];
                if (has(j) && degree(j) == least_) {
                    return j;
                }
            }
        }
    }

    /// Joins its neighbours to each other.
    void eliminate(SparseIndex j) {
        present_[j] = 0;
        --left_;
        const IndexList clique = std::move(neighbours_[j]);
        for (const SparseIndex i : clique) {
            IndexList& own = neighbours_[i];
            const std::size_t before = own.size();
            merged_.resize(before + clique.size());
            const auto last = std::remove_if(merged_.begin(),
                                             std::set_union(own.begin(), own.end(), clique.begin(),
                                                            clique.end(), merged_.begin()),
                                             [&](SparseIndex k) { return k == i || k == j; });
            own.assign(merged_.begin(), last);
            if (own.size() != before) {
                enqueue(i);
            }
        }
    }

  private:
    void enqueue(SparseIndex j) {
        queues_[degree(j)].push_back(j);
        least_ = std::min(least_, degree(j));
    }

    std::vector<IndexList> neighbours_;
    std::vector<IndexList> queues_; ///< By degree. An entry is void once that has changed.
    IndexList heads_;
    IndexList present_;
    IndexList merged_;
    std::size_t left_ = 0;
    std::size_t least_ = 0;
};

/// An order of elimination that makes few new entries (Tinney and Walker 1967), unless the factors
/// would have more than `most_entries`. The pattern must have its diagonal.
template <class Void = void>
std::optional<IndexList> minimum_degree_order(const Pattern& pattern, std::size_t most_entries) {
    EliminationGraph<Void> graph(pattern);
    IndexList order;
    std::size_t entries = 0;
    while (graph.left() > 0) {
        const SparseIndex j = graph.take_least_degree();
        // No degree is less, so the graph still has this many entries.
        if (entries + (graph.degree(j) * graph.left()) > most_entries) {
            return std::nullopt;
        }
        if (graph.degree(j) > 32 + (graph.left() / 2)) {
            break; // the rest fills in any order
        }
        entries += 2 * graph.degree(j);
        order.push_back(j);
        graph.eliminate(j);
    }
    IndexList is_placed(pattern.row_count);
    for (const SparseIndex j : order) {
        is_placed[j] = 1;
    }
    for (SparseIndex j = 0; j < pattern.row_count; ++j) {
        if (is_placed[j] == 0) {
            order.push_back(j);
        }
    }
    return order;
}

} // namespace odelith::detail
