#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/warning.hpp>

// Errors and warnings that end with the option which settles them.
namespace odelith::detail {

template <class... Values>
[[noreturn]] void refuse(ErrorCode code, const RemedyText& remedy, const char* cause,
                         const Values&... values) {
    raise(fail(code, cause, values...).with_remedy(remedy));
}

template <class... Values>
Warning doubt(WarningCode code, const RemedyText& remedy, const char* cause,
              const Values&... values) {
    return {
        code, with_remedy(text_of(cause, values...), remedy.text), {remedy.option, remedy.text}};
}

namespace table_remedy {

inline constexpr RemedyText time{"time", "Choose one with the option `time`"};
inline constexpr RemedyText value{"value", "Choose one with the option `value`"};
inline constexpr RemedyText time_parts{"time",
                                       "Set the option `time` to year+week, year+month, "
                                       "year+month+day or start+end, with the table's own names"};
inline constexpr RemedyText time_format{"time_format", "Set the option `time_format`"};
inline constexpr RemedyText date_order{
    "time_format", "Set the option `time_format` to the order of day, month and year"};
inline constexpr RemedyText year_month{
    "time_format",
    "If these are months, set the option `time_format` to year_month; otherwise add the year"};
inline constexpr RemedyText where{"where", "Choose rows with the option `where`"};
inline constexpr RemedyText from{"from", "Change the option `from`"};
inline constexpr RemedyText to{"to", "Change the option `to`"};
inline constexpr RemedyText origin{"origin", "Change the option `origin`"};
inline constexpr RemedyText period{"period", "Set the option `period` to what each row covers"};
inline constexpr RemedyText other_period{"period", "Change the option `period`, or leave it out"};
inline constexpr RemedyText dated{"dated", "Set the option `dated` to start, end or last_day"};
inline constexpr RemedyText weeks{"weeks", "Set the option `weeks` to iso or epidemiological"};
inline constexpr RemedyText time_unit{"time_unit",
                                      "Set the option `time_unit` to what the numbers count"};
inline constexpr RemedyText model_unit{
    "model_unit", "For the model's unit of time, set the option `model_unit` instead"};
inline constexpr RemedyText calendar{"calendar",
                                     "Give the option `calendar` alone, or leave it out"};
inline constexpr RemedyText cumulative{
    "cumulative", "Set the option `cumulative` if, and only if, the values are running totals"};
inline constexpr RemedyText trials{"trials", "Change the option `trials`, or leave it out"};
inline constexpr RemedyText gaps{"gaps", "Set `gaps` to interpolate, hold or zero"};

} // namespace table_remedy

} // namespace odelith::detail
