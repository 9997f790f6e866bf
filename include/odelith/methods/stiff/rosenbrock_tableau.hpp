#pragma once

#include <odelith/methods/coefficient.hpp>

#include <cstddef>

namespace odelith {

/// A Rosenbrock method, in the form of Hairer and Wanner that needs no product with the Jacobian:
///
///     (I / (gamma h) - J) k_i = f(t + nodes_i h, x + sum_j a_ij k_j) + sum_j c_ij k_j / h
///                               + d_i h df/dt
///
/// The step ends at x + sum_i b_i k_i. Entries that are left out are zero.
template <std::size_t Stages>
struct RosenbrockTableau {
    static constexpr std::size_t stages = Stages;

    // NOLINTBEGIN(*-avoid-c-arrays): std::array would need a further pair of braces on each row
    Coefficient gamma{};
    Coefficient a[Stages][Stages]{};
    Coefficient c[Stages][Stages]{};
    Coefficient b[Stages]{};

    /// The order claimed, which must be the true one. Left at 0, nothing is claimed.
    int order = 0;

    /// The weights of a second method. Its distance from the first estimates the error.
    Coefficient embedded[Stages]{};

    /// These two follow from the others. Left out, they are computed in `long double`.
    Coefficient nodes[Stages]{};
    Coefficient d[Stages]{};

    /// Dense output: at the share s of a step, the change is
    /// s (step + (1 - s) (row 0 + s (row 1 + s row 2))), where each row weights the k.
    Coefficient dense[3][Stages]{};
    // NOLINTEND(*-avoid-c-arrays)
};

} // namespace odelith
