#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/patankar/amounts.hpp>

#include <array>
#include <cstddef>

namespace odelith::detail {

/// The flows at one point, and the time for which they count in a stage.
template <class T, std::size_t N>
struct StageTerm {
    T duration;
    const Amounts<T, N>* amounts;
};

/// Solves y = x + the terms, where each flow out of j is multiplied by y[j] / reference[j].
///
/// The unknown is all that passes through each compartment, of which one share stays and the others
/// move on. As in the elimination of Grassmann, Taksar and Heyman for Markov chains, a pivot is the
/// sum of the shares that do not come back, and not 1 less those that do. Nothing is subtracted, so
/// no result is negative and each is right to rounding, however long the step. `SparseLu` would
/// lose as many digits as the step times the fastest rate has.
template <class T, std::size_t N>
class StageSolver {
    using X = Vector<T, N>;

  public:
    template <std::size_t Terms>
    X solve(const FlowGraph<N>& graph, const X& x, const X& reference,
            const std::array<StageTerm<T, N>, Terms>& terms) {
        const auto sum = [&](const auto& entry) {
            T total = 0;
            for (const auto& [duration, amounts] : terms) {
                total += duration * entry(*amounts);
            }
            return total;
        };
        graph.set_zeros(factors_);
        column_ = staying_ = leaks_ = pivots_ = X::zeros(x.size());
        X through = x;
        for (std::size_t step = 0; step < x.size(); ++step) {
            const std::size_t j = graph.compartment(step);
            through[j] += sum([&](const auto& each) { return each.inflow[j]; });
            for_each_entry(graph, j, [&](std::size_t i, std::size_t slot) {
                column_[i] = sum([&](const auto& each) { return each.moved[slot]; });
            });
            make_shares(graph, j, max(reference[j], least_content<T>()),
                        sum([&](const auto& each) { return each.exits[j]; }));
            eliminate_column(graph, j);
        }
        substitute(graph, through);
        return X::generate(x.size(), [&](std::size_t i) -> T { return staying_[i] * through[i]; });
    }

  private:
    template <class Visit>
    static void for_each_entry(const FlowGraph<N>& graph, std::size_t j, const Visit& visit) {
        graph.for_each_earlier(j, visit);
        graph.for_each_later(j, visit);
    }

    /// A gain outside the cycle of j is already counted, as an exit or as another output.
    void make_shares(const FlowGraph<N>& graph, std::size_t j, const T& reference, const T& exits) {
        T whole = reference + exits;
        for_each_entry(graph, j, [&](std::size_t i, std::size_t /*slot*/) {
            whole += graph.in_one_cycle(i, j) ? column_[i] : T(0);
        });
        for_each_entry(graph, j, [&](std::size_t i, std::size_t /*slot*/) { column_[i] /= whole; });
        staying_[j] = reference / whole;
        leaks_[j] = (reference + exits) / whole;
    }

    void eliminate_column(const FlowGraph<N>& graph, std::size_t j) {
        graph.for_each_earlier(j, [&](std::size_t k, std::size_t slot) {
            const T share = factors_[slot] = column_[k];
            graph.for_each_later(k, [&](std::size_t i, std::size_t onward) {
                column_[i] += share * factors_[onward];
            });
            leaks_[j] += graph.in_one_cycle(k, j) ? T(share * leaks_[k]) : T(0);
        });
        T pivot = leaks_[j];
        graph.for_each_later(j, [&](std::size_t i, std::size_t /*slot*/) {
            pivot += graph.in_one_cycle(i, j) ? column_[i] : T(0);
        });
        graph.for_each_later(
            j, [&](std::size_t i, std::size_t slot) { factors_[slot] = column_[i] / pivot; });
        leaks_[j] /= pivot;
        pivots_[j] = pivot;
    }

    void substitute(const FlowGraph<N>& graph, X& through) const {
        const auto pass_on_from = [&](std::size_t j) {
            return [&, j](std::size_t i, std::size_t slot) {
                through[i] += factors_[slot] * through[j];
            };
        };
        for (std::size_t step = 0; step < through.size(); ++step) {
            const std::size_t j = graph.compartment(step);
            graph.for_each_later(j, pass_on_from(j));
        }
        for (std::size_t step = through.size(); step-- > 0;) {
            const std::size_t j = graph.compartment(step);
            through[j] /= pivots_[j];
            graph.for_each_earlier(j, pass_on_from(j));
        }
    }

    typename FlowGraph<N>::template Values<T> factors_{}; ///< Of L and U, with the sign reversed.
    X column_{};
    X staying_{};
    X leaks_{}; ///< The share that reaches no later compartment of the same cycle.
    X pivots_{};
};

} // namespace odelith::detail
