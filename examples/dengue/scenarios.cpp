#include "scenarios.hpp"

#include <odelith/cli.hpp>

#include <vector>

namespace dengue {
namespace {

namespace ode = odelith;
using ode::cli::scenario;
using ode::models::HostVector;
using ode::models::Sir;
using ode::models::SisSi;
using ode::models::TwoPathway;

ode::cli::Scenario yap() {
    auto problem = HostVector::south_sulawesi();
    problem.initial = {
        .susceptible_humans = 1, .infectious_humans = 0, .infectious_mosquitoes = 1e-4};
    problem.span.end = 287;
    auto made = scenario("yap", problem, "Host-vector SIR, to fit to dengue on Yap in 2011");
    made.fit_defaults = {{"--time", "nr"},
                         {"--value", "value"},
                         {"--incidence", "infectious_humans"},
                         {"--scale", "7391"},
                         {"--likelihood", "poisson"},
                         {"--free", "human_infection=0.01:2:log"},
                         {"--free", "initial.infectious_mosquitoes=1e-9:0.1:log"},
                         {"--free", "reporting=0.01:1:log"}};
    return made;
}

ode::cli::Scenario boarding_school() {
    const ode::Problem<Sir> problem{{762.0 / 763, 1.0 / 763, 0}, {1.5, 0.5}, {0, 14}};
    auto made =
        scenario("boarding-school", problem, "SIR, to fit to influenza in a school of 763 in 1978");
    made.fit_defaults = {{"--time", "date"},
                         {"--value", "in_bed"},
                         {"--first-time", "1"},
                         {"--observe", "infectious"},
                         {"--scale", "763"},
                         {"--free", "transmission=0.1:10:log"},
                         {"--free", "recovery=0.02:5:log"}};
    return made;
}

std::vector<ode::cli::Scenario> scenarios() {
    return {
        scenario("multistep-study", HostVector::multistep_study(),
                 "Host-vector SIR, as in the four-step paper"),
        scenario("euler-rk4-study", HostVector::euler_rk4_study(),
                 "Host-vector SIR, as in the Euler and RK4 paper"),
        scenario("south-sulawesi", HostVector::south_sulawesi(),
                 "Host-vector SIR for South Sulawesi"),
        yap(),
        scenario("outbreak", Sir::outbreak(), "SIR with an R0 of 3"),
        boarding_school(),
        scenario("sis-fading", SisSi::fading(), "SIS-SI, where the disease dies out"),
        scenario("sis-saddle", SisSi::saddle(), "SIS-SI, where Euler steps of 0.67 make a saddle"),
        scenario("sis-endemic", SisSi::endemic(), "SIS-SI, where the disease stays"),
        scenario("two-pathway", ode::caputo(TwoPathway::published(), 0.9),
                 "Two pathways at order 0.9, as published: very stiff"),
        scenario("two-pathway-scaled", ode::caputo(TwoPathway::scaled(), 0.9),
                 "The same in millions, which is not stiff"),
        seasonal(),
        serotypes(),
        districts(),
        ross_macdonald()};
}

} // namespace

int run_commands(int argc, const char* const* argv) {
    return ode::cli::run(argc, argv, scenarios(),
                         "The dengue models. With no command, or only a folder for the files, "
                         "this reruns the papers' studies.");
}

} // namespace dengue
