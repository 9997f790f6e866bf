#include "support/agency_tables.hpp"
#include "support/checks.hpp"
#include "support/table_checks.hpp"

#include <odelith/io/table/read_observations.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

namespace ode = odelith;
namespace tables = support::tables;
using ode::Calendar;
using ode::Dated;
using ode::Observations;
using ode::parse_observations;
using ode::TableFormat;
using ode::TimeFormat;
using ode::TimeUnit;
using ode::WarningCode;
using ode::Weeks;
using Numbers = std::vector<double>;
using support::check_asks;
using support::check_words;
using support::Words;

namespace {

/// A number if there is no calendar.
std::string date_of(const Observations& data, double t) {
    return data.calendar ? data.calendar->date(t) : fmt::format("{:g}", t);
}

/// Such as "2020-01-01/2020-02-01 ...".
std::string periods_of(const Observations& data) {
    std::string text;
    for (const ode::Period& period : data.periods) {
        text += (text.empty() ? "" : " ") + date_of(data, period.start) + '/' +
                date_of(data, period.end);
    }
    return text;
}

std::string periods_of(std::string_view text, const TableFormat& format = {}) {
    return periods_of(parse_observations(text, format));
}

/// With -1 for a missing one.
Numbers values_of(const Observations& data) {
    Numbers values = data.values;
    std::ranges::replace_if(values, [](double value) { return std::isnan(value); }, -1);
    return values;
}

Observations read_quietly(std::string_view text, const TableFormat& format = {}) {
    Observations data = parse_observations(text, format);
    INFO(text << (data.warnings().empty() ? "" : data.warnings()[0].message));
    CHECK(data.warnings().empty());
    return data;
}

void check_warns(std::string_view text, const TableFormat& format, WarningCode code,
                 std::string_view option, Words words = {}) {
    INFO(text);
    const auto warnings = parse_observations(text, format).warnings();
    REQUIRE(warnings.size() == 1);
    CHECK((warnings[0].code == code && warnings[0].remedy.option == option));
    CHECK(warnings[0].message.ends_with(warnings[0].remedy.text));
    check_words(warnings[0].message, words);
}

} // namespace

TEST_CASE("A calendar turns dates into times and back") {
    const Calendar days("2020-01-01");
    CHECK((days.time("2020-03-01") == 60 && days.time("2019-12-31T18:00") == -0.25));
    CHECK((days.date(4) == "2020-01-05" && days.date(4.5) == "2020-01-05T12:00:00"));
    CHECK((days.date(-1e-9) == "2020-01-01" && days.date(1e300) == "inf"));
    CHECK(days.date(support::nan) == "nan");
    const Calendar weeks("2020-01-01", TimeUnit::week);
    CHECK((weeks.time("2020-01-15") == 2 && weeks.time_name() == "weeks since 2020-01-01"));
    CHECK(Calendar("2020-01-01", TimeUnit::year).time("2024-01-01") == 4);
    for (const char* date : {"01/02/2020", "2021-02-29", "2020-03", "", "2563-01-01"}) {
        support::check_throws([&] { return days.time(date); }, ode::ErrorCode::invalid_time,
                              {date});
    }
    const Calendar unix_days("1970-01-01");
    CHECK(ode::detail::add_months(unix_days.time("2020-01-31"), 1) == unix_days.time("2020-02-29"));
}

