#pragma once

#include <odelith/core/error.hpp>

#include <cstdint>
#include <map>
#include <string>

// The library's errors, in the terms of a command line.
namespace odelith::detail {

enum class ExitCode : std::uint8_t {
    success,
    computation_failed,
    bad_input,
    file_trouble,
    doubtful_fit
};

inline ExitCode exit_code_of(ErrorCode code) {
    switch (code) {
    case ErrorCode::invalid_input:
    case ErrorCode::invalid_time:
    case ErrorCode::unknown_name:
    case ErrorCode::unsupported:
        return ExitCode::bad_input;
    case ErrorCode::io:
    case ErrorCode::no_gnuplot:
        return ExitCode::file_trouble;
    default:
        return ExitCode::computation_failed;
    }
}

/// The message of an error or a warning, with a remedy that a command line can follow.
inline std::string for_command_line(const std::string& cause, const Remedy& remedy) {
    static const std::map<std::string, std::string> remedies{
        {"Step", "Take a longer step"},
        {"Limits::steps", "Loosen --rtol, or take a method of higher order; if rhs jumps back and "
                          "forth there, smooth it"},
        {"Limits::samples", "Take a longer step"},
        {"Limits::matrix_rows", "Only explicit methods take a model of this size"},
        {"Tolerance::relative", "Set --rtol higher"},
        {"Tolerance::absolute", "Lower --atol, or give neither it nor --method"},
        {"non_negative", "Lower --atol"},
        {"Rodas5", "Use rodas5 or radau, or give no --method"},
        {"DormandPrince853", "The method dop853 has no such limit"},
        {"initial_derivative", "The command line cannot give one"},
        {"partial", ""},
        {"time", "Choose one with --time"},
        {"value", "Choose one with --value"},
        {"time_format", "Set --time-format (number, dmy, mdy, ymd or week)"},
        {"decimal_mark", "Set --decimal-mark to . or to ,"},
        {"max_bytes", "Keep fewer rows or columns, or raise --max-bytes"}};
    const auto found = remedies.find(remedy.option);
    return with_remedy(cause, found != remedies.end() ? found->second : remedy.text);
}

} // namespace odelith::detail
