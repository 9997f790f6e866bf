// A host with its own loop and its own threads. It needs neither exceptions nor RTTI.
#include "town.hpp"

#include <array>
#include <cstddef>
#include <thread>
#include <vector>

namespace ode = odelith;

int main() {
    const Outbreak outbreak = ode::models::Sir::outbreak();
    const auto unchecked = ode::try_solve(outbreak, ode::Rk4{}, ode::Step{0.1});
    if (!unchecked.ok()) {
        fmt::print(stderr, "{}\n", unchecked.error().what());
        return 1;
    }

    constexpr std::array alarms{0.02, 0.05, 1.0};
    std::array<double, alarms.size()> spared{};
    std::vector<std::thread> towns;
    towns.reserve(alarms.size());
    for (std::size_t i = 0; i < alarms.size(); ++i) {
        towns.emplace_back(
            [&, i] { spared[i] = unchecked.value()(160).recovered - toll(outbreak, alarms[i]); });
    }
    for (std::size_t i = 0; i < alarms.size(); ++i) {
        towns[i].join();
        fmt::print("an alarm at {} spares {:.4f}\n", alarms[i], spared[i]);
    }
    // An earlier alarm spares more, and one that never sounds spares no one.
    return spared[0] > spared[1] && spared[1] > 0 && ode::abs(spared[2]) < 1e-6 ? 0 : 1;
}