TEST_CASE("Weeks are ISO or epidemiological") {
    // MMWR week 53 of 2014 ended on Saturday 3 January 2015.
    for (const char* text : {tables::yearweek_53_silent, tables::epiweek53,
                             "t;y\n2014W52;1\n2014W53;1\n2015W1;1\n2015W2;1\n",
                             "Semana;y\n52/2014;1\n53/2014;1\n01/2015;1\n02/2015;1\n"}) {
        const auto data = read_quietly(text);
        CHECK(data.times == Numbers{7, 14, 21, 28});
        CHECK(date_of(data, data.periods[1].end) == "2015-01-04");
    }
    CHECK(parse_observations(tables::epiweek_2015_16).times == Numbers{7, 14, 21, 28});
    check_warns(tables::epiweek_2015_16, {}, WarningCode::assumed_reading, "weeks",
                {"epidemiological"});
    CHECK(read_quietly(tables::epiweek_2015_16, {.weeks = Weeks::iso}).times ==
          Numbers{7, 14, 28, 35});
    check_warns("KW,y\n2015-52,1\n2016-01,2\n", {}, WarningCode::assumed_reading, "weeks", {"ISO"});
    check_warns("epi_week,y\n2015-W53,1\n", {}, WarningCode::assumed_reading, "weeks", {"ISO"});
    check_asks(tables::epiweek53, {.weeks = Weeks::iso}, "weeks", {"line 3"});
    check_asks("t,y\n201452,1\n201453,2\n", {}, "time_format", {"ambiguous"});
    check_asks("t,y\n2019-12,1\n2019-13,2\n", {}, "time_format", {"weeks"});

    const auto sundays = read_quietly("t,y\n2020-W02,1\n", {.origin = "2020-01-01"});
    CHECK((sundays.times == Numbers{11} && periods_of(sundays) == "2020-01-06/2020-01-13"));
    CHECK(read_quietly("t,y\n2020-W02,1\n", {.origin = "2020-W01"}).times == Numbers{7});
    CHECK(read_quietly("t,y\n2020-W02,1\n", {.calendar = Calendar("2020-01-01")}).times ==
          Numbers{12});
}

TEST_CASE("Months have their own lengths, however they are written") {
    for (const char* text :
         {tables::month_iso, tables::month_excel, tables::month_bulan, tables::month_number,
          "t;y\n11/2019;5\n12/2019;8\n1/2020;13\n", "Monat;y\n11.2019;5\n12.2019;8\n01.2020;13\n",
          "t;y\nnov.-19;5\nDÉC.-19;8\njanv.-20;13\n", "t,y\n19-Nov,5\n19-Dec,8\n20-Jan,13\n",
          "t,y\nnoviembre de 2019,5\ndiciembre de 2019,8\nenero de 2020,13\n",
          "t,y\nพ.ย. 62,5\nธ.ค. 62,8\nมกราคม 2563,13\n", "t,y\n2019M11,5\n2019M12,8\n2020M01,13\n",
          "mês,ano,casos\n11,2019.0,5\n12,2019.0,8\n1,2020.0,13\n",
          "place,Nov 2019,Dec 2019,Jan 2020\nA,5,8,13\n"}) {
        INFO(text);
        const auto data = read_quietly(text);
        CHECK(periods_of(data).starts_with(
            "2019-11-01/2019-12-01 2019-12-01/2020-01-01 2020-01-01/2020-02-01"));
        CHECK((data.times[0] == 30 && data.times[2] == 92 && data.values[2] == 13));
    }
    check_asks("t,y\nNov-19,1\nNov-26,2\nDec-03,3\n", {}, "time_format", {"year or a day"});
    check_asks("t,y\nJan-15,1\nFeb-15,2\n", {}, "time_format");
    check_asks(tables::month_iso, {.period = TimeUnit::week}, "period");
    check_asks("month,y\n2019-12,1\n2019-13,2\n", {}, "", {"line 3"});
    CHECK(read_quietly("month,y\nNov-19,1\nDec-19\nJan-20,3\n").missing() == 1);
}

