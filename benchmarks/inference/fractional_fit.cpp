// Fits the order of a seasonal dengue model, and three more values, to a year of synthetic weeks.
// `measure` also builds this on the headers of earlier commits.
#include <odelith/fit.hpp>

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace ode = odelith;

namespace {

/// SEIR people and SEI mosquitoes, in shares. Time is in days.
struct SeasonalDengue {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, E), (T, I), (T, R), (T, Sv), (T, Ev), (T, Iv));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, transmission), (T, seasonality));
    };

    static constexpr double turnover = 1 / (70 * 365.0);
    static constexpr double onset = 1 / 5.5;
    static constexpr double recovery = 1 / 6.0;
    static constexpr double mosquito_turnover = 1 / 14.0;
    static constexpr double mosquito_onset = 1 / 10.0;

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const T bites =
            p.transmission * (1 + (p.seasonality * ode::sin(2 * std::numbers::pi / 365 * t)));
        const T people = bites * x.Iv * x.S;
        const T mosquitoes = bites * x.I * x.Sv;
        return {.S = (turnover * (1 - x.S)) - people,
                .E = people - ((onset + turnover) * x.E),
                .I = (onset * x.E) - ((recovery + turnover) * x.I),
                .R = (recovery * x.I) - (turnover * x.R),
                .Sv = (mosquito_turnover * (1 - x.Sv)) - mosquitoes,
                .Ev = mosquitoes - ((mosquito_onset + mosquito_turnover) * x.Ev),
                .Iv = (mosquito_onset * x.Ev) - (mosquito_turnover * x.Iv)};
    }
};

constexpr double population = 500'000;
constexpr double true_order = 0.9;
constexpr double true_reporting = 0.1;
constexpr ode::Problem<SeasonalDengue> truth{.initial = {0.998, 1e-3, 1e-3, 0, 0.998, 1e-3, 1e-3},
                                             .parameters = {0.2, 0.3},
                                             .span = {0, 364}};

/// Reported onsets in each week, by Simpson's rule on quarter days.
ode::Observations weekly_counts() {
    constexpr std::size_t weeks = 52;
    constexpr std::size_t parts = 28;
    constexpr double h = 7.0 / parts;
    std::vector<double> times((weeks * parts) + 1);
    for (std::size_t i = 0; i < times.size(); ++i) {
        times[i] = h * static_cast<double>(i);
    }
    const auto path = ode::solve(ode::caputo(truth, true_order), ode::at(times));
    ode::Observations data;
    for (std::size_t week = 0; week < weeks; ++week) {
        double exposed = 0;
        for (std::size_t i = week * parts; i < (week + 1) * parts; i += 2) {
            exposed += h / 3 * (path[i].x.E + (4 * path[i + 1].x.E) + path[i + 2].x.E);
        }
        data.times.push_back(times[(week + 1) * parts]);
        data.values.push_back(
            std::round(true_reporting * population * SeasonalDengue::onset * exposed));
    }
    return data;
}

} // namespace

int main() {
    const ode::Observations data = weekly_counts();
    auto guess = truth;
    guess.parameters = {0.18, 0.2};
    const auto onsets =
        ode::incidence([](const auto& x) { return population * SeasonalDengue::onset * x.E; });

    const auto started = std::chrono::steady_clock::now();
    const auto found = ode::fit(ode::caputo(guess, 0.95), data, onsets,
                                {{"order", 0.6, 1},
                                 {"transmission", 0.05, 0.6},
                                 {"seasonality", 0, 0.9},
                                 {"reporting", 0.01, 1}},
                                {.likelihood = ode::Likelihood::poisson, .starts = 1});
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;

    fmt::print("{}\n", found);
    fmt::print("true values: order {}, transmission {}, seasonality {}, reporting {}\n", true_order,
               truth.parameters.transmission, truth.parameters.seasonality, true_reporting);
    fmt::print("seconds: {:.4g}\n", taken.count());
    return found.ok() && std::abs(found["order"].value - true_order) < 0.01 ? 0 : 1;
}
