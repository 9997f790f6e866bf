#pragma once

#include <benchmark/benchmark.h>

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace bench {

/// Solves once, and returns the end state so that the work can be checked.
using Solver = std::function<std::vector<double>()>;

/// Registers a solver to be timed under this name. One that takes seconds needs few repetitions.
void contender(const std::string& name, const Solver& solver, int repetitions = 15);

struct Comparison {
    std::string work;
    std::string against;
    std::vector<std::string> ours;  ///< The fastest of these counts,
    std::vector<std::string> peers; ///< and of these.
    double target = 0;              ///< For the peer's time over ours; 0 if there is none.
    double agreement = 1e-10;       ///< How far the results may differ, relatively; 0 for any.
};

void compare(const Comparison& comparison);

/// Whether --benchmark_filter lets this name through, so that work on others need not be prepared.
bool wanted(const std::string& name);

/// The best time of a contender that has run.
double seconds(const std::string& contender);

/// A line printed under the ratios, unless that contender was filtered out.
void note(const std::string& contender, const std::function<std::string()>& text);

/// Runs a function that registers contenders, once `main` has started.
struct Suite {
    explicit Suite(void (*define)()) noexcept;
};

/// The most heap memory that the call held at once, in bytes.
std::size_t peak_heap(const std::function<void()>& call);

/// Hides a value from the optimiser, so that no contender is compiled for known inputs.
template <class T>
T opaque(T value) {
    benchmark::DoNotOptimize(&value);
    benchmark::ClobberMemory();
    return value;
}

template <class Range>
std::vector<double> values(const Range& range) {
    return {range.begin(), range.end()};
}

} // namespace bench
