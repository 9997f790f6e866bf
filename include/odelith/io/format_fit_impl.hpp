#pragma once

#include <odelith/io/format_fit.hpp> // NOLINT(misc-header-include-cycle)

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace odelith::detail {

/// The lower triangle, for the estimates that have standard errors.
inline std::string correlation_table(const FitReport& fit) {
    std::vector<std::vector<std::string>> rows{{"correlation"}};
    std::vector<std::string> names;
    for (const Estimate& each : fit.estimates) {
        if (!each.standard_error || fit.covariances.empty()) {
            continue;
        }
        if (!names.empty()) {
            rows[0].push_back(names.back());
            rows.push_back({each.name});
        }
        for (const std::string& other : names) {
            rows.back().push_back(fmt::format("{:.4f}", fit.correlation(each.name, other)));
        }
        names.push_back(each.name);
    }
    for (std::vector<std::string>& row : rows) {
        row.resize(rows[0].size());
    }
    constexpr std::size_t widest = 8;
    return names.size() > 1 && names.size() <= widest ? align_columns(rows) + '\n' : "";
}

inline std::string measures_of(const FitReport& fit) {
    std::string text;
    const bool plain = std::ranges::all_of(fit.series, [](const FittedSeries& series) {
        return series.likelihood == Likelihood::least_squares ||
               series.likelihood == Likelihood::normal;
    });
    if (plain) {
        return fmt::format("sum of squares: {}\n", six_digits(fit.sum_of_squares));
    }
    for (const FittedSeries& series : fit.series) {
        const bool excess = series.scatter > 1.5 && fit.status != FitStatus::not_converged;
        const char* const remark = excess && series.likelihood == Likelihood::poisson
                                       ? " times Poisson's. The data are overdispersed, so the "
                                         "standard errors are too small; try the negative binomial"
                                   : excess && series.likelihood == Likelihood::binomial
                                       ? " times the binomial's. The data are overdispersed, so "
                                         "the standard errors are too small"
                                       : "";
        if (!std::isnan(series.scatter)) {
            text +=
                fmt::format("scatter{}: {}{}\n", fit.series.size() > 1 ? " of " + series.name : "",
                            six_digits(series.scatter), remark);
        }
    }
    return text;
}

template <class>
std::string fit_text(const FitReport& fit) {
    std::vector<std::vector<std::string>> rows{{"name", "estimate", "standard error"}};
    for (const Estimate& each : fit.estimates) {
        const char* const reason = !each.identifiable                       ? "not identifiable"
                                   : each.at_bound                          ? "at a bound"
                                   : fit.status == FitStatus::not_converged ? "not converged"
                                                                            : "none";
        rows.push_back({each.name, six_digits(each.value),
                        each.standard_error ? six_digits(*each.standard_error) : reason});
    }
    std::size_t all = 0;
    std::size_t missing = 0;
    for (const FittedSeries& series : fit.series) {
        all += series.data.values.size();
        missing += series.data.missing();
    }
    return fmt::format("status: {}\n{}\n{}{}{}negative log-likelihood: {}\nAIC: {}\nobservations: "
                       "{} used, {} missing\nstarts: {} of {} ended here{}",
                       fit.status, align_columns(rows), lines_of(fit.remarks, fit.warnings()),
                       correlation_table(fit), measures_of(fit),
                       six_digits(fit.negative_log_likelihood), six_digits(fit.aic), all - missing,
                       missing, fit.agreeing_starts, fit.starts,
                       fit.exact_gradients ? "" : "\ngradients: partly from differences");
}

template <class>
std::string profile_table(const std::vector<Profile>& profiles) {
    const double level = profiles.empty() ? 0.95 : profiles[0].level;
    std::vector<std::vector<std::string>> rows{
        {"profile", "estimate", fmt::format("{:.6g}% from", 100 * level), "to"}};
    std::string remarks;
    for (const Profile& each : profiles) {
        rows.push_back({each.name, six_digits(each.estimate),
                        each.low ? six_digits(*each.low) : "none",
                        each.high ? six_digits(*each.high) : "none"});
        for (const std::string& remark : each.remarks) {
            remarks += '\n' + remark;
        }
    }
    return align_columns(rows) + remarks;
}

} // namespace odelith::detail
