#include "support/agency_tables.hpp"
#include "support/table_checks.hpp"

#include <odelith/io/table/read_observations.hpp>

#include <cmath>
#include <fstream>
#include <vector>

namespace ode = odelith;
namespace tables = support::tables;
using ode::Calendar;
using ode::Dated;
using ode::Gaps;
using ode::parse_observations;
using ode::Pieces;
using ode::TimeUnit;
using support::check_asks;
using Numbers = std::vector<double>;

TEST_CASE("A forcing series has a rule for its gaps") {
    for (const char* text : {"t,y\n0,1\n1,2\n4,8\n5,9\n", "t,y\n0,1\n1,2\n2,\n3,NA\n4,8\n5,9\n"}) {
        const auto data = parse_observations(text);
        check_asks([&] { return ode::time_series(data); }, "gaps", {"time 2"});
        CHECK(std::abs(ode::time_series(data, Pieces::linear, Gaps::interpolate)(2.5) - 5) < 1e-14);
        CHECK(std::abs(ode::time_series(data, Pieces::constant, Gaps::interpolate)(2.5) - 4) <
              1e-14);
        CHECK(ode::time_series(data, Pieces::linear, Gaps::hold)(2.5) == 2);
        CHECK(ode::time_series(data, Pieces::linear, Gaps::zero)(2.5) == 0);
    }
    const auto months = parse_observations("t,y\n2020-01,1\n2020-02,2\n2020-04,4\n");
    check_asks([&] { return ode::time_series(months); }, "gaps", {"2020-03-01"});
    const auto steps = ode::time_series(months, Pieces::constant, Gaps::zero);
    CHECK((steps.knots() == Numbers{0, 31, 60, 91} && steps.values() == Numbers{1, 2, 0, 4}));
    CHECK(ode::time_series(months, Pieces::linear, Gaps::hold).knots() ==
          Numbers{15.5, 45.5, 75.5, 106});
    check_asks(
        [] {
            return ode::time_series(
                parse_observations(tables::stacked_places, {.time = "date", .value = "cases"}));
        },
        "where", {"2020-01-05", "city"});
}

TEST_CASE("A series from a file tells of its clock when it is used") {
    std::ofstream("rain.csv") << tables::rain_other_origin;
    const Calendar calendar("2019-12-01");
    const auto rain = ode::read_time_series("rain.csv", {.calendar = calendar});
    const ode::TimeSeries plain({0, 1}, {0, 1});
    std::vector<ode::detail::SeriesUse> uses;
    ode::detail::series_in_use = &uses;
    const double sum = rain(35.0) + rain(31.5) + plain(1.0);
    ode::detail::series_in_use = nullptr;
    CHECK(sum == 136);
    CHECK(uses == std::vector<ode::detail::SeriesUse>{{calendar.clock(), 0, 35}});

    std::ofstream("rain.csv") << tables::week_numbers;
    check_asks([] { return ode::read_time_series("rain.csv"); }, "time_unit", {"rain.csv"});
}

TEST_CASE("A series does not hide absent rows, or a doubt about its periods") {
    const auto stretched =
        parse_observations("t,y\n0,1\n1,2\n2,3\n5,4\n6,5\n", {.dated = Dated::start});
    check_asks([&] { return ode::time_series(stretched); }, "period", {"gap"});
    CHECK(ode::time_series(stretched, Pieces::constant, Gaps::hold)(4.0) == 3);

    const auto totals = parse_observations("t,y\n0,0\n1,10\n2,NA\n3,30\n", {.cumulative = true});
    CHECK(ode::time_series(totals, Pieces::constant)(2.5) == 10);

    std::ofstream("starts.csv") << "week_start,rain\n2020-01-06,1\n2020-01-13,2\n";
    check_asks([] { return ode::read_time_series("starts.csv", {.period = TimeUnit::week}); },
               "dated", {"week_start"});
}
