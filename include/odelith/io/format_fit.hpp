#pragma once

#include <odelith/fit/profile_report.hpp>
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

namespace odelith::detail {

inline std::string six_digits(double value) { return fmt::format("{:#.6g}", value); }

inline std::string lines_of(const std::vector<std::string>& remarks,
                            const std::vector<Warning>& warnings) {
    std::string text;
    for (const std::string& remark : remarks) {
        text += remark + '\n';
    }
    for (const Warning& warning : warnings) {
        text += "warning: " + warning.message + '\n';
    }
    return text;
}

template <class = void>
std::string fit_text(const FitReport& fit);

template <class = void>
std::string profile_table(const std::vector<Profile>& profiles);

} // namespace odelith::detail

template <>
struct fmt::formatter<odelith::Profile, char> : odelith::detail::PlainFormat {
    static auto format(const odelith::Profile& profile, fmt::format_context& context) {
        return put(odelith::detail::profile_table({profile}), context);
    }
};

// g++ 11 drops the constraint of a specialisation that is declared outside its namespace.
namespace fmt {
/// The status, a table of the estimates, and the measures of fit, to six significant digits.
template <std::derived_from<odelith::FitReport> Report>
struct formatter<Report, char> : odelith::detail::PlainFormat {
    static auto format(const odelith::FitReport& fit, fmt::format_context& context) {
        return put(odelith::detail::fit_text(fit), context);
    }
};
} // namespace fmt

#if !defined(ODELITH_COMPILED)
#include <odelith/io/format_fit_impl.hpp>
#endif