TEST_CASE("The time may be in several columns") {
    for (const char* time : {"", "year+week", "Week + Year"}) {
        const auto data = read_quietly(tables::year_and_week, {.time = time});
        CHECK((data.times == Numbers{7, 14, 21, 28} && data.values == Numbers{5, 8, 13, 21}));
    }
    CHECK(periods_of(tables::year_and_week, {.where = {{"year", "2020"}}}) ==
          "2019-12-30/2020-01-06 2020-01-06/2020-01-13");
    check_asks(tables::year_and_week, {.time = "week", .value = "cases"}, "time", {"year+week"});
    check_asks("a,b,y\n2020,1,5\n2020,2,6\n", {.time = "a+b"}, "period", {"weeks or months"});
    CHECK(periods_of("a,b,y\n2020,2,6\n", {.time = "a+b", .period = TimeUnit::month}) ==
          "2020-02-01/2020-03-01");
    CHECK(periods_of("a,b,y\n2020,13,6\n", {.time = "a+b"}) == "2020-03-23/2020-03-30");
    CHECK(read_quietly("day,month,year,y\n28,2,2020,1\n1,3,2020,2\n").times == Numbers{2, 4});
    CHECK(read_quietly("a+b,a,b\n1,2,3\n", {.time = "a+b", .value = "b"}).times == Numbers{1});

    const TableFormat spans{.time = "a+b"};
    for (const char* text :
         {"a,b,y\n2020-01-01,2020-01-31,1\n2020-02-01,2020-02-07,2\n",
          "a,b,y\n2020-01-01,2020-02-01,1\n2020-02-01,2020-02-08,2\n",
          "a;b;y\n01.01.2020 00:00;31.01.2020 23:59;1\n01.02.2020 00:00;07.02.2020 23:59;2\n"}) {
        CHECK(periods_of(read_quietly(text, spans)) ==
              "2020-01-01/2020-02-01 2020-02-01/2020-02-08");
        check_asks(text, {.time = "a+b", .period = TimeUnit::week}, "period", {"31 days"});
    }
    CHECK(periods_of("a,b,y\n0,7,1\n7,14,2\n", spans) == "0/7 7/14");
    check_asks("a,b,y\n2020-01-09,2020-01-02,1\n", spans, "time", {"line 2"});
    check_warns("a,b,y\n2017-12-31,2018-01-06,1\n2018-01-01,2018-01-31,2\n", spans,
                WarningCode::unclear_period, "where", {"lines 2 and 3", "6 days"});
}

TEST_CASE("Numbers count a unit of time") {
    check_warns(tables::week_numbers, {}, WarningCode::assumed_reading, "time_unit", {"week"});
    CHECK(periods_of(read_quietly(tables::week_numbers, {.time_unit = TimeUnit::week})) ==
          "0/7 7/14 14/21 21/28 28/35");
    CHECK(read_quietly(tables::week_numbers, {.model_unit = TimeUnit::week}).times ==
          Numbers{1, 2, 3, 4, 5});
    CHECK(read_quietly(tables::week_numbers, {.from = "2", .to = "4", .time_unit = TimeUnit::week})
              .times == Numbers{14, 21, 28});
    check_asks(tables::week_numbers, {.period = TimeUnit::week}, "time_unit", {"overlap"});
    check_asks(tables::gap, {.time_unit = TimeUnit::week}, "model_unit");
    check_warns("week,y\n52,1\n1,2\n", {.time_unit = TimeUnit::week}, WarningCode::assumed_reading,
                "time");
    CHECK(read_quietly(tables::gap, {.model_unit = TimeUnit::week}).times ==
          Numbers{1, 2, 3, 9, 10});
    const auto years =
        read_quietly(tables::dot_thousands, {.decimal_mark = ',', .time_unit = TimeUnit::year});
    CHECK((years.times == Numbers{366, 731, 1096, 1461} &&
           years.values == Numbers{987, 1204, 12350, 856}));
}

TEST_CASE("A start date and an end date are found by their names") {
    const std::string_view text =
        "place,date_end,Start date,Year,cases\n"
        "A,2020-01-31,2020-01-01,2020,5\nA,2020-02-08,2020-02-02,2020,7\n";
    CHECK(periods_of(text, {.value = "cases"}) == "2020-01-01/2020-02-01 2020-02-02/2020-02-09");
    check_asks(text, {}, "value");
    check_asks("start_date,end_date,report_end_date,y\n2020-01-01,2020-01-07,2020-01-09,1\n",
               {.value = "y"}, "time");
}

