#pragma once

#include <odelith/core/error.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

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

/// The library names an option as `time_format`, which here is --time-format.
inline std::string with_flags(std::string message) {
    for (const std::string option : {"time_format", "decimal_mark", "delimiter", "max_bytes",
                                     "first_time", "origin", "time", "value"}) {
        if (const std::size_t place = message.find('`' + option + '`');
            place != std::string::npos) {
            std::string flag = "--" + option;
            std::ranges::replace(flag, '_', '-');
            message.replace(
                place, option.size() + 2,
                flag + (option == "time_format" ? " (number, dmy, mdy, ymd or week)" : ""));
        }
    }
    for (const auto& [code, words] :
         {std::pair<std::string_view, std::string_view>{".relative", "--rtol"},
          {", or raise Limits::steps", ""},
          {"; keep fewer with at(times) or final_state, or raise Limits::samples",
           "; take a longer step"},
          {": caputo(problem, order, derivative)", ", which the command line cannot give"},
          {"Use Rodas5 or RadauIIA, or give solve no method",
           "Use rodas5 or radau, or give no --method"},
          {"Add non_negative, or lower the absolute tolerance", "Lower --atol"},
          {"Lower the absolute tolerance, or give neither it nor a method",
           "Lower --atol, or give neither it nor --method"},
          {"DormandPrince853", "dop853"}}) {
        if (const std::size_t place = message.find(code); place != std::string::npos) {
            message.replace(place, code.size(), words);
        }
    }
    return message.substr(0, message.find(". partial() summarises"));
}

} // namespace odelith::detail
