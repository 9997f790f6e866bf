#pragma once

#include <cstddef>

namespace odelith {

/// The work that a solve did.
struct Statistics {
    std::size_t steps = 0;       ///< Accepted steps.
    std::size_t rejected = 0;    ///< Trial steps that were thrown away.
    std::size_t evaluations = 0; ///< Calls of `rhs`, those for output times included.
    std::size_t jacobians = 0;
    std::size_t switches = 0; ///< Changes between an explicit and a stiff method.

    friend constexpr bool operator==(const Statistics&, const Statistics&) = default;
};

} // namespace odelith
