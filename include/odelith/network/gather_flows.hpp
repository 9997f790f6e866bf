#pragma once

#include <odelith/core/flow_agreement.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/with_past.hpp>
#include <odelith/erased/compartments.hpp>
#include <odelith/network/flow_list.hpp>
#include <odelith/network/flow_network.hpp>
#include <odelith/network/trial_points.hpp>
#include <odelith/solve/input_checks.hpp>

#include <cstddef>
#include <iterator>
#include <string>
#include <vector>

namespace odelith {
namespace detail {

template <class P>
std::vector<FlowNetwork::Flow> gather_flows(const P& problem) {
    using T = typename P::Scalar;
    FlowList list;
    Failure copy;
    TrialPoints<P>(problem).for_each([&](const T& t, const typename P::State& x) {
        copy = check_compartments(problem.model, t, x, problem.parameters);
        if (!copy) {
            list.gather(problem.model, t, x, problem.parameters,
                        [](std::size_t /*flow*/, const T& /*amount*/) {});
        }
        return !copy;
    });
    copy.raise_if_any();
    return list.flows();
}

} // namespace detail

/// The compartments and flows of a problem's model.
template <detail::AnyProblem P>
FlowNetwork flow_network(const P& problem) {
    using M = typename P::Model;
    constexpr bool has_flows = detail::HasFlows<M, typename P::Scalar>;
    static_assert(has_flows, "odelith: a diagram and conserved totals come from a model's flows; "
                             "write flows(t, x, p, flow) in place of rhs");
    FlowNetwork network;
    if constexpr (has_flows) {
        detail::check_problem(problem).raise_if_any();
        detail::check_flows_agree(problem).raise_if_any();
        network.compartments = field_names(problem.initial);
        network.infected.resize(network.compartments.size());
        if constexpr (requires { std::begin(M::infected); }) {
            const std::vector<std::string> names(std::begin(M::infected), std::end(M::infected));
            for (const std::size_t i : detail::compartments_named(network.compartments, names)) {
                network.infected[i] = true;
            }
        }
        network.flows = detail::gather_flows(problem);
    }
    return network;
}

/// A lag changes when a flow moves, and not where to.
template <detail::AnyProblem P>
    requires detail::HasDelays<typename P::Model, typename P::Scalar>
FlowNetwork flow_network(const P& problem) {
    return odelith::flow_network(detail::lag_free(problem));
}

} // namespace odelith
