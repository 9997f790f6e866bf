#include "harness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <map>
#include <regex>
#include <string_view>

namespace bench {
namespace {

constexpr bool tuned = std::string_view(BENCH_FLAGS).find("-march") != std::string_view::npos;

struct Measurement {
    double seconds = HUGE_VAL;
    std::vector<double> result;
};

struct Registry {
    std::vector<void (*)()> suites;
    std::map<std::string, Measurement> measured;
    std::vector<Comparison> comparisons;
    std::multimap<std::string, std::function<std::string()>> notes;
};

Registry& registry() {
    static Registry instance;
    return instance;
}

/// Keeps each contender's best time, which is the one least disturbed by the rest of the machine.
class BestTimes : public benchmark::BenchmarkReporter {
  public:
    bool ReportContext(const Context& /*context*/) override { return true; }

    void ReportRuns(const std::vector<Run>& runs) override {
        for (const Run& run : runs) {
            if (run.run_type == Run::RT_Iteration) {
                double& best = registry().measured[run.run_name.function_name].seconds;
                best =
                    std::min(best, run.real_accumulated_time / static_cast<double>(run.iterations));
            }
        }
    }
};

const std::string& fastest(const std::vector<std::string>& names) {
    return *std::ranges::min_element(
        names, {}, [](const std::string& name) { return registry().measured[name].seconds; });
}

bool agree(const std::vector<double>& a, const std::vector<double>& b, double tolerance) {
    return tolerance == 0 || std::ranges::equal(a, b, [&](double x, double y) {
               return std::abs(x - y) <= tolerance * std::abs(y);
           });
}

std::string duration(double seconds) {
    if (seconds < 1e-3) {
        return fmt::format("{:.2f} us", seconds * 1e6);
    }
    return seconds < 1 ? fmt::format("{:.2f} ms", seconds * 1e3) : fmt::format("{:.2f} s", seconds);
}

constexpr auto row = "{:<48} {:<26} {:>10} {:>10} {:>8} {:>7}  {}\n";

/// False if the two contenders did not do the same work.
bool print_ratio(const Comparison& comparison) {
    if (comparison.ours.empty() || comparison.peers.empty()) {
        fmt::print(row, comparison.work, comparison.against, "", "", "", "",
                   comparison.ours.empty() ? "we do not reach that error"
                                           : "the peer does not reach that error");
        return true;
    }
    const std::string& our_name = fastest(comparison.ours);
    const std::string& peer_name = fastest(comparison.peers);
    const Measurement& ours = registry().measured[our_name];
    const Measurement& peer = registry().measured[peer_name];
    if (std::isinf(ours.seconds) || std::isinf(peer.seconds)) {
        return true; // filtered out
    }
    const double ratio = peer.seconds / ours.seconds;
    // The targets are set for tuned builds. Without tuning we must still not lose to a peer.
    const double target = tuned ? comparison.target : comparison.target >= 1 ? 1 : 0;
    const bool same = agree(ours.result, peer.result, comparison.agreement);

    std::string remark = same ? "" : "RESULTS DIFFER ";
    remark += ratio < target ? "missed " : "";
    if (comparison.ours.size() + comparison.peers.size() > 2) {
        remark += fmt::format("({} / {})", our_name, peer_name);
    }
    fmt::print(row, comparison.work, comparison.against, duration(ours.seconds),
               duration(peer.seconds), fmt::format("{:.3f}", ratio),
               target > 0 ? fmt::format("{:.3g}", target) : "", remark);
    return same;
}

bool print_ratios() {
    if (registry().measured.empty() && registry().comparisons.empty()) {
        return true;
    }
    fmt::print("\n{}, compiler {}\n", BENCH_FLAGS, __VERSION__);
    fmt::print(row, "work", "against", "ours", "theirs", "ratio", "target", "");
    bool sound = true;
    for (const Comparison& comparison : registry().comparisons) {
        sound = print_ratio(comparison) && sound;
    }
    for (const auto& [name, text] : registry().notes) {
        if (!std::isinf(registry().measured[name].seconds)) {
            fmt::print("{}\n", text());
        }
    }
    return sound;
}

} // namespace

void contender(const std::string& name, const Solver& solver, int repetitions) {
    benchmark::RegisterBenchmark(name.c_str(),
                                 [name, solver](benchmark::State& state) {
                                     std::vector<double> result;
                                     for ([[maybe_unused]] auto iteration : state) {
                                         result = solver();
                                     }
                                     registry().measured[name].result = result;
                                 })
        ->MinTime(0.01)
        ->Repetitions(repetitions);
}

void compare(const Comparison& comparison) { registry().comparisons.push_back(comparison); }

bool wanted(const std::string& name) {
    return std::regex_search(name, std::regex(benchmark::GetBenchmarkFilter()));
}

double seconds(const std::string& contender) { return registry().measured[contender].seconds; }

void note(const std::string& contender, const std::function<std::string()>& text) {
    registry().notes.emplace(contender, text);
}

Suite::Suite(void (*define)()) noexcept { registry().suites.push_back(define); }

} // namespace bench

int main(int argc, char** argv) {
    // Short, interleaved repetitions spread any drift of the machine over all contenders.
    std::vector<std::string> words{argv[0], "--benchmark_enable_random_interleaving=true"};
    words.insert(words.end(), argv + 1, argv + argc);
    std::vector<char*> arguments;
    arguments.reserve(words.size());
    for (std::string& word : words) {
        arguments.push_back(word.data());
    }
    auto count = static_cast<int>(arguments.size());
    benchmark::Initialize(&count, arguments.data());
    if (benchmark::ReportUnrecognizedArguments(count, arguments.data())) {
        return 2;
    }
    for (const auto define : bench::registry().suites) {
        define();
    }
    bench::BestTimes reporter;
    benchmark::RunSpecifiedBenchmarks(&reporter);
    return bench::print_ratios() ? 0 : 1;
}
