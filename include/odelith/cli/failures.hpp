#pragma once

#include <odelith/core/error.hpp>
#include <odelith/io/plot/labels.hpp>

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

/// Spells the members of `TableFormat` as the flags that set them.
inline std::string with_flags(std::string text) {
    for (const std::string name :
         {"time", "value", "origin", "first_time", "where", "from", "to", "period", "dated",
          "weeks", "time_unit", "model_unit", "cumulative", "trials"}) {
        std::string flag = "--" + name;
        replace_all(flag, "_", "-");
        replace_all(text, "the option `" + name + '`', flag);
        replace_all(text, '`' + name + '`', flag);
    }
    replace_all(text, "last_day", "last-day");
    return text;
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
        {"Gillespie", "Take the method gillespie or tau-leap"},
        {"TauLeap", "For large counts take the method tau-leap; if they grow without bound, give "
                    "an earlier --until"},
        {"initial_derivative", "Give it with --initial-derivative"},
        {"without_initial_jump", "For the continuous variant, add --continuous"},
        {"partial", ""},
        {"calendar", "Give every table the same --origin and --model-unit, or give them once "
                     "before the first --series"},
        {"trials", "Name their column with --trials"},
        {"time_format", "Set --time-format (number, dmy, mdy, ymd, week, month or spreadsheet)"},
        {"decimal_mark", "Set --decimal-mark to . or to ,"},
        {"max_bytes", "Keep fewer rows or columns, or raise --max-bytes"}};
    const auto found = remedies.find(remedy.option);
    return with_flags(with_remedy(cause, found != remedies.end() ? found->second : remedy.text));
}

} // namespace odelith::detail
