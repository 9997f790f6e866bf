#pragma once

#include <odelith/io/format_fit.hpp>
#include <odelith/posterior/report.hpp>

#include <concepts>
#include <string>
#include <vector>

namespace odelith::detail {

inline std::string posterior_text(const PosteriorReport& posterior) {
    std::vector<std::vector<std::string>> rows{
        {"name", "mean", "deviation", "2.5%", "50%", "97.5%", "R-hat", "bulk ESS", "tail ESS"}};
    for (const Marginal& each : posterior.marginals) {
        rows.push_back({each.name});
        for (const double figure : {each.mean, each.deviation, each.quantile(0.025), each.median(),
                                    each.quantile(0.975)}) {
            rows.back().push_back(fmt::format("{:#.5g}", figure));
        }
        rows.back().insert(rows.back().end(), {fmt::format("{:.3f}", each.r_hat),
                                               fmt::format("{:.0f}", each.bulk_size),
                                               fmt::format("{:.0f}", each.tail_size)});
    }
    return fmt::format("status: {}\n{}\n{}draws: {} in {} chains\ndivergences: {}{}",
                       posterior.ok() ? "passed all checks" : "not reliable", align_columns(rows),
                       lines_of(posterior.remarks, posterior.warnings()), posterior.size(),
                       posterior.chains, posterior.divergences,
                       posterior.exact_gradients ? "" : "\ngradients: partly from differences");
}

} // namespace odelith::detail

// g++ 11 drops the constraint of a specialisation that is declared outside its namespace.
namespace fmt {
template <std::derived_from<odelith::PosteriorReport> Report>
struct formatter<Report, char> : odelith::detail::PlainFormat {
    static auto format(const odelith::PosteriorReport& posterior, fmt::format_context& context) {
        return put(odelith::detail::posterior_text(posterior), context);
    }
};
} // namespace fmt