TEST_CASE("Plain dates on a given calendar are doubted until their place is stated") {
    const std::string weekly = "date,y\n2025-01-13,1\n2025-01-20,2\n2025-01-27,3\n";
    const ode::Calendar calendar("2025-01-06");
    check_warns(weekly, {.calendar = calendar}, WarningCode::unclear_period, "dated");
    check_warns(weekly, {.origin = "2025-01-06"}, WarningCode::unclear_period, "dated");
    CHECK(read_quietly(weekly, {}).times == Numbers{7, 14, 21});
    TableFormat format{.calendar = calendar};
    format.dated = Dated::start;
    CHECK(read_quietly(weekly, format).times == Numbers{14, 21, 28});
    format.dated = Dated::end;
    CHECK(read_quietly(weekly, format).times == Numbers{7, 14, 21});
}

TEST_CASE("A date may start its period or end it") {
    const std::string months =
        "2020-01-01/2020-02-01 2020-02-01/2020-03-01 2020-03-01/2020-04-01 2020-04-01/2020-05-01";
    check_warns(tables::month_first, {}, WarningCode::unclear_period, "dated");
    check_asks(tables::month_first, {.period = TimeUnit::month}, "dated");
    CHECK(periods_of(read_quietly(tables::month_first, {.dated = Dated::start})) == months);
    CHECK(periods_of(tables::month_first, {.period = TimeUnit::month, .dated = Dated::start}) ==
          months);
    CHECK(periods_of(tables::month_first, {.dated = Dated::end})
              .starts_with("2019-12-01/2020-01-01"));
    CHECK(periods_of("t,y\n2020-01-31,1\n2020-02-29,1\n2020-03-31,1\n2020-04-30,1\n",
                     {.period = TimeUnit::month}) == months);
    CHECK(periods_of("t,y\n2020-01-11,1\n", {.period = TimeUnit::week, .dated = Dated::last_day}) ==
          "2020-01-05/2020-01-12");

    check_warns(tables::one_long_week, {}, WarningCode::unclear_period, "dated", {"week_start"});
    for (const TableFormat& format :
         {TableFormat{.dated = Dated::start},
          TableFormat{.period = TimeUnit::week, .dated = Dated::start}}) {
        const auto data = read_quietly(tables::one_long_week, format);
        CHECK((periods_of(data).ends_with(
                   "2020-12-24/2021-01-01 2021-01-01/2021-01-08 2021-01-08/2021-01-15") &&
               data.values == Numbers{14, 21, 35, 42, 56}));
    }
    check_asks("t,y\n0,1\n5,1\n10,1\n15,1\n",
               {.period = TimeUnit::week, .time_unit = TimeUnit::day}, "period", {"overlap"});
}

TEST_CASE("An absent period is missing, once the period is stated") {
    CHECK(read_quietly(tables::gap).periods.empty());
    const auto data = read_quietly(tables::gap, {.period = TimeUnit::week});
    CHECK(data.times == Numbers{7, 14, 21, 28, 35, 42, 49, 56, 63, 70});
    CHECK(values_of(data) == Numbers{10, 10, 10, -1, -1, -1, -1, -1, 10, 10});
    CHECK(data.periods[8] == ode::Period{56, 63});
    CHECK(periods_of("t,y\n2020-01,1\n2020-03,1\n") ==
          "2020-01-01/2020-02-01 2020-03-01/2020-04-01");
    CHECK(read_quietly("t,y\n2020-01,1\n2020-04,1\n", {.period = TimeUnit::month}).times ==
          Numbers{31, 60, 91, 121});
    check_asks("t,y\n1,1\n1e9,1\n", {.period = TimeUnit::day}, "period", {"absent"});
}

