#pragma once

#include <odelith/model.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <random>
#include <vector>

// Epidemic models with random rates, and a solver for them that shares nothing with the library.
namespace support {

/// An SEIRS model with births, vaccination and a short stay in hospital. It may have seasons, a
/// lockdown, a campaign and imported cases, all of which start and end on whole days.
struct DrawnEpidemic {
    static constexpr std::size_t size = 6;
    using Values = std::array<double, size>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, E), (T, I), (T, H), (T, R), (T, V));
    };
    template <class T>
    struct Parameters {};

    struct Period {
        double first = 0;
        double last = 0;
        double value = 0;

        [[nodiscard]] double at(double t) const { return t >= first && t < last ? value : 0; }
    };

    double population = 1;
    double transmission = 0;
    double onset = 0;
    double recovery = 0;
    double discharge = 0;
    double waning = 0;
    double birth = 0;
    double seasonality = 0;
    Period lockdown{};
    Period campaign{};
    Period imports{};

    /// `day` decides which periods apply.
    [[nodiscard]] Values slope(double t, double day, const Values& x) const {
        const auto [s, e, i, h, r, v] = x;
        const double season =
            seasonality == 0 ? 1 : 1 + (seasonality * std::cos(2 * std::numbers::pi * t / 365));
        const double force = transmission * season * (1 - lockdown.at(day)) * i / population;
        const double infection = (force + imports.at(day)) * s;
        const double vaccination = campaign.at(day) * s;
        return {(birth * (population - s)) + (waning * (r + v)) - infection - vaccination,
                infection - ((onset + birth) * e),
                (onset * e) - ((recovery + birth) * i),
                (0.1 * recovery * i) - ((discharge + birth) * h),
                (0.9 * recovery * i) + (discharge * h) - ((waning + birth) * r),
                vaccination - ((waning + birth) * v)};
    }

    [[nodiscard]] State<double> rhs(double t, const State<double>& x,
                                    const Parameters<double>& /*p*/) const {
        return odelith::unflatten<State<double>>({slope(t, t, odelith::flatten(x).values)});
    }
};

/// The same on every standard library.
inline odelith::Problem<DrawnEpidemic> draw_epidemic(std::uint64_t seed) {
    std::mt19937_64 bits(seed);
    const auto uniform = [&] { return static_cast<double>(bits() >> 11) * 0x1p-53; };
    const auto between = [&](double low, double high) {
        return low * std::pow(high / low, uniform());
    };
    const auto sometimes = [&](double chance, double low, double high) {
        return uniform() < chance ? between(low, high) : 0;
    };
    const double days = std::round(between(200, 60 * 365));
    const auto period = [&](double chance, double low, double high) {
        const double first = std::round(0.8 * days * uniform());
        return DrawnEpidemic::Period{first, first + std::ceil(days * between(0.02, 0.2)),
                                     sometimes(chance, low, high)};
    };
    DrawnEpidemic model{.population = uniform() < 0.4 ? 1 : between(1e3, 1e9),
                        .onset = between(0.1, 1),
                        .recovery = between(0.05, 0.33),
                        .discharge = uniform() < 0.2 ? between(5, 30) : between(0.1, 1),
                        .waning = sometimes(0.4, 1e-4, 1e-2),
                        .birth = sometimes(0.8, 3e-5, 1e-4),
                        .seasonality = sometimes(0.5, 0.02, 0.5),
                        .lockdown = period(0.4, 0.3, 0.98),
                        .campaign = period(0.4, 1e-4, 3e-2),
                        .imports = period(0.2, 1e-12, 1e-6)};
    model.transmission = model.recovery * between(1.2, 15);
    const double infectious = model.population * between(1e-9, 1e-2);
    return {
        .initial =
            {.S = model.population - infectious, .E = 0, .I = infectious, .H = 0, .R = 0, .V = 0},
        .span = {0, days},
        .model = model};
}

/// The state at the start of each day, by the classical Runge-Kutta method. At a fixed step its
/// error is relative, however small a compartment becomes. The sums are Kahan's, since some models
/// multiply the rounding of millions of steps up to the fourth digit.
inline std::vector<DrawnEpidemic::Values>
daily_states(const odelith::Problem<DrawnEpidemic>& problem, int steps_a_day) {
    using Values = DrawnEpidemic::Values;
    const auto moved = [](Values x, double h, const Values& slope) {
        for (std::size_t i = 0; i < x.size(); ++i) {
            x[i] += h * slope[i];
        }
        return x;
    };
    const double h = 1.0 / steps_a_day;
    std::vector<Values> states{odelith::flatten(problem.initial).values};
    Values lost{};
    for (int day = 0; day < problem.span.end; ++day) {
        Values x = states.back();
        for (int step = 0; step < steps_a_day; ++step) {
            const double t = day + (step * h);
            const Values a = problem.model.slope(t, day, x);
            const Values b = problem.model.slope(t + (h / 2), day, moved(x, h / 2, a));
            const Values c = problem.model.slope(t + (h / 2), day, moved(x, h / 2, b));
            const Values d = problem.model.slope(t + h, day, moved(x, h, c));
            for (std::size_t i = 0; i < x.size(); ++i) {
                const double change = (h / 6 * (a[i] + (2 * (b[i] + c[i])) + d[i])) + lost[i];
                const double sum = x[i] + change;
                lost[i] = change - (sum - x[i]);
                x[i] = sum;
            }
        }
        for (std::size_t i = 0; i < x.size(); ++i) { // subnormal numbers are slow
            lost[i] = x[i] < 1e-280 ? 0 : lost[i];
            x[i] = x[i] < 1e-300 ? 0 : x[i];
        }
        states.push_back(x);
    }
    return states;
}

} // namespace support
