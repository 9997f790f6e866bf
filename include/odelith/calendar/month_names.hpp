#pragma once

#include <odelith/core/names.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace odelith::detail {

/// Lower case for the accented letters of Latin-1 too.
inline std::string fold_case(std::string_view text) {
    std::string lower = lower_case(text);
    for (std::size_t i = 0; i + 1 < lower.size(); ++i) {
        const bool capital = lower[i] == '\xc3' && (lower[i + 1] & 0xe0) == 0x80;
        lower[i + 1] = capital ? static_cast<char>(lower[i + 1] | 0x20) : lower[i + 1];
    }
    return lower;
}

inline bool is_thai(std::string_view text) {
    return text.starts_with("\xe0\xb8") || text.starts_with("\xe0\xb9");
}

inline std::optional<int> take_thai_month(std::string_view& text) {
    static constexpr std::array<std::string_view, 24> names{
        "มกราคม", "กุมภาพันธ์", "มีนาคม",    "เมษายน", "พฤษภาคม", "มิถุนายน", "กรกฎาคม", "สิงหาคม",
        "กันยายน", "ตุลาคม",   "พฤศจิกายน", "ธันวาคม", "ม.ค",     "ก.พ",    "มี.ค",     "เม.ย",
        "พ.ค",    "มิ.ย",     "ก.ค",      "ส.ค",    "ก.ย",     "ต.ค",    "พ.ย",     "ธ.ค"};
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (text.starts_with(names[i])) {
            text.remove_prefix(names[i].size());
            return static_cast<int>(i % 12) + 1;
        }
    }
    return std::nullopt;
}

/// Takes a month's name in lower case off the front, or three or more letters that start only one
/// month's: in English, Spanish, Portuguese, French, German, Indonesian or Thai.
inline std::optional<int> take_month_name(std::string_view& text) {
    static constexpr std::array<std::string_view, 12> names{
        " january enero janeiro janvier januari jänner",
        " february febrero fevereiro février fevrier februari pebruari",
        " march marzo março marco mars märz maerz mrz maret",
        " april abril avril",
        " mayo maio mei",
        " june junio junho juin",
        " july julio julho juillet",
        " august agosto août aout agustus agt ags",
        " september septiembre setiembre setembro septembre",
        " october octubre outubro octobre oktober",
        " november noviembre novembro novembre nopember",
        " december diciembre dezembro décembre decembre dezember desember"};
    if (is_thai(text)) {
        return take_thai_month(text);
    }
    const auto end =
        std::ranges::find_if(text, [](char c) { return (c < 'a' || c > 'z') && (c & 0x80) == 0; });
    const std::string word = ' ' + std::string(text.begin(), end);
    const auto holds = [&](std::string_view month) {
        return month.find(word) != std::string_view::npos;
    };
    if (word.size() < 4 || std::ranges::count_if(names, holds) != 1) {
        return std::nullopt;
    }
    text.remove_prefix(word.size() - 1);
    return static_cast<int>(std::ranges::find_if(names, holds) - names.begin()) + 1;
}

} // namespace odelith::detail
