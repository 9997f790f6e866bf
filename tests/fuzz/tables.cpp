#include <odelith/io/table/read_observations.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

namespace {

/// What was read must be in order, and must read back the same once it is written out plainly.
void check(const odelith::Observations& data) {
    std::string plain = "t,y\n";
    for (std::size_t i = 0; i < data.times.size(); ++i) {
        plain += fmt::format("{},{}\n", data.times[i], data.values[i]);
    }
    const auto again =
        odelith::parse_observations(plain, {.time_format = odelith::TimeFormat::number});
    const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
    if (!std::ranges::is_sorted(data.times) || again.times != data.times ||
        !std::ranges::equal(again.values, data.values, same)) {
        std::abort();
    }
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    odelith::TableFormat format{
        .time_format = static_cast<odelith::TimeFormat>(size % 12 < 6 ? size % 12 : 0)};
    format.value = size % 5 == 0 ? "cases" : "";
    odelith::Observations data;
    try {
        data = odelith::parse_observations(std::string(bytes, bytes + size), format);
    } catch (const odelith::Error&) {
        return 0;
    }
    check(data);
    return 0;
}
