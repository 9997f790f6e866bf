#pragma once

#include <odelith/calendar/days.hpp>
#include <odelith/calendar/month_names.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

// Dates in lower case, as days since 1970.
namespace odelith::detail {

enum class DateOrder : std::uint8_t { day_month_year, month_day_year, year_month_day };

struct DatePart {
    int value = 0;
    std::size_t digits = 0; ///< 0 for the name of a month.
};

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline bool all_digits(std::string_view text) { return std::ranges::all_of(text, is_digit); }

/// Takes one to `most` digits off the front.
inline std::optional<DatePart> take_figure(std::string_view& text, std::size_t most) {
    DatePart part;
    for (; part.digits < most && !text.empty() && is_digit(text[0]);
         ++part.digits, text.remove_prefix(1)) {
        part.value = (10 * part.value) + (text[0] - '0');
    }
    return part.digits > 0 ? std::optional(part) : std::nullopt;
}

inline bool take_prefix(std::string_view& text, std::string_view prefix) {
    const bool found = text.starts_with(prefix);
    text.remove_prefix(found ? prefix.size() : 0);
    return found;
}

inline void skip_separators(std::string_view& text) {
    text.remove_prefix(std::min(text.find_first_not_of("-/., "), text.size()));
    static_cast<void>(take_prefix(text, "de ") || take_prefix(text, "พ.ศ. "));
}

inline std::optional<DatePart> take_month(std::string_view& text) {
    const auto name = take_month_name(text);
    return name ? DatePart{.value = *name} : take_figure(text, 2);
}

/// What follows a date, as a share of a day: nothing, or a time such as 13:30, 1:30:00 pm or
/// T13:30:00+02:00.
inline std::optional<double> parse_time_of_day(std::string_view text) {
    if (text.empty()) {
        return 0;
    }
    const bool apart = take_prefix(text, "t") || take_prefix(text, " ") || take_prefix(text, ", ");
    const auto figure = [&] { return take_figure(text, 2).value_or(DatePart{.value = 99}).value; };
    const int hour = figure();
    const int minute = take_prefix(text, ":") ? figure() : 99;
    const int second = take_prefix(text, ":") ? figure() : 0;
    if (!apart || hour > 24 || minute > 59 || second > 60) {
        return std::nullopt;
    }
    double seconds = (3600 * hour) + (60 * minute) + second;
    const bool fraction = take_prefix(text, ".");
    for (double place = 0.1; fraction && !text.empty() && is_digit(text[0]);
         place /= 10, text.remove_prefix(1)) {
        seconds += place * (text[0] - '0');
    }
    take_prefix(text, " ");
    if (text == "am" || text == "pm") {
        seconds += 43200 * ((text == "pm" ? 1 : 0) - (hour == 12 ? 1 : 0));
        return hour <= 12 ? std::optional(seconds / 86400) : std::nullopt;
    }
    if (const int sign = take_prefix(text, "+") ? 1 : take_prefix(text, "-") ? -1 : 0; sign != 0) {
        const int hours = take_figure(text, 2).value_or(DatePart{}).value;
        take_prefix(text, ":");
        seconds -= sign * ((3600 * hours) + (60 * take_figure(text, 2).value_or(DatePart{}).value));
    }
    return text.empty() || text == "z" || text == "utc" ? std::optional(seconds / 86400)
                                                        : std::nullopt;
}

inline bool is_buddhist_year(int year) { return year >= 2400 && year < 2700; }

/// Two digits stand for 1969 to 2068, as in POSIX, but next to a Thai month for a Buddhist year.
inline int full_year(const DatePart& year, bool thai = false) {
    const int century = thai ? 2500 : year.value < 69 ? 2000 : 1900;
    const int full = year.value + (year.digits == 2 ? century : 0);
    return is_buddhist_year(full) ? full - 543 : full;
}

inline bool starts_with_year(std::string_view text) {
    return text.size() > 4 && all_digits(text.substr(0, 4)) && !is_digit(text[4]);
}

/// Three parts in that order, with the month as a number or a name, or else YYYYMMDD.
inline std::optional<double> parse_date(std::string_view text, DateOrder order) {
    const bool compact = text.size() == 8 && all_digits(text);
    const std::size_t year_at = order == DateOrder::year_month_day ? 0 : 2;
    const std::size_t month_at = order == DateOrder::month_day_year ? 0 : 1;
    const bool may_be_named = year_at == 2 || starts_with_year(text); // 01-Jan-24 starts with a day
    bool thai = false;
    std::array<DatePart, 3> parts{};
    for (std::size_t k = 0; k < 3; ++k) {
        if (k > 0) {
            skip_separators(text);
        }
        thai = thai || is_thai(text);
        const auto part = k == month_at && may_be_named ? take_month(text)
                                                        : take_figure(text, k == year_at ? 4 : 2);
        if (!part || (k == year_at && part->digits % 2 != 0) ||
            (!compact && !text.empty() && is_digit(text[0]))) {
            return std::nullopt;
        }
        parts[k] = *part;
    }
    const auto day = day_of(full_year(parts[year_at], thai), parts[month_at].value,
                            parts[3 - year_at - month_at].value);
    const auto time = parse_time_of_day(text);
    return day && time ? std::optional(*day + *time) : std::nullopt;
}

} // namespace odelith::detail
