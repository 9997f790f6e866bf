#pragma once

#include <odelith/core/names.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/fit/series_options.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace odelith {

namespace detail {

struct Optimum;

} // namespace detail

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

/// One series of a fit.
struct FittedSeries {
    std::string name;
    Likelihood likelihood = Likelihood::least_squares;
    Observations data;          ///< In order of time. Incidence has its `periods`.
    std::vector<double> fitted; ///< The mean of each observation.
    double scatter = 0;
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
    Observations data;                  ///< The first series, in order of time.
    std::vector<double> fitted;         ///< The mean at each of those times.
    std::optional<double> counted_from; ///< For incidence, where the first row starts.
    std::size_t starts = 0;
    std::size_t agreeing_starts = 0;       ///< Those that ended as well as the best.
    bool exact_gradients = true;           ///< False if finite differences were used.
    std::vector<Warning> solve_warnings{}; ///< What `warnings()` returns.
    std::vector<FittedSeries> series{};
    /// In the order of `estimates`; NaN for one that has no standard error.
    std::vector<std::vector<double>> covariances{};
    std::shared_ptr<const detail::Optimum> optimum{}; ///< Not public.

    /// Reasons to doubt the data, the standard errors, or the solution at the estimates.
    [[nodiscard]] const std::vector<Warning>& warnings() const& { return solve_warnings; }
    [[nodiscard]] std::vector<Warning> warnings() && { return std::move(solve_warnings); }

    [[nodiscard]] bool ok() const { return status == FitStatus::converged; }

    [[nodiscard]] const Estimate& operator[](std::string_view name) const {
        return estimates[detail::place_of_name(estimates, name, "estimate")];
    }

    [[nodiscard]] double covariance(std::string_view a, std::string_view b) const {
        return covariances.at(detail::place_of_name(estimates, a, "estimate"))
            .at(detail::place_of_name(estimates, b, "estimate"));
    }

    [[nodiscard]] double correlation(std::string_view a, std::string_view b) const {
        return covariance(a, b) / (std::sqrt(covariance(a, a)) * std::sqrt(covariance(b, b)));
    }
};

} // namespace odelith
