#pragma once

#include <odelith/fit/observed_problem.hpp>

#include <utility>

namespace odelith::detail {

template <class P>
ObservationModel default_observation_model(const P& problem, ErasedObserver&& observer, RunEnd end,
                                           bool may_loosen, const Tolerance& tolerance) {
    return make_observation_model(problem, std::move(observer), end, may_loosen, DefaultMethod<P>{},
                                  tolerance);
}

} // namespace odelith::detail