TEST_CASE("Tables share a calendar") {
    const auto cases = read_quietly(tables::gap);
    const auto rain =
        ode::parse_observations(tables::rain_other_origin, {.calendar = cases.calendar});
    CHECK((rain.times.back() == cases.times[0] && rain.time_name == "days since 2019-12-29"));
    CHECK(read_quietly(tables::rain_other_origin).calendar != cases.calendar);
    const auto numbers =
        read_quietly("t,y\n3,1\n9,2\n", {.to = "2020-01-01", .calendar = cases.calendar});
    CHECK((numbers.times == Numbers{3} && numbers.calendar == cases.calendar));
    check_asks(tables::gap, {.origin = "2020-01-01", .calendar = cases.calendar}, "calendar");

    CHECK(read_quietly(tables::buddhist2).times == Numbers{7, 14, 21});
    CHECK(date_of(read_quietly(tables::excel_serial), 7) == "2020-01-05");
    CHECK(read_quietly("t;y\n43835,5;1\n", {.origin = "2020-01-01"}).times == Numbers{4.5});
    CHECK(read_quietly("t,y\n43835,1\n").times == Numbers{43835});
    CHECK(date_of(read_quietly("t,y\n43835,1\n", {.time_format = TimeFormat::spreadsheet}), 1) ==
          "2020-01-05");
    CHECK(read_quietly("t;y\n28. Februar 2020;1\n1. März 2020;2\n").times == Numbers{2, 4});
}

TEST_CASE("Rows are chosen by a column and by a window") {
    CHECK(read_quietly(tables::stacked_places, {.where = {{"City", " a "}}}).values ==
          Numbers{10, 20, 30});
    check_warns(tables::stacked_places, {.time = "date", .value = "cases"},
                WarningCode::repeated_times, "where", {"\"city\""});
    check_asks(tables::stacked_places, {.where = {{"city", "C"}}}, "where", {R"("A", "B")"});
    CHECK(read_quietly("id,sex,t,y\n07,f,1,5\n7.0,m,1,6\n8,m,,7\n",
                       {.where = {{"id", "7"}, {"sex", "M"}}})
              .values == Numbers{6});
    CHECK(read_quietly("t,y,z\n1,5,0.1\n1,6,0.2\n", {.time = "t", .value = "y"}).times.size() == 2);

    const auto window = read_quietly(tables::gap, {.from = "2020-01-12", .to = "2020-01-19"});
    CHECK((window.times == Numbers{7, 14} && date_of(window, 7) == "2020-01-12"));
    CHECK(read_quietly(tables::month_iso, {.from = "2019-11-02", .to = "2020-01-31"}).values ==
          Numbers{8, 13});
    CHECK(read_quietly(tables::month_iso, {.from = "2019-12", .to = "2019"}).values == Numbers{8});
    CHECK(ode::parse_observations(tables::gap, {.origin = "2020-01-05", .from = "7", .to = "14"})
              .times == Numbers{7, 14});
    check_asks(tables::gap, {.from = "2021-01-01"}, "from");
    check_asks(tables::gap, {.to = "14"}, "to");
}

