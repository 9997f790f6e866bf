#include "studies.hpp"

#include <cmath>
#include <cstddef>

namespace dengue {
namespace {

namespace ode = odelith;
using ode::models::SisSi;

/// By how much step `n` multiplies the change in the infectious share of people. Near a rest
/// point that is the modulus of the step map's leading eigenvalue.
double growth_at(const ode::Solution<SisSi>& run, std::size_t n) {
    const auto infectious = run.column("infectious_humans");
    const auto at = [&](std::size_t i) { return infectious[static_cast<std::ptrdiff_t>(i)]; };
    return std::abs((at(n + 1) - at(n)) / (at(n) - at(n - 1)));
}

ode::Solution<SisSi> euler(ode::Problem<SisSi> problem, double step, int steps) {
    problem.span.end = step * steps;
    return ode::solve(problem, ode::Euler{}, ode::Step{step});
}

} // namespace

void sis_si_study(Report& report) {
    Report::study("The SIS-SI model under Euler steps");

    const auto fading = euler(SisSi::fading(), 0.1, 3000);
    Report::table("The disease fades, step 0.1", "expected");
    report.figure("infectious people at t = 300", fading.back().x.infectious_humans, 0, 1e-12);
    report.figure("growth in each step", growth_at(fading, 2500), 0.990013, 5e-7);

    auto near_rest = SisSi::saddle();
    near_rest.initial = {1, 1e-15, 1, 1e-15};
    const auto saddle = euler(near_rest, 0.67, 300);
    Report::table("A step of 0.67 makes a saddle of the stable disease-free state", "expected");
    report.figure("growth in each step", growth_at(saddle, 299), 1.0368, 5e-5);
    report.claim("below the largest stable step, 0.657895, it shrinks again",
                 growth_at(euler(near_rest, 0.6578, 300), 299) < 1);
    report.claim("and just above, it grows", growth_at(euler(near_rest, 0.6580, 300), 299) > 1);

    const auto endemic = euler(SisSi::endemic(), 0.1, 3000);
    Report::table("The disease stays, step 0.1", "expected");
    report.figure("infectious people at t = 300", endemic.back().x.infectious_humans,
                  0.312180752170, 1e-12);
    report.figure("infectious mosquitoes at t = 300", endemic.back().x.infectious_mosquitoes,
                  0.737507094396, 1e-12);
    report.figure("growth in each step", growth_at(endemic, 550), 0.970995, 5e-7);

    report.save("sis_fading", fading);
    report.save("sis_saddle", saddle);
    report.save("sis_endemic", endemic);
}

} // namespace dengue
