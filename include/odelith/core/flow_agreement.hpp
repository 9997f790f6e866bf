#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/problem.hpp>

#include <cstddef>

namespace odelith::detail {

/// For all that reads a model's flows. A model may have an `rhs` of its own besides, as when it is
/// derived from a ready-made one, and the flows then describe it only if the two agree.
template <class P>
Failure check_flows_agree([[maybe_unused]] const P& problem) {
    using T = typename P::Scalar;
    if constexpr (!DefinedByFlows<typename P::Model, T>) {
        auto x = problem.initial;
        const auto start = flatten(x);
        for (int k = 0; k < 8; ++k) {
            const T t = problem.span.start +
                        ((problem.span.end - problem.span.start) * T(k) * T(71) / T(500));
            const auto own = flatten(slope_of(problem.model, t, x, problem.parameters));
            const auto summed = flatten(slope_from_flows(problem.model, t, x, problem.parameters));
            T size = 0;
            for_each_flow(problem.model, t, x, problem.parameters,
                          [&](const FlowName&, const auto&, const auto&, const T& amount) {
                              size += magnitude(amount);
                          });
            for (std::size_t i = 0; i < own.size(); ++i) {
                if (magnitude(T(own[i] - summed[i])) > 1024 * epsilon<T>() * size) {
                    return fail(ErrorCode::invalid_input,
                                "the model has both flows and an rhs, and they differ in {}; "
                                "write it as flows alone",
                                field_name(x, i));
                }
            }
            // So that no term is hidden by an empty compartment.
            set_each(x, [&](std::size_t i) -> T {
                return start[i] + (largest_magnitude(start) / T(static_cast<int>(i % 7) + 50));
            });
        }
    }
    return {};
}

} // namespace odelith::detail
