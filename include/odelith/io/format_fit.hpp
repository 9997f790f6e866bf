#pragma once

#include <odelith/fit/report.hpp>
#include <odelith/io/format.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <string>
#include <vector>

template <>
struct fmt::formatter<odelith::FitStatus, char> : odelith::detail::PlainFormat {
    static auto format(odelith::FitStatus status, fmt::format_context& context) {
        return put(std::array{"converged", "at a bound", "not identifiable",
                              "not converged"}[static_cast<std::size_t>(status)],
                   context);
    }
};

// g++ 11 drops the constraint of a specialisation that is declared outside its namespace.
namespace fmt {
/// The status, a table of the estimates, and the measures of fit, to six significant digits.
template <std::derived_from<odelith::FitReport> Report>
struct formatter<Report, char> : odelith::detail::PlainFormat {
    static auto format(const odelith::FitReport& fit, fmt::format_context& context) {
        const auto digits = [](double value) { return fmt::format("{:#.6g}", value); };
        std::vector<std::vector<std::string>> rows{{"name", "estimate", "standard error"}};
        for (const odelith::Estimate& each : fit.estimates) {
            const char* const reason = !each.identifiable ? "not identifiable"
                                       : each.at_bound    ? "at a bound"
                                                          : "not converged";
            rows.push_back({each.name, digits(each.value),
                            each.standard_error ? digits(*each.standard_error) : reason});
        }
        std::string text =
            fmt::format("status: {}\n{}\n", fit.status, odelith::detail::align_columns(rows));
        for (const std::string& remark : fit.remarks) {
            text += remark + '\n';
        }
        if (fit.likelihood == odelith::Likelihood::least_squares) {
            text += fmt::format("sum of squares: {}\n", digits(fit.sum_of_squares));
        } else {
            const bool excess = fit.scatter > 1.5 &&
                                fit.status != odelith::FitStatus::not_converged &&
                                fit.likelihood == odelith::Likelihood::poisson;
            text += fmt::format("scatter: {}{}\n", digits(fit.scatter),
                                excess ? " times Poisson's. The data are overdispersed, so the "
                                         "standard errors are too "
                                         "small; try the negative binomial"
                                       : "");
        }
        return put(
            text + fmt::format("negative log-likelihood: {}\nAIC: {}\nobservations: {} used, {} "
                               "missing\nstarts: {} of {} ended here{}",
                               digits(fit.negative_log_likelihood), digits(fit.aic),
                               fit.data.values.size() - fit.data.missing(), fit.data.missing(),
                               fit.agreeing_starts, fit.starts,
                               fit.exact_gradients ? "" : "\ngradients: partly from differences"),
            context);
    }
};
} // namespace fmt
