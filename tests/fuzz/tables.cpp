#include <odelith/io/table/read_observations.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <optional>
#include <random>
#include <string>

namespace ode = odelith;

namespace {

void require(bool holds) {
    if (!holds) {
        std::abort();
    }
}

/// What was read must be in order, and must read back the same once it is written out plainly.
void check(const ode::Observations& data) {
    const std::size_t size = data.times.size();
    require(size > 0 && data.values.size() == size && std::ranges::is_sorted(data.times));
    require(data.periods.empty() || data.periods.size() == size);
    require(data.trials.empty() || data.trials.size() == size);
    for (const ode::Period& period : data.periods) {
        require(period.start < period.end);
    }
    std::string plain = "t,y\n";
    const std::size_t kept = std::min<std::size_t>(size, 200);
    for (std::size_t i = 0; i < kept; ++i) {
        plain += fmt::format("{},{}\n", data.times[i], data.values[i]);
    }
    const auto again = ode::parse_observations(
        plain, {.time_format = ode::TimeFormat::number, .decimal_mark = '.'});
    require(again.times.size() == kept);
    for (std::size_t i = 0; i < kept; ++i) {
        require(again.times[i] == data.times[i]);
        require(again.values[i] == data.values[i] ||
                (std::isnan(again.values[i]) && std::isnan(data.values[i])));
    }
}

/// Each option is mostly left unset, so that many tables are read to the end.
ode::TableFormat draw_format(std::minstd_rand& random) {
    const auto seldom = [&] { return random() % 8 == 0; };
    const auto unit = [&] {
        return seldom() ? std::optional(static_cast<ode::TimeUnit>(random() % 4)) : std::nullopt;
    };
    const auto time = [&] {
        constexpr std::array times{"2020-01-05", "2020-W02", "2020-01", "2020", "3"};
        return seldom() ? times[random() % times.size()] : "";
    };
    ode::TableFormat format{.time = seldom() ? "a+b" : "",
                            .value = seldom() ? "cases" : "",
                            .origin = time(),
                            .from = time(),
                            .to = time(),
                            .period = unit(),
                            .time_unit = unit(),
                            .model_unit = unit(),
                            .cumulative = seldom(),
                            .dash_is_zero = seldom()};
    format.time_format = static_cast<ode::TimeFormat>(seldom() ? random() % 8 : 0);
    format.dated = static_cast<ode::Dated>(random() % 2 == 0 ? random() % 4 : 0);
    format.weeks = static_cast<ode::Weeks>(seldom() ? random() % 3 : 0);
    format.trials = random() % 32 == 0 ? "b" : "";
    if (seldom()) {
        format.where = {{"a", "x"}};
    }
    if (seldom()) {
        format.calendar = ode::Calendar("2020-01-01", unit().value_or(ode::TimeUnit::day));
    }
    return format;
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    const std::string text(bytes, bytes + size);
    std::minstd_rand random(static_cast<unsigned>(std::hash<std::string>{}(text)));
    const ode::TableFormat format = size % 4 == 0 ? ode::TableFormat{} : draw_format(random);
    ode::Observations data;
    try {
        data = ode::parse_observations(text, format);
    } catch (const ode::Error&) {
        return 0;
    }
    check(data);
    try {
        const auto pieces = static_cast<ode::Pieces>(random() % 2);
        const auto series = ode::time_series(data, pieces, static_cast<ode::Gaps>(random() % 4));
        require(series(series.knots().back()) == series.values().back());
    } catch (const ode::Error&) {
        return 0;
    }
    return 0;
}
