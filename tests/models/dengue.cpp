#include "support/checks.hpp"

#include <odelith/analysis.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <string>
#include <vector>

namespace ode = odelith;
using namespace odelith::models;
using ode::ErrorCode;
using support::check_throws;
using support::distance;
using support::relative_distance;

// The reference figures are from the equations in docs/models, written out in another language and
// solved by RK4 at two steps that agree to nine digits. There, second infections were kept apart by
// their first serotype too.
namespace {

template <class P>
auto state_at(P problem, double day, double step = 0.1) {
    problem.span.end = day;
    return ode::solve(problem, ode::Rk4{}, ode::Step{step}, ode::final_state);
}

std::array<double, 7> district(const Districts::State<double>& x, std::size_t i) {
    const auto& [h, m] = x;
    return {h.susceptible[i], h.exposed[i], h.infectious[i], h.recovered[i],
            m.susceptible[i], m.exposed[i], m.infectious[i]};
}

/// What a stochastic run needs: whole numbers, and only amounts that can happen.
template <class P>
void check_fit_for_chance(const P& problem) {
    const auto start = ode::flatten(problem.initial);
    for (std::size_t emptied = 0; emptied <= start.size(); ++emptied) {
        auto x = problem.initial;
        ode::detail::set_each(
            x, [&](std::size_t i) { return i == emptied || emptied == start.size() ? 0.0 : 5.0; });
        bool possible = emptied == start.size() || start[emptied] == std::floor(start[emptied]);
        ode::detail::for_each_flow(problem.model, 273.5, x, problem.parameters,
                                   [&](const auto&, const auto& from, const auto&, double amount) {
                                       possible = possible && std::isfinite(amount) && amount >= 0;
                                       for (const double* source : from) {
                                           possible = possible && (*source > 0 || amount == 0);
                                       }
                                   });
        CHECK(possible);
    }
}

constexpr std::array seasonal_at_120{59970.67494, 10149.34936, 7062.662553, 22817.31315,
                                     260293.8404, 20028.85804, 12950.48235};

} // namespace

TEST_CASE("SeasonalSeirSei follows its equations") {
    auto problem = SeasonalSeirSei::outbreak();
    CHECK(relative_distance(state_at(problem, 120), seasonal_at_120) < 1e-8);

    problem.span.end = 120;
    CHECK(relative_distance(
              ode::solve(problem, ode::Taylor<8>{}, ode::Tolerance{1e-11, 1e-11}, ode::final_state),
              seasonal_at_120) < 1e-8);

    // All mosquitoes together follow M' = mu (M0 (1 + a cos(w (t - peak))) - M).
    const auto m = state_at(problem, 400, 0.5).mosquitoes;
    const double w = 2 * std::numbers::pi / 365;
    const double lag = std::atan(w / 0.1);
    const double expected = 200'000 * (1 + (0.5 * std::cos(lag) * std::cos((w * 309) - lag)));
    CHECK(std::abs(((m.susceptible + m.exposed + m.infectious) / expected) - 1) < 1e-8);
}

TEST_CASE("MultiSerotype follows its equations") {
    CHECK(relative_distance(state_at(MultiSerotype<2>::endemic(), 365, 0.25),
                            std::array{150672.7898, 0.7096058453, 0.6226968421, 72553.04439,
                                       77026.45408, 82513.59175, 85781.86951, 0.4008823526,
                                       0.3384692066, 531450.1788}) < 1e-7);
    CHECK(
        relative_distance(state_at(MultiSerotype<>::endemic(), 365, 0.25),
                          std::array{158433.8859, 10.7657451, 11.50876808, 12.2230762, 12.90954403,
                                     6661.278523, 6949.73744, 7236.236373, 7520.797419, 41043.04954,
                                     41229.96787, 41416.16805, 41601.65457, 8.442432292,
                                     9.011730205, 9.556903854, 10.07874487, 647822.7274}) < 1e-7);
}

