#pragma once

#include <odelith/ensemble/lanes/lane_traits.hpp>
#include <odelith/stochastic/process.hpp>

#include <concepts>
#include <utility>

namespace odelith::detail {

/// The rates of a small model are too little work to hide the latency of the random numbers.
template <class P>
using StochasticLanes = Lanes<double, dimension<P> <= 16 ? 2 : 1>;

/// Sets `x` to `next`, which keeps its sizes. Vectors can change places without a copy.
template <Fields State>
void take_over(State& x, State& next) {
    if constexpr (RunTimeSized<State>) {
        std::swap(x, next);
    } else {
        x = next;
    }
}

template <class Task, std::derived_from<StochasticMethod> Method>
    requires Method::runs_on_lanes
struct LaneTraits<Task, Method> {
    using Model = typename Task::Problem::Model;

    static constexpr bool available() {
        using L = StochasticLanes<typename Task::Problem>;
        return RunsOn<Model, L> && HasFlows<Model, L>;
    }
};

} // namespace odelith::detail
