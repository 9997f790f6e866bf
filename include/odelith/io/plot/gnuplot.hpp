#pragma once

#include <odelith/core/error.hpp>
#include <odelith/platform/process.hpp>

#include <string>
#include <string_view>
#include <utility>

namespace odelith::detail {

/// Runs the `gnuplot` on the path, with none of the user's settings.
inline Failure run_gnuplot(std::string_view script, std::string& picture) {
    ProcessResult run = run_process("gnuplot", "--default-settings", script);
    if (run.file_error) {
        return fail(ErrorCode::io, "cannot write a temporary file: {}", run.file_error.message());
    }
    if (run.start_error) {
        return fail(ErrorCode::no_gnuplot,
                    "gnuplot cannot be run ({}); install it, on Debian as gnuplot-nox",
                    run.start_error.message());
    }
    if (!run.succeeded || run.output.empty()) {
        return fail(ErrorCode::io, "gnuplot failed: {}", run.errors.substr(0, 2000));
    }
    picture = std::move(run.output);
    return {};
}

} // namespace odelith::detail
