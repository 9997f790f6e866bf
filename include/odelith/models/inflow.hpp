#pragma once

#include <odelith/core/flows.hpp>

#include <cstddef>

namespace odelith::detail {

/// What the flows of these names bring into each compartment.
template <class M, class T, class State, class Parameters, class... Names>
constexpr State inflow_of(const M& model, const T& t, const State& x, const Parameters& p,
                          const Names&... names) {
    auto inflow = zeros_like<State>(x);
    set_each(inflow, [](std::size_t /*i*/) { return T(0); });
    const CompartmentFinder<State> finder(x, inflow);
    for_each_flow(model, t, x, p,
                  [&](const FlowName& name, const auto& /*from*/, const auto& to, const T& amount) {
                      if ((name.is(names) || ...)) {
                          transfer(finder, name, FlowEnd<T, 0>{}, to, amount);
                      }
                  });
    return inflow;
}

} // namespace odelith::detail
