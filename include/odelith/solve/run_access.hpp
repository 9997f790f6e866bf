#pragma once

#include <odelith/core/warning.hpp>

#include <string>

namespace odelith::detail {

/// What the library may do with a `Result` or a `Solution`, and a user may not.
struct RunAccess {
    template <class Result>
    static void warn(Result& result, WarningCode code, const std::string& message) {
        result.warnings_.add(code, "{}", message);
        if constexpr (requires { result.trajectory_.run_; }) {
            result.trajectory_.run_.warnings = result.warnings_;
        }
    }

    template <class Solution>
    static const auto& parameter_changes(const Solution& solution) {
        return solution.run_.parameter_changes;
    }
};

} // namespace odelith::detail
