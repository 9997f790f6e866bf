#include "harness.hpp"

#include <odelith/odelith.hpp>

#include <fmt/format.h>

#include <vector>

namespace {

namespace ode = odelith;

template <class History>
std::vector<double> two_pathway(double steps) {
    const auto problem = bench::opaque(ode::caputo(ode::models::TwoPathway::scaled(), 0.9));
    return bench::values(
        ode::flatten(ode::solve(problem, ode::FractionalAbm<History>{},
                                ode::Step{problem.span.end / steps}, ode::final_state)));
}

void define() {
    using ode::DirectHistory;
    using ode::ExponentialHistory;
    bench::contender("fractional/direct-1e5", [] { return two_pathway<DirectHistory>(1e5); }, 2);
    bench::contender("fractional/1e5", [] { return two_pathway<ExponentialHistory>(1e5); });
    bench::contender("fractional/1e6", [] { return two_pathway<ExponentialHistory>(1e6); }, 3);
    bench::contender("fractional/1e7", [] { return two_pathway<ExponentialHistory>(1e7); }, 3);

    bench::compare({"Fractional, two-pathway, 1e5 steps",
                    "DirectHistory",
                    {"fractional/1e5"},
                    {"fractional/direct-1e5"},
                    300});
    bench::compare({"Fractional, two-pathway, 1e7 steps",
                    "the same, 1e6 steps",
                    {"fractional/1e7"},
                    {"fractional/1e6"},
                    1.0 / 12,
                    1e-6});
    bench::note("fractional/1e7", [] {
        return fmt::format("Heap held by the fractional solve of 1e7 steps: {} bytes",
                           bench::peak_heap([] { two_pathway<ExponentialHistory>(1e7); }));
    });
}

const bench::Suite suite(define);

} // namespace