TEST_CASE("Wide tables, indexes and reversed columns are understood") {
    for (const TableFormat& format :
         {TableFormat{.value = "aland"}, TableFormat{.where = {{"Country", "Aland"}}}}) {
        const auto data = read_quietly(tables::wide, format);
        CHECK((data.values == Numbers{0, 2, 5} && date_of(data, 1) == "2020-01-22"));
    }
    check_asks(tables::wide, {}, "where", {"Country", "Bland"});
    check_asks(tables::wide, {.value = "Cland"}, "value", {"Aland"});
    CHECK(read_quietly("Source;us\n\n;2016;2017;Total\nA;1,5;-;9\n",
                       {.time_unit = TimeUnit::year, .dash_is_zero = true})
              .values == Numbers{1.5, 0});

    CHECK(read_quietly(tables::pandas_index).times == Numbers{7, 14, 21});
    CHECK(read_quietly(tables::pandas_index, {.value = "cases"}).values == Numbers{3, 8, 5});
    CHECK(read_quietly(tables::r_rownames).times == Numbers{1, 2, 3});
    CHECK(read_quietly(tables::r_write_table).values == Numbers{3, 8});
    CHECK(read_quietly(",t,y\n0,5,1\n1,6,2\n").times == Numbers{5, 6});
    CHECK(read_quietly(",a,b\n2020-01-05,5,1\n", {.value = "b"}).calendar.has_value());
    check_asks("t,y\n1,1,090\n2,1,200\n", {}, "", {"line 2", "cells"});
    CHECK(parse_observations(tables::reversed).times == Numbers{1, 2, 3});
    CHECK(read_quietly("y,when\n5,2020-01-05\n").values == Numbers{5});
    check_warns("dose,time\n1,5\n2,3\n", {}, WarningCode::assumed_reading, "time");
}

TEST_CASE("Values may be grouped, dashes, trials or running totals") {
    check_asks(tables::dot_thousands, {}, "decimal_mark", {"line 3", "1.204 or 1204"});
    check_warns("t,y\n1,987\n2,1.204\n", {}, WarningCode::assumed_reading, "decimal_mark");
    CHECK(read_quietly("t,y\n1,2\n2,1.204\n3,2.125\n").values[1] == 1.204);
    CHECK(read_quietly("t,cases\n1,0.5\n2,1.204\n").values[1] == 1.204);
    CHECK(values_of(parse_observations(tables::dash_zero2)) == Numbers{4, -1, 2});
    CHECK(parse_observations(tables::dash_zero2, {.dash_is_zero = true}).values ==
          Numbers{4, 0, 2});
    CHECK(read_quietly("t,n,y\n2,50,9\n1,40,3\n", {.trials = "n"}).trials == Numbers{40, 50});

    CHECK(read_quietly(tables::wide, {.value = "Aland", .cumulative = true}).values ==
          Numbers{0, 2, 3});
    const char* totals = "t,cum_cases\n1,4\n2,6\n3,\n4,11\n5,9\n6,12\n";
    check_warns(totals, {}, WarningCode::unclear_period, "cumulative");
    check_warns(totals, {.cumulative = true}, WarningCode::assumed_reading, "cumulative",
                {"line 6"});
    const auto data = parse_observations(totals, {.cumulative = true});
    CHECK(
        (values_of(data) == Numbers{-1, 2, -1, 5, -1, 3} && data.periods[3] == ode::Period{2, 4}));
    CHECK(parse_observations(totals, {.from = "5", .cumulative = true}).values == Numbers{3});
    check_asks(tables::stacked_places, {.time = "date", .value = "cases", .cumulative = true},
               "where", {"city"});
}

TEST_CASE("A bound that may be a week or a month gives a warning") {
    for (const char* text : {"week,y\n2020-W02,1\n2020-W03,2\n2020-W11,3\n",
                             "year,week,y\n2020,2,1\n2020,3,2\n2020,11,3\n"}) {
        check_warns(text, {.from = "2020-03"}, WarningCode::assumed_reading, "from", {"Mar 2020"});
        CHECK(read_quietly(text, {.from = "Mar 2020"}).values == Numbers{3});
        CHECK(read_quietly(text, {.from = "2020-W03"}).values == Numbers{2, 3});
    }
}

TEST_CASE("A first row with a month's name and no value is not the header") {
    const auto data =
        parse_observations("month,cases\nJan 2020,-\nFeb 2020,5\n", {.dash_is_zero = true});
    CHECK((data.values == Numbers{0, 5} && data.times == Numbers{31, 60}));
    CHECK(parse_observations("month,cases\nJan 2020,NA\nFeb 2020,5\n").missing() == 1);
}
