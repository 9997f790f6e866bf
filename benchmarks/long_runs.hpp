#pragma once

#include "harness.hpp"

#include <fmt/format.h>

#include <functional>
#include <string>
#include <vector>

namespace bench {

/// Compares the time and the heap of `solve(end)` and `solve(10 * end)`.
inline void ten_times_the_span(const std::string& name, const std::string& work, double end,
                               const std::function<std::vector<double>(double)>& solve) {
    contender(name + "/short", [=] { return solve(end); }, 5);
    contender(name + "/long", [=] { return solve(10 * end); }, 5);
    compare({fmt::format("{}, to t = {:g}", work, 10 * end),
             fmt::format("the same, to t = {:g}", end),
             {name + "/long"},
             {name + "/short"},
             1.0 / 12,
             0});
    note(name + "/long", [=] {
        return fmt::format("{}: {:.1f} times the time; the heap held is {} and {} bytes (targets: "
                           "12 and 1.3 times at most)",
                           work, seconds(name + "/long") / seconds(name + "/short"),
                           peak_heap([&] { solve(end); }), peak_heap([&] { solve(10 * end); }));
    });
}

} // namespace bench
