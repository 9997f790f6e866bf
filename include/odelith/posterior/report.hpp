#pragma once

#include <odelith/fit/report.hpp>
#include <odelith/posterior/diagnostics.hpp>
#include <odelith/posterior/prior.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {
class PosteriorDensity;
} // namespace detail

/// The prior of a value, which is named as in a fit.
struct NamedPrior {
    std::string name;
    Prior prior;
};

struct SampleOptions {
    Likelihood likelihood = Likelihood::least_squares;
    std::size_t chains = 4;
    std::size_t warmup = 1000; ///< Iterations of each chain that adapt it, and are not kept.
    std::size_t draws = 1000;  ///< Of each chain.
    std::uint64_t seed = 1;
    double acceptance = 0.8; ///< The aim of the adaptation. Nearer to 1, the steps are shorter.
    std::size_t depth = 10;  ///< A trajectory has at most 2^depth steps.
};

/// The posterior of one value.
struct Marginal {
    std::string name;
    std::vector<double> draws{}; ///< One chain after another.
    double mean = 0;
    double deviation = 0;
    double r_hat = 0;     ///< Rank-normalised and split; near 1 if the chains agree.
    double bulk_size = 0; ///< The effective number of draws for its centre,
    double tail_size = 0; ///< and for its 5% and 95% quantiles.
    std::vector<double> sorted{};

    [[nodiscard]] double quantile(double chance) const {
        if (!(chance >= 0 && chance <= 1)) {
            detail::raise(ErrorCode::invalid_input,
                          "a quantile is asked for by a chance from 0 to 1, not {}", chance);
        }
        return detail::quantile_of_sorted(sorted, chance);
    }
    [[nodiscard]] double median() const { return quantile(0.5); }
};

struct PosteriorReport {
    std::vector<Marginal> marginals; ///< In the order of the priors, and then derived ones.
    std::size_t chains = 0;
    std::size_t divergences = 0;
    std::vector<std::uint8_t> divergent; ///< For each draw.
    std::vector<double> log_density;     ///< For each draw, up to a constant.
    std::size_t gradients = 0;           ///< With those of the warm-up.
    bool exact_gradients = true;
    std::vector<std::string> remarks;    ///< Why the draws cannot be trusted, and what to try.
    std::vector<std::string> series;     ///< Their names.
    std::vector<Warning> solve_warnings; ///< What `warnings()` returns.
    std::shared_ptr<const detail::PosteriorDensity> density; ///< Not public.

    /// Whether the run passed every check.
    [[nodiscard]] bool ok() const { return !marginals.empty() && remarks.empty(); }

    /// The number of draws, in all chains together.
    [[nodiscard]] std::size_t size() const { return log_density.size(); }

    /// Reasons to doubt the data, or the solution at the posterior's mode.
    [[nodiscard]] const std::vector<Warning>& warnings() const& { return solve_warnings; }
    [[nodiscard]] std::vector<Warning> warnings() && { return std::move(solve_warnings); }

    [[nodiscard]] const Marginal& operator[](std::string_view name) const {
        return marginals[detail::place_of_name(marginals, name, "sampled value")];
    }
};

} // namespace odelith
