#include "support/checks.hpp"

#include <odelith/io/table/read_observations.hpp>

#include <cmath>
#include <fstream>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::parse_observations;
using ode::TableFormat;
using ode::TimeFormat;
using Numbers = std::vector<double>;

namespace {

std::string utf16(std::u16string_view text, bool little_endian) {
    std::string bytes;
    for (const char16_t unit : text) {
        bytes += static_cast<char>(little_endian ? unit & 0xff : unit >> 8);
        bytes += static_cast<char>(little_endian ? unit >> 8 : unit & 0xff);
    }
    return bytes;
}

Numbers times_of(std::initializer_list<std::string> times, const TableFormat& format = {}) {
    std::string text = "when;cases\n";
    for (const std::string& time : times) {
        text += time + ";1\n";
    }
    return parse_observations(text, format).times;
}

void check_refused(const std::string& text, ErrorCode code,
                   std::initializer_list<std::string_view> words, const TableFormat& format = {}) {
    INFO(text);
    support::check_throws([&] { return parse_observations(text, format); }, code, words);
}

} // namespace

TEST_CASE("However a table was saved, it gives the clean file's numbers") {
    // NOLINTBEGIN(bugprone-suspicious-missing-comma)
    const std::vector<std::string> variants{
        "día,new cases\n1,2.5\n2,1234\n3,0\n",
        "\xef\xbb\xbf"
        "día;new cases\r\n1;2,5\r\n2;1.234,0\r\n3;0",
        "d\xed"
        "a\tnew\xa0"
        "cases\r3\t0\r1\t2.5\r2\t1 234\r",
        utf16(u"\ufeff🦟 report\ndía,new cases\n1,2.5\n2,1234\n3,0\n", true),
        utf16(u"día,new cases\n1,2.5\n2,1234\n3,0\n", false),
        "Report; weekly, 2011\nExported,2024-01-02\n\n\" DÍA \",note, New_Cases ,\n,,\n1,\"a, "
        "\"\"b\"\"\nc\",\"2.5\",\n\n2,,\"1,234\"\n# aside\n3,,+0e0\nSource: us\n",
        "sep=;\ndía;new cases\n1;=\"2,5\"\ndía;new cases\n2;1234\n3;0\n\x1a"};
    // NOLINTEND(bugprone-suspicious-missing-comma)
    for (const std::string& text : variants) {
        INFO(text);
        const auto data = parse_observations(text, {.time = "día", .value = "new cases"});
        CHECK(data.times == Numbers{1, 2, 3});
        CHECK(data.values == Numbers{2.5, 1234, 0});
    }
    CHECK(parse_observations("Cases; by day\n\nday,cases\n1,5\n").values == Numbers{5});
    CHECK(parse_observations("cases;day\n5;1\n", {.value = "cases"}).times == Numbers{1});
}

TEST_CASE("Missing values keep their times, and are never 0") {
    const auto data = parse_observations("t,y\n1,\n2,NA\n3,n/a\n4\n5,-\n6,#N/A\n7,NaN\n8,0\n");
    CHECK((data.missing() == 7 && data.times.size() == 8 && data.values[7] == 0));
}

TEST_CASE("Dates and weeks become days") {
    CHECK(times_of({"2024-02-28", "2024-03-01", "2024/3/2 18:00"}) == Numbers{2, 4, 5.75});
    CHECK(times_of({"20240228", "20240301"}, {.origin = "2024-02-28"}) == Numbers{0, 2});
    CHECK(times_of({"31.01.2024", "01.02.2024"}) == Numbers{1, 2});
    CHECK(times_of({"1/31/2024 12:00 AM", "2/1/2024 12:00 PM"}, {.first_time = 0}) ==
          Numbers{0, 1.5});
    CHECK(times_of({"31 Jan 1978", "1-February-1978"}) == Numbers{1, 2});
    CHECK(times_of({"01-Jan-24", "03-Jan-24"}) == Numbers{2, 4});
    CHECK(times_of({"Jan 31, 1978", "Feb 2, 1978"}) == Numbers{2, 4});
    CHECK(times_of({"2024-01-01T06:00:00+06:00", "2024-01-02T00:00:00.000Z"}) == Numbers{1, 2});
    // 2020 has 53 weeks, and the last ends on 3 January.
    CHECK(times_of({"2020-W53", "2021W01", "2021-W02-1"}, {.origin = "2021-01-01"}) ==
          Numbers{2, 9, 10});
    CHECK(times_of({"202052", "202101"}, {.time_format = TimeFormat::year_week}) ==
          Numbers{14, 28});
    CHECK(times_of({"40000", "40007"}, {.origin = "39999"}) == Numbers{1, 8});
}

