#include "flow_models.hpp"
#include "harness.hpp"

#include <odelith/stochastic.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

// Each contender returns the mean number who have recovered at the end.
namespace {

namespace ode = odelith;
using bench::SirFlows;

constexpr std::size_t runs = 4096;
constexpr double agreement = 0.005;

std::vector<double> textbook_gillespie() {
    const auto problem = bench::opaque(bench::epidemic<SirFlows>(1000));
    const auto [beta, gamma] = problem.parameters;
    std::mt19937_64 bits(bench::opaque(std::uint64_t{1}));
    std::uniform_real_distribution<double> uniform;
    double recovered = 0;
    for (std::size_t run = 0; run < runs; ++run) {
        auto [s, i, r] = problem.initial;
        for (double t = 0; i > 0;) {
            const double infection = beta * s * i;
            const double total = infection + (gamma * i);
            t -= std::log(1 - uniform(bits)) / total;
            if (t > problem.span.end) {
                break;
            }
            if (uniform(bits) * total < infection) {
                --s;
                ++i;
            } else {
                --i;
                ++r;
            }
        }
        recovered += r;
    }
    return {recovered / runs};
}

std::vector<double> textbook_chain(double h) {
    const auto problem = bench::opaque(bench::epidemic<SirFlows>(1000));
    const auto [beta, gamma] = problem.parameters;
    std::mt19937_64 bits(bench::opaque(std::uint64_t{1}));
    const double recovery = -std::expm1(-gamma * h);
    const auto steps = static_cast<int>(problem.span.end / h);
    double recovered = 0;
    for (std::size_t run = 0; run < runs; ++run) {
        auto s = static_cast<int>(problem.initial.S);
        auto i = static_cast<int>(problem.initial.I);
        for (int step = 0; step < steps && i > 0; ++step) {
            const int cases = std::binomial_distribution<int>(s, -std::expm1(-beta * i * h))(bits);
            const int recoveries = std::binomial_distribution<int>(i, recovery)(bits);
            s -= cases;
            i += cases - recoveries;
            recovered += recoveries;
        }
    }
    return {recovered / runs};
}

template <class... Choices>
std::vector<double> in_a_sweep(double people, std::size_t count, const Choices&... choices) {
    const auto members =
        ode::replicates(bench::opaque(bench::epidemic<SirFlows>(people)), count, 1);
    double recovered = 0;
    for (const auto& run : ode::sweep(members, choices..., ode::final_state)) {
        recovered += run.value().R;
    }
    return {recovered / static_cast<double>(count)};
}

template <class Method>
std::vector<double> one_by_one(double people, std::size_t count) {
    double recovered = 0;
    for (const auto& member :
         ode::replicates(bench::opaque(bench::epidemic<SirFlows>(people)), count, 1)) {
        recovered += ode::solve(member, Method{}, ode::final_state).R;
    }
    return {recovered / static_cast<double>(count)};
}

/// Each group has three flows.
template <std::size_t Groups>
void time_each_event() {
    const auto problem = bench::epidemic<bench::GroupFlows<Groups>>(Groups == 1 ? 3000 : 300);
    const auto events = [problem] {
        double count = 0;
        for (const auto& run : ode::sweep(ode::replicates(problem, 32, 1), ode::final_state)) {
            count += static_cast<double>(run.statistics().steps);
        }
        return std::vector{count};
    };
    const auto events_alone = [problem] {
        double count = 0;
        for (const auto& member : ode::replicates(problem, 32, 1)) {
            count +=
                static_cast<double>(ode::try_solve(member, ode::final_state).statistics().steps);
        }
        return std::vector{count};
    };
    const std::string name = fmt::format("stochastic/flows/{}", 3 * Groups);
    bench::contender(name + "/sweep", events, 5);
    bench::contender(name + "/alone", events_alone, 5);
    bench::note(name + "/sweep", [=] {
        const double count = events()[0] / 1e9;
        return fmt::format("Gillespie, {} flows: {:.3g} ns for each event alone, {:.3g} in a sweep",
                           3 * Groups, bench::seconds(name + "/alone") / count,
                           bench::seconds(name + "/sweep") / count);
    });
}

void race_leaps(double people) {
    const std::string name = fmt::format("stochastic/leaps/{:.0f}", people);
    const auto count = static_cast<std::size_t>(std::fmax(1e6 / people, 32));
    bench::contender(name + "/leaps", [=] { return one_by_one<ode::TauLeap>(people, count); }, 5);
    bench::contender(name + "/alone", [=] { return one_by_one<ode::Gillespie>(people, count); }, 5);
    bench::contender(
        name + "/sweep", [=] { return in_a_sweep(people, count, ode::Gillespie{}); }, 5);
    const std::string work = fmt::format("TauLeap, SIR of {:.0f}", people);
    bench::compare({work, "Gillespie alone", {name + "/leaps"}, {name + "/alone"}, 0, agreement});
    bench::compare({work, "Gillespie's sweep", {name + "/leaps"}, {name + "/sweep"}, 0, agreement});
}

void define() {
    const std::string textbook = "stochastic/gillespie/textbook";
    bench::contender(textbook, textbook_gillespie, 7);
    bench::contender(
        "stochastic/gillespie/sweep", [] { return in_a_sweep(1000, runs, ode::Gillespie{}); }, 7);
    bench::contender(
        "stochastic/gillespie/alone", [] { return one_by_one<ode::Gillespie>(1000, runs); }, 7);
    constexpr std::size_t bytes = ode::detail::register_bytes;
    bench::compare({"Gillespie replicates, SIR of 1000",
                    "a loop on std::mt19937_64",
                    {"stochastic/gillespie/sweep"},
                    {textbook},
                    bytes == 64   ? 7.0
                    : bytes == 32 ? 4.0
                                  : 0.0,
                    agreement});
    bench::compare({"Gillespie alone, SIR of 1000",
                    "a loop on std::mt19937_64",
                    {"stochastic/gillespie/alone"},
                    {textbook},
                    1.3,
                    agreement});
    for (const double h : {0.25, 1.0}) {
        const std::string name = fmt::format("stochastic/chain/{}", h);
        bench::contender(name + "/textbook", [h] { return textbook_chain(h); }, 7);
        bench::contender(
            name + "/sweep",
            [h] { return in_a_sweep(1000, runs, ode::BinomialChain{}, ode::Step{h}); }, 7);
        bench::compare({fmt::format("Binomial-chain replicates, SIR of 1000, step {}", h),
                        "std::binomial_distribution",
                        {name + "/sweep"},
                        {name + "/textbook"},
                        4,
                        agreement});
    }
    time_each_event<1>();
    time_each_event<10>();
    time_each_event<100>();
    for (const double people : {1e3, 1e4, 1e5, 1e6}) {
        race_leaps(people);
    }
}

const bench::Suite suite(define);

} // namespace
