#pragma once

#include <odelith/calendar/days.hpp>
#include <odelith/calendar/month_names.hpp>

#include <cstddef>
#include <optional>
#include <string_view>

// What a column's name says, in English, Spanish, Portuguese, French, German or Indonesian.
namespace odelith::detail {

/// Whether a word of the name, such as `ini` in data_iniSE, is among some that spaces enclose.
inline bool has_word(std::string_view name, std::string_view words) {
    const auto lower = [](char c) { return c >= 'a' && c <= 'z'; };
    const auto capital = [](char c) { return c >= 'A' && c <= 'Z'; };
    name = name.substr(0, 200);
    for (std::size_t start = 0, i = 0; i <= name.size(); ++i) {
        const char c = i < name.size() ? name[i] : ' ';
        const bool letter = lower(c) || capital(c) || (c & 0x80) != 0;
        if (letter && !(i > start && capital(c) && lower(name[i - 1]))) {
            continue;
        }
        if (i > start && words.find(' ' + fold_case(name.substr(start, i - start)) + ' ') !=
                             std::string_view::npos) {
            return true;
        }
        start = letter ? i : i + 1;
    }
    return false;
}

inline bool names_rate(std::string_view name) {
    return has_word(name, " per por par pro rate tasa taxa taux mean average share percent ");
}

inline bool names_count(std::string_view name) {
    return !names_rate(name) &&
           has_word(name,
                    " cases case count counts deaths total casos muertes óbitos obitos cas décès "
                    "fälle faelle fallzahl anzahl kasus jumlah penderita kematian ");
}

inline bool names_epidemiological_week(std::string_view name) {
    return has_word(
        name, " se ew epi epiweek epiwk eweek mmwr mmwrweek cdc epidemiological epidemiologic "
              "epidemiologica epidemiológica épidémiologique epidemiologique epidemiologi semepi ");
}

/// The shortest unit named, so that year_week is a week.
inline std::optional<TimeUnit> named_unit(std::string_view name) {
    if (names_count(name) || names_rate(name)) {
        return std::nullopt;
    }
    if (has_word(name, " day days dia día dias días jour jours tag tage hari ")) {
        return TimeUnit::day;
    }
    if (has_word(name, " week weeks wk yearweek isoweek weeknum yyyyww epiweek epiwk eweek mmwr "
                       "mmwrweek se ew "
                       "semana semanas semepi semaine semaines woche wochen kw kalenderwoche "
                       "meldewoche minggu pekan ")) {
        return TimeUnit::week;
    }
    if (has_word(
            name,
            " month months yearmonth yyyymm mes mês meses anomes mois monat monate bulan เดือน ")) {
        return TimeUnit::month;
    }
    if (has_word(name, " year years yr epiyear isoyear ano año anio anos años année annee jahr "
                       "jahre meldejahr tahun ปี ")) {
        return TimeUnit::year;
    }
    return std::nullopt;
}

inline bool names_date(std::string_view name) {
    return has_word(name, " date dates datetime dt fecha data datum meldedatum tanggal tgl วันที่ ");
}

inline bool names_time(std::string_view name) {
    return named_unit(name) ||
           (!names_count(name) &&
            has_word(name, " t time date fecha datum tanggal tiempo tempo temps zeit waktu "));
}

inline bool names_start(std::string_view name) {
    return has_word(
        name,
        " start starts starting startdate weekstart begin beginning commencing ini inicio início "
        "début debut beginn anfang wochenbeginn mulai awal ");
}

inline bool names_end(std::string_view name) {
    return has_word(name, " end ends ending fin fim final ende akhir selesai ");
}

inline bool names_running_total(std::string_view name) {
    return has_word(
        name, " cumulative cumulated cum cumul cumulé cumulés acumulado acumulados acumuladas "
              "kumulativ kumuliert kumulierte kumulatif ");
}

} // namespace odelith::detail