TEST_CASE("What is ambiguous is refused with its line, until an option settles it") {
    const std::string dates = "t,y\n01/01/2024,1\n01/02/2024,2\n";
    check_refused(dates, ErrorCode::invalid_time,
                  {"line 3", "2024-02-01 or 2024-01-02", "time_format"});
    CHECK(parse_observations(dates, {.time_format = TimeFormat::day_month_year}).times ==
          Numbers{31, 62});
    CHECK(parse_observations(dates, {.time_format = TimeFormat::month_day_year}).times ==
          Numbers{1, 2});
    check_refused("t,y\n202052,1\n202101,2\n", ErrorCode::invalid_time, {"line 2", "week"});

    for (const std::string text : {"t,y\n1,7\n2,\"1,234\"\n", "t;y\n1;7\n2;1,234\n"}) {
        check_refused(text, ErrorCode::invalid_input, {"line 3", "1234 or 1.234", "decimal_mark"});
        CHECK(parse_observations(text, {.decimal_mark = '.'}).values[1] == 1234);
        CHECK(parse_observations(text, {.decimal_mark = ','}).values[1] == 1.234);
    }
    check_refused("t;y\n1;1.234\n", ErrorCode::invalid_input, {"line 2", "ambiguous"});
    CHECK(parse_observations("t,y\n1,1.234\n").values[0] == 1.234);
    check_refused("t;y\n1;1.5\n2;2,5\n", ErrorCode::invalid_input, {"line 2", "line 3"});
}

TEST_CASE("What is malformed is refused with its line") {
    for (const std::string value :
         {"<5", "12 cases", "inf", "1e999", "0x10", "5%", "1 2", "--3", "1,5"}) {
        check_refused("t,y\n\n1," + value + '\n', ErrorCode::invalid_input, {"line 3"});
    }
    check_refused("t,y\n1,\"2\n3,4\n", ErrorCode::invalid_input, {"line 2", "never closed"});
    for (const std::string time : {"########", "#REF!", "#NAME?"}) {
        check_refused("t,y\n1,2\n" + time + ",3\n", ErrorCode::invalid_time, {"line 3"});
    }
    check_refused("t,y,note\n4,690\n5,1,090\n", ErrorCode::invalid_input, {"line 3", "split"},
                  {.time = "t", .value = "y"});
    check_refused("t,y\n1,2\nTotal,2\n", ErrorCode::invalid_time, {"line 3", "Total"});
    check_refused("t,y\n2023-02-28,1\n2023-02-29,2\n", ErrorCode::invalid_time, {"line 3"});
    check_refused("t,y\n2021-W52,1\n2021-W53,2\n", ErrorCode::invalid_time, {"line 3"});
    check_refused("t,y\n1,2\n,3\n", ErrorCode::invalid_time, {"line 3", "no time"});
    check_refused("t,cases,deaths\n1,2,3\n", ErrorCode::unknown_name, {"mean cases?"},
                  {.time = "t", .value = "case"});
    check_refused("t,cases,deaths\n1,2,3\n", ErrorCode::invalid_input, {"t, cases, deaths"});
    check_refused("t,y,Y\n1,2,3\n", ErrorCode::invalid_input, {"both named"},
                  {.time = "t", .value = "y"});
    check_refused("1,2\n3,4\n", ErrorCode::invalid_input, {"no header"});
    check_refused("t,y\n", ErrorCode::invalid_input, {"no rows"});
    check_refused("", ErrorCode::invalid_input, {"empty"});
    check_refused("PK\3\4", ErrorCode::invalid_input, {"workbook"});
}

TEST_CASE("Files are read up to a limit") {
    std::ofstream("table.csv") << "t,y\n1,2\n3,x\n";
    support::check_throws([] { return ode::read_observations("table.csv"); },
                          ErrorCode::invalid_input, {"table.csv: line 3"});
    support::check_throws([] { return ode::read_observations("table.csv", {.max_bytes = 11}); },
                          ErrorCode::limit_reached, {"11 bytes"});
    support::check_throws([] { return ode::read_observations("/dev/zero"); },
                          ErrorCode::limit_reached, {"limit"});
    support::check_throws([] { return ode::read_observations("absent.csv"); }, ErrorCode::io,
                          {"absent.csv", "No such"});
    support::check_throws([] { return ode::read_observations("."); }, ErrorCode::io, {"directory"});
}
