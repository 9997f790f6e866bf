// Samples the posterior of boarding_school.stan. Prints a line of mean, deviation, bulk effective
// size and R-hat for each value, and one of seconds.
#include <odelith/posterior.hpp>

#include <fmt/format.h>

#include <chrono>
#include <cstdio>
#include <string>

namespace ode = odelith;

namespace {

struct School {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, I));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, gamma));
    };

    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        const T infections = p.beta * x.S * x.I / 763;
        return {-infections, infections - (p.gamma * x.I)};
    }
};

} // namespace

int main(int argc, char** argv) {
    if (argc != 3) {
        fmt::print(stderr, "usage: {} influenza_england_1978_school.csv SEED\n", argv[0]);
        return 2;
    }
    const ode::Problem<School> problem{
        .initial = {762, 1}, .parameters = {2, 0.4}, .span = {0, 14}};
    const auto data =
        ode::read_observations(argv[1], {.time = "date", .value = "in_bed", .first_time = 1});

    const auto started = std::chrono::steady_clock::now();
    const auto found = ode::sample(problem, data, "I",
                                   {{"beta", ode::prior::normal(2, 1).above(0)},
                                    {"gamma", ode::prior::normal(0.4, 0.5).above(0)},
                                    {"overdispersion", ode::prior::exponential(5)}},
                                   {.likelihood = ode::Likelihood::negative_binomial,
                                    .chains = 4,
                                    .warmup = 1000,
                                    .draws = 1000,
                                    .seed = std::stoull(argv[2])},
                                   ode::Threads{1});
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;

    for (const char* name : {"beta", "gamma", "overdispersion"}) {
        const auto& value = found[name];
        fmt::print("{} {} {} {} {}\n", name, value.mean, value.deviation, value.bulk_size,
                   value.r_hat);
    }
    fmt::print("seconds {}\n", taken.count());
    if (!found.ok()) {
        fmt::print(stderr, "the sampler does not call this run good\n");
        return 1;
    }
}
