#pragma once

#include <odelith/core/algebraic.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/network/disjoint_sets.hpp>
#include <odelith/network/flow_network.hpp>
#include <odelith/network/gather_flows.hpp>
#include <odelith/network/non_negative_basis.hpp>
#include <odelith/network/null_space.hpp>
#include <odelith/network/whole_vector.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace odelith {

/// A weighted sum of compartments that no flow changes.
struct ConservedTotal {
    struct Weight {
        std::size_t compartment = 0; ///< Its position in flattened order.
        std::int64_t weight = 0;

        friend auto operator<=>(const Weight&, const Weight&) = default;
    };

    std::vector<Weight> weights{}; ///< Those that are not 0.
    std::string text{};            ///< Such as `P + 2 Q`.
    std::size_t state_size = 0;    ///< How many compartments the model has.

    /// The sum's value in a state.
    template <Fields State>
    [[nodiscard]] detail::ScalarOf<State> total(const State& state) const {
        using T = detail::ScalarOf<State>;
        const auto x = flatten(state);
        if (x.size() != state_size) {
            detail::raise(ErrorCode::invalid_input,
                          "the total is for a state of {} compartments, but this one has {}",
                          state_size, x.size());
        }
        T sum = 0;
        for (const Weight& each : weights) {
            sum += static_cast<T>(each.weight) * x[each.compartment];
        }
        return sum;
    }

    template <Fields State>
    detail::ScalarOf<State> operator()(const State& state) const {
        return total(state);
    }
};

namespace detail {

/// The left null space of the stoichiometry. Compartments that a flow joins one to one have the
/// same weight, so they are first put in one of the `classes`; only reactions need elimination.
/// Class 0 is the outside, whose weight is 0, and the compartment i is member i + 1.
inline NullSpace class_weights(const FlowNetwork& network, DisjointSets& classes) {
    std::vector<std::map<std::size_t, std::int64_t>> reactions;
    for (const FlowNetwork::Flow& flow : network.flows) {
        auto change = net_change(flow);
        if (change.size() == 1) {
            classes.unite(0, change.begin()->first + 1);
        } else if (change.size() == 2 && change.begin()->second == -change.rbegin()->second) {
            classes.unite(change.begin()->first + 1, change.rbegin()->first + 1);
        } else {
            reactions.push_back(std::move(change));
        }
    }
    NullSpace space(network.compartments.size() + 1);
    for (const auto& change : reactions) {
        std::map<std::size_t, std::int64_t> by_class;
        for (const auto& [compartment, count] : change) {
            by_class[classes.find(compartment + 1)] += count;
        }
        WholeVector constraint;
        for (const auto& [index, count] : by_class) {
            if (index != 0 && count != 0) {
                constraint.push_back({index, count});
            }
        }
        space.constrain(constraint);
    }
    if (space.overflowed()) {
        raise(ErrorCode::limit_reached,
              "the conserved totals of these reactions need whole numbers of more than 64 bits");
    }
    return space;
}

/// The vectors in groups that share no index.
inline std::map<std::size_t, std::vector<WholeVector>>
separate_groups(const std::vector<WholeVector>& vectors, std::size_t size) {
    DisjointSets linked(size);
    for (const WholeVector& vector : vectors) {
        for (const WholeEntry& entry : vector) {
            linked.unite(vector.front().index, entry.index);
        }
    }
    std::map<std::size_t, std::vector<WholeVector>> groups;
    for (const WholeVector& vector : vectors) {
        groups[linked.find(vector.front().index)].push_back(vector);
    }
    return groups;
}

inline ConservedTotal total_of_classes(const WholeVector& vector,
                                       const std::vector<std::vector<std::size_t>>& members,
                                       const std::vector<std::string>& names) {
    ConservedTotal total{.state_size = names.size()};
    for (const auto& [index, weight] : vector) {
        for (const std::size_t compartment : members[index]) {
            total.weights.push_back({compartment, vector.front().value < 0 ? -weight : weight});
        }
    }
    std::sort(total.weights.begin(), total.weights.end());
    for (const auto& [compartment, weight] : total.weights) {
        total.text += total.text.empty() ? "" : weight < 0 ? " - " : " + ";
        total.text += std::abs(weight) == 1 ? "" : text_of("{} ", std::abs(weight));
        total.text += names[compartment];
    }
    return total;
}

/// With memory, a total stays only if its parts have one order, and it starts at rest.
template <HasOrders P>
void drop_drifting_totals(std::vector<ConservedTotal>& totals, const P& problem) {
    using T = typename P::Scalar;
    const auto orders = flatten(problem.orders);
    auto slopes = flatten(zeros_like<typename P::State>(problem.initial));
    if constexpr (requires { problem.initial_derivative; }) {
        slopes = problem.initial_derivative ? flatten(*problem.initial_derivative) : slopes;
    }
    std::erase_if(totals, [&](const ConservedTotal& total) {
        T drift = 0;
        T size = 0;
        for (const auto& [compartment, weight] : total.weights) {
            if (orders[compartment] != orders[total.weights.front().compartment]) {
                return true;
            }
            const T term = static_cast<T>(weight) * slopes[compartment];
            drift += term;
            size += magnitude(term);
        }
        return magnitude(drift) > 4 * epsilon<T>() * size;
    });
}

} // namespace detail

/// Independent totals, of which every sum that the flows conserve is a combination.
inline std::vector<ConservedTotal> conserved_totals(const FlowNetwork& network) {
    detail::check_network(network);
    const std::size_t size = network.compartments.size() + 1;
    detail::DisjointSets classes(size);
    const detail::NullSpace space = detail::class_weights(network, classes);

    std::vector<std::vector<std::size_t>> members(size);
    std::vector<detail::WholeVector> basis;
    for (std::size_t i = 1; i < size; ++i) {
        members[classes.find(i)].push_back(i - 1);
        if (classes.find(i) == i && !space.vectors()[i].empty()) {
            basis.push_back(space.vectors()[i]);
        }
    }
    std::vector<ConservedTotal> totals;
    for (const auto& group : detail::separate_groups(basis, size)) {
        for (const detail::WholeVector& vector : detail::non_negative_basis(group.second)) {
            totals.push_back(detail::total_of_classes(vector, members, network.compartments));
        }
    }
    std::sort(totals.begin(), totals.end(), [](const ConservedTotal& a, const ConservedTotal& b) {
        return a.weights < b.weights;
    });
    return totals;
}

template <detail::AnyProblem P>
std::vector<ConservedTotal> conserved_totals(const P& problem) {
    static_assert(!detail::HasMassMatrix<typename P::Model>,
                  "odelith: with algebraic equations or a mass matrix, the flows alone do not say "
                  "which totals are conserved");
    std::vector<ConservedTotal> totals = conserved_totals(flow_network(problem));
    if constexpr (detail::HasOrders<P>) {
        detail::drop_drifting_totals(totals, problem);
    }
    return totals;
}

} // namespace odelith
