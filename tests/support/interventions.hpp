#pragma once

#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace support {

/// Solves with a method of each family at an accuracy of about 1e-9.
template <class Method, class P, class... Options>
auto try_closely(const P& problem, const Options&... options) {
    if constexpr (odelith::detail::Adaptive<Method>) {
        return odelith::try_solve(problem, Method{}, odelith::Tolerance{1e-10, 1e-12}, options...);
    } else {
        return odelith::try_solve(problem, Method{}, odelith::Step{0.007}, options...);
    }
}

template <class Method, class P, class... Options>
auto solve_closely(const P& problem, const Options&... options) {
    auto result = try_closely<Method>(problem, options...);
    INFO((result.ok() ? "" : result.error().what()));
    REQUIRE(result.ok());
    return std::move(result).value();
}

} // namespace support
