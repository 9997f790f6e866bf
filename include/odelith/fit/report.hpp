#pragma once

#include <odelith/core/names.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/fit/observations.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace odelith {

enum class Likelihood : std::uint8_t {
    least_squares,    ///< Normal errors of one unknown variance.
    poisson,          ///< Counts.
    negative_binomial ///< Counts with the variance mean + mean^2 / `dispersion`.
};

struct FitOptions {
    Likelihood likelihood = Likelihood::least_squares;
    std::size_t starts = 8; ///< The problem's own values, and the best of a Sobol sample.
    std::uint64_t seed = 1;
    std::size_t evaluations = 200; ///< The most that one start may take.
};

/// Of several that apply, the last one is reported.
enum class FitStatus : std::uint8_t { converged, at_bound, not_identifiable, not_converged };

struct Estimate {
    std::string name;
    double value = 0;
    /// None at a bound, if it is not identifiable, or if the search did not converge.
    std::optional<double> standard_error = std::nullopt;
    bool at_bound = false;
    bool identifiable = true;
};

struct FitReport {
    FitStatus status = FitStatus::not_converged;
    std::vector<std::string> remarks; ///< Why it has that status, and what to try.
    std::vector<Estimate> estimates;
    Likelihood likelihood = Likelihood::least_squares;
    double negative_log_likelihood = 0;
    double aic = 0;
    double sum_of_squares = 0;
    /// Pearson's chi-square for each degree of freedom. For counts it should be near 1.
    double scatter = 0;
    Observations data;                  ///< In order of time.
    std::vector<double> fitted;         ///< The mean at each of those times.
    std::optional<double> counted_from; ///< For incidence, where the first row starts.
    std::size_t starts = 0;
    std::size_t agreeing_starts = 0;       ///< Those that ended as well as the best.
    bool exact_gradients = true;           ///< False if finite differences were used.
    std::vector<Warning> solve_warnings{}; ///< What `warnings()` returns.

    /// Reasons to doubt the solution of the model at the estimates.
    [[nodiscard]] const std::vector<Warning>& warnings() const& { return solve_warnings; }
    [[nodiscard]] std::vector<Warning> warnings() && { return std::move(solve_warnings); }

    [[nodiscard]] bool ok() const { return status == FitStatus::converged; }

    [[nodiscard]] const Estimate& operator[](std::string_view name) const {
        std::vector<std::string> names;
        names.reserve(estimates.size());
        for (const Estimate& estimate : estimates) {
            names.push_back(estimate.name);
        }
        return estimates[detail::name_index(names, name, "estimate")];
    }
};

} // namespace odelith