TEST_CASE("One serotype alone is SIR") {
    auto problem = MultiSerotype<2>::endemic();
    problem.initial = {};
    problem.initial.susceptible = 990'000;
    problem.initial.primary[1] = 10'000;
    auto& p = problem.parameters;
    p.transmission[1] = 3 * p.recovery;
    p.turnover = p.importation = p.seasonality = 0;
    // The root of s = 0.99 exp(-3 (1 - s)).
    CHECK(std::abs(state_at(problem, 400, 0.5).susceptible - 58'797.4) < 0.1);
}

TEST_CASE("Districts follows its equations") {
    const auto h = state_at(Districts::town(), 120).humans;
    CHECK(relative_distance(h.infectious, std::array{875.6523841, 735.5515813, 407.3729355}) <
          1e-8);
    CHECK(relative_distance(h.recovered, std::array{3201.605414, 3018.967373, 1306.747145}) < 1e-8);
}

TEST_CASE("Districts that are alike are each the seasonal model, however they mix") {
    const ode::Mobility table({"A", "B"}, {{0, 0, 0.7}, {0, 1, 0.3}, {1, 0, 0.3}, {1, 1, 0.7}});
    auto problem = Districts::outbreak(table, {100'000, 100'000}, "A");
    problem.initial.humans.susceptible[1] = 99'990;
    problem.initial.humans.infectious[1] = 10;
    problem.parameters.seasonality = 0.5;
    problem.parameters.peak_day = 91;
    const auto end = state_at(problem, 120);
    CHECK(relative_distance(district(end, 0), seasonal_at_120) < 1e-8);
    CHECK(relative_distance(district(end, 1), seasonal_at_120) < 1e-8);
}

TEST_CASE("A district where no one is keeps its mosquitoes free of infection") {
    const ode::Mobility table({"town", "swamp"}, {{0, 0, 1}, {1, 1, 1}});
    auto problem = Districts::outbreak(table, {1000, 0}, "town");
    problem.initial.mosquitoes.susceptible[1] = problem.parameters.mosquito_population[1] = 500;
    CHECK(distance(district(state_at(problem, 50, 0.5), 1), std::array{0, 0, 0, 0, 500, 0, 0}) ==
          0);
}

TEST_CASE("Without a season, R0 has its closed form") {
    constexpr double mu = 1.0 / 25'550;
    constexpr double sigma = 1 / 5.9;
    // Infections from person to person, for each mosquito that there is to a person.
    const double cycle = std::pow(0.76 * 0.35, 2) * sigma / (sigma + mu) / (0.2 + mu) * 0.5 / 0.1;
    auto seasonal = SeasonalSeirSei::outbreak();
    seasonal.parameters.seasonality = 0;
    CHECK(std::abs(ode::r0(seasonal) - std::sqrt(2 * cycle)) < 1e-9);

    auto serotypes = MultiSerotype<>::endemic();
    serotypes.parameters.seasonality = serotypes.parameters.importation = 0;
    serotypes.parameters.transmission[2] = 0.5;
    CHECK(std::abs(ode::r0(serotypes) - (0.5 / ((1.0 / 7) + mu))) < 1e-9);

    // Only B has mosquitoes. Half of A's 3000 are there at any time, and all of B's 1000.
    const ode::Mobility table({"A", "B"}, {{0, 0, 0.5}, {0, 1, 0.5}, {1, 1, 1}});
    auto districts = Districts::outbreak(table, {3000, 1000}, "A");
    districts.parameters.mosquito_population[0] = 0;
    const double ratio = 2000 * ((0.25 * 3000) + 1000) / (2500.0 * 2500);
    CHECK(std::abs(ode::r0(districts) - std::sqrt(ratio * cycle)) < 1e-9);
}

TEST_CASE("The models in head counts can run as stochastic models") {
    auto seasonal = SeasonalSeirSei::outbreak();
    seasonal.parameters.seasonality = 1;
    check_fit_for_chance(seasonal);
    check_fit_for_chance(MultiSerotype<2>::endemic());
    check_fit_for_chance(MultiSerotype<3>::endemic());
    check_fit_for_chance(MultiSerotype<>::endemic());
    check_fit_for_chance(Districts::town());
}

TEST_CASE("A season that would make a flow negative is refused") {
    auto problem = SeasonalSeirSei::outbreak();
    problem.parameters.seasonality = GENERATE(1.01, -1.01);
    check_throws([&] { return state_at(problem, 1); }, ErrorCode::invalid_input, {"seasonality"});
}

TEST_CASE("Sizes that do not match the mobility table are named") {
    const auto town = Districts::town();
    const auto check = [](const ode::Problem<Districts>& problem, const std::string& words) {
        check_throws([&] { return state_at(problem, 1); }, ErrorCode::invalid_input, {words});
    };
    auto problem = town;
    problem.initial.mosquitoes.exposed.pop_back();
    check(problem, "mosquitoes.exposed has the size 2, but the mobility table has 3");
    problem = town;
    problem.parameters.human_population.push_back(1);
    check(problem, "human_population has the size 4");
    problem = town;
    problem.model = {};
    check(problem, "has 0 districts");

    const auto outbreak = [&](const std::vector<double>& people, const char* first) {
        return [=] { return Districts::outbreak(town.model.mobility, people, first); };
    };
    check_throws(outbreak({50, 50}, "Hills"), ErrorCode::invalid_input, {"people has the size 2"});
    check_throws(outbreak({50, -1, 50}, "Hills"), ErrorCode::invalid_input, {"Port", "-1"});
    check_throws(outbreak({50, 50, 9}, "Hills"), ErrorCode::invalid_input, {"at least 10"});
    check_throws(outbreak({50, 50, 50}, "Hill"), ErrorCode::unknown_name, {"Hills"});
}
