#pragma once

#include "equal_error.hpp"
#include "heyoka/integrator.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace bench {

#ifdef BENCH_HEYOKA
inline constexpr bool has_heyoka = true;
#else
inline constexpr bool has_heyoka = false;
#endif

/// Returns nothing if it fails.
using HeyokaSolver = std::function<std::vector<double>(HeyokaIntegrator*)>;

inline std::shared_ptr<HeyokaIntegrator> compile(const HeyokaSetup& setup) {
    return {heyoka_create(&setup), heyoka_destroy};
}

/// heyoka's tolerance only chooses its order. This is the lowest that meets the goal along with the
/// next, so that luck does not count; 0 if there is none.
inline unsigned lowest_order(const Goal& goal, HeyokaSetup setup, const HeyokaSolver& solver) {
    setup.compact = true;
    const auto meets = [&](unsigned order) {
        setup.order = order;
        return goal.met_by(solver(compile(setup).get()));
    };
    // Each try is a compilation, so start where the tolerance is the error.
    auto order = static_cast<unsigned>(std::ceil(1 - (std::log(goal.error) / 2)));
    if (meets(order + 1) && meets(order)) {
        while (order > 2 && meets(order - 1)) {
            --order;
        }
        return order;
    }
    for (int run = 0; ++order < 26;) {
        run = meets(order) ? run + 1 : 0;
        if (run == 2) {
            return order - 1;
        }
    }
    return 0;
}

/// Registers heyoka as it is set up, and adds it to `names`. Its compilation is timed apart.
inline void enter_heyoka(const Goal& goal, std::vector<std::string>& names,
                         const HeyokaSetup& setup, const HeyokaSolver& solver) {
    if (setup.order == 0) {
        return;
    }
    const auto started = std::chrono::steady_clock::now();
    const auto integrator = compile(setup);
    const std::chrono::duration<double> compiling = std::chrono::steady_clock::now() - started;
    if (!goal.met_by(solver(integrator.get()))) {
        return;
    }
    const std::string name =
        fmt::format("{}/heyoka/order {}{}", goal.name, setup.order,
                    setup.batch > 0 ? fmt::format(",batch {}", setup.batch) : "");
    names.push_back(name);
    contender(name, [=] { return solver(integrator.get()); }, 9);
    note(name,
         [=] { return fmt::format("{} first compiles for {:.2f} s", name, compiling.count()); });
}

} // namespace bench
