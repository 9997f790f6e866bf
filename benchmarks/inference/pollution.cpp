#include "race.hpp"

#include <support/pollution.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;
using support::Pollution;
using Problem = ode::Problem<Pollution>;

/// The model's derivatives, for CVODES.
class Linear {
  public:
    static constexpr std::size_t size = 20;
    static constexpr std::size_t reactions = 25;

    static void slope(const Problem& problem, const double* y, double* dy) {
        Pollution::State<double> x{};
        std::copy_n(y, size, x.y.begin());
        std::ranges::copy(Pollution::rhs(0.0, x, problem.parameters).y, dy);
    }

    Linear(const Problem& problem, const double* y) {
#pragma GCC unroll 25
        for (std::size_t r = 0; r < reactions; ++r) {
            const auto [first, second] = reactants[r];
            const double partner = second == none ? 1 : y[second];
            by_first_[r] = problem.parameters.k[r] * partner;
            by_second_[r] = problem.parameters.k[r] * y[first];
            by_constant_[r] = y[first] * partner;
        }
    }

    void along(const double* s, double* out) const {
        std::ranges::copy(Pollution::balance(rate_changes(s)), out);
    }

    void along(const double* s, std::size_t parameter, double* out) const {
        Rates changes = rate_changes(s);
        changes[parameter] += by_constant_[parameter];
        std::ranges::copy(Pollution::balance(changes), out);
    }

  private:
    using Rates = Pollution::ByReaction<double>;
    using enum Pollution::Species;

    static constexpr std::size_t none = size;
    static constexpr Pollution::ByReaction<std::array<std::size_t, 2>> reactants{
        {{no2, none}, {no, o3},    {ho2, no},    {hcho, none}, {hcho, none},
         {hcho, oh},  {ald, none}, {ald, oh},    {c2o3, no},   {c2o3, no2},
         {pan, none}, {meo2, no},  {ch3o, none}, {no2, oh},    {o3p, none},
         {o3, none},  {o3, none},  {o1d, none},  {o1d, none},  {so2, oh},
         {no3, none}, {no3, none}, {no2, o3},    {no3, no2},   {n2o5, none}}};

    [[nodiscard]] Rates rate_changes(const double* s) const {
        Rates changes{};
#pragma GCC unroll 25
        for (std::size_t r = 0; r < reactions; ++r) {
            const auto [first, second] = reactants[r];
            changes[r] = by_first_[r] * s[first];
            if (second != none) {
                changes[r] += by_second_[r] * s[second];
            }
        }
        return changes;
    }

    Rates by_first_{};
    Rates by_second_{};
    Rates by_constant_{};
};

void define() {
    bench::Task<Problem> task{
        support::pollution, std::vector<std::size_t>(Linear::reactions), {60}};
    std::iota(task.chosen.begin(), task.chosen.end(), 0);
    const auto radau = bench::odelith_sensitivities(task, ode::RadauIIA{});
    bench::Cvodes<Problem, Linear> tight(task, {.stiff = true, .staggered = true});
    const bench::Goal goal =
        bench::sensitivity_goal("pollution", Linear::size, radau(1e-11, 1e-17),
                                tight.solve(1e-12, 1e-18), {1e-1, 1e-3, 1e-5, 1e-7});
    bench::require_agreement(
        "pollution: the end state and the published one",
        bench::relative_error(tight.end(), bench::values(support::pollution_end)));

    std::vector<std::string> ours;
    std::vector<std::string> peers;
    goal.enter(ours, "default", bench::odelith_sensitivities(task));
    goal.enter(ours, "RadauIIA", radau);
    bench::enter_cvodes<Linear>(goal, peers, task, true);
    bench::compare(
        {"Pollution, 25 sensitivities to error 1e-6", bench::cvodes_name, ours, peers, 1.5, 0});
}

const bench::Suite suite(define);

} // namespace
