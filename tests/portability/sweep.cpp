// A sweep on lanes that checks its own values, for targets that have no Catch2 library.
#include <odelith/stochastic.hpp>

#include <cmath>
#include <cstddef>

namespace ode = odelith;

namespace {

/// Whether each member has the final size that the equations imply: the root of
/// S = S(0) exp(-R0 R), with nobody lost.
template <class... Choices>
bool ends_right(const char* name, const Choices&... choices) {
    const ode::Problem<ode::models::Sir> outbreak{{0.99, 0.01, 0}, {0.3, 0.1}, {0, 400}};
    const auto problems = ode::grid(outbreak, {{"transmission", 0.2, 0.5, 69}});
    const auto results = ode::sweep(problems, choices..., ode::final_state, ode::Threads{2});
    double worst = results.size() == 69 ? 0 : 1;
    for (std::size_t i = 0; i < results.size(); ++i) {
        const double r0 = problems[i].parameters.transmission / 0.1;
        double escaped = 0;
        for (int iteration = 0; iteration < 100; ++iteration) {
            escaped = 0.99 * std::exp(-r0 * (1 - escaped));
        }
        worst = ode::max(worst, std::abs(results[i].value().susceptible - escaped));
        worst = ode::max(worst, std::abs(results[i].value().recovered - (1 - escaped)));
    }
    fmt::print("{} is off by {:.1e}\n", name, worst);
    return worst < 1e-7;
}

/// Whether a seed gives the runs that it gives on every other target and library.
template <class... Choices>
bool draws_alike(const char* name, double expected, const Choices&... choices) {
    const ode::Problem<ode::models::Sir> town{{4950, 50, 0}, {6e-5, 0.1}, {0, 40}};
    double sum = 0;
    for (const auto& run : ode::sweep(ode::replicates(town, 9, 1), choices..., ode::final_state)) {
        sum += run.value().recovered;
    }
    fmt::print("{} gives {}\n", name, sum);
    return sum == expected;
}

} // namespace

int main() {
    const bool fixed = ends_right("Rk4", ode::Rk4{}, ode::Step{0.125});
    const bool adaptive =
        ends_right("The default", ode::Tolerance{.relative = 1e-9, .absolute = 1e-12});
    // These sums are those of x86-64 with libstdc++. The laws themselves are in tests/stochastic.
    const bool exact = draws_alike("Gillespie", 31544, ode::Gillespie{});
    const bool chain = draws_alike("BinomialChain", 30625, ode::BinomialChain{}, ode::Step{1});
    return fixed && adaptive && exact && chain ? 0 : 1;
}
