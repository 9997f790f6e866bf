#pragma once

#include "harness.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace bench {

/// Solves to a relative and an absolute tolerance. A solver that fails returns nothing.
using ToleranceSolver = std::function<std::vector<double>(double relative, double absolute)>;

/// Relative to `scales` if there are any, and else to the exact values.
inline double relative_error(const std::vector<double>& end, const std::vector<double>& exact,
                             const std::vector<double>& scales = {}) {
    double largest = end.size() == exact.size() ? 0 : HUGE_VAL;
    for (std::size_t i = 0; i < end.size() && largest < HUGE_VAL; ++i) {
        const double error = std::abs((end[i] - exact[i]) / (scales.empty() ? exact : scales)[i]);
        largest = std::isnan(error) ? HUGE_VAL : std::fmax(largest, error);
    }
    return largest;
}

/// A problem to be solved until every compartment is within `error`, relatively, at the end.
struct Goal {
    std::string name;
    std::vector<double> exact;
    double error = 0;
    std::vector<double> absolute_shares; ///< Absolute over relative tolerance: each is tried.
    std::vector<double> scales{};        ///< What errors are relative to, if not to `exact`.

    [[nodiscard]] bool met_by(const std::vector<double>& end) const {
        return relative_error(end, exact, scales) <= error;
    }

    /// Registers the solver at the loosest tolerance that meets the goal, and adds it to `names`.
    /// The next four tighter ones must meet it too, so that errors that cancel by luck do not
    /// count.
    void enter(std::vector<std::string>& names, const std::string& solver_name,
               const ToleranceSolver& solver) const {
        constexpr double per_decade = 8;
        constexpr int run = 5;
        const auto tolerance = [&](int k) {
            return std::fmin(1e-2, 1e4 * error) * std::pow(10, -k / per_decade);
        };
        for (const double share : absolute_shares) {
            int met = 0;
            int k = 0;
            for (; met < run && tolerance(k) > std::fmax(1e-15, error / 1e6); ++k) {
                const double found =
                    relative_error(solver(tolerance(k), share * tolerance(k)), exact, scales);
                met = found <= error ? met + 1 : 0;
                k += found > 100 * error && found < HUGE_VAL ? 3 : 0; // still a long way to go
            }
            if (met == run) {
                const double relative = tolerance(k - run);
                names.push_back(fmt::format("{}/{}/{:.0e},{:.0e}", name, solver_name, relative,
                                            share * relative));
                contender(
                    names.back(), [=] { return solver(opaque(relative), share * relative); }, 9);
            }
        }
    }
};

} // namespace bench
