#include "reference.hpp"
#include "studies.hpp"

#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace dengue {
namespace {

namespace ode = odelith;
using ode::models::TwoPathway;
using Run = ode::Solution<TwoPathway>;

template <class T>
struct BothKinds {
    BOOST_HANA_DEFINE_STRUCT(BothKinds, (T, humans), (T, mosquitoes));
};

template <class T>
struct Protected {
    BOOST_HANA_DEFINE_STRUCT(Protected, (T, vaccinated), (T, recovered));
};

/// From 0 to 100 days. The susceptible are gone within instants, so the first times are close.
std::vector<double> sample_times() {
    std::vector<double> times{0};
    for (int k = -120; k <= 1000; ++k) {
        times.push_back(k <= 0 ? std::pow(10, (k - 21) / 20.0) : k / 10.0);
    }
    return times;
}

std::vector<Run::value_type> samples_of(const Run& run) {
    std::vector<Run::value_type> samples;
    for (const double t : sample_times()) {
        samples.push_back({t, run(t)}); // NOLINT(performance-inefficient-vector-operation)
    }
    return samples;
}

/// Saves the run and the paper's four phase portraits.
void save(const Report& report, const Run& run, double order) {
    const auto view = [&](std::string_view name, auto select) {
        std::vector<ode::Sample<decltype(select(run.front().x))>> samples;
        for (const auto& [t, x] : samples_of(run)) {
            samples.push_back({t, select(x)}); // NOLINT(performance-inefficient-vector-operation)
        }
        report.save(fmt::format("two_pathway_order_{}{}", order, name), samples);
    };
    using Both = BothKinds<double>;
    view("", [](const auto& x) { return x; });
    view("_phase_susceptible",
         [](const auto& x) { return Both{x.humans.susceptible, x.mosquitoes.susceptible}; });
    view("_phase_exposed",
         [](const auto& x) { return Both{x.humans.exposed, x.mosquitoes.exposed}; });
    view("_phase_infectious",
         [](const auto& x) { return Both{x.humans.infectious, x.mosquitoes.infectious}; });
    view("_phase_protected",
         [](const auto& x) { return Protected<double>{x.humans.vaccinated, x.humans.recovered}; });
}

ode::Figure phase_portraits(const Run& run, const std::string& label) {
    ode::Figure figure;
    for (const std::string stage : {"susceptible", "exposed", "infectious"}) {
        figure.panels.push_back(
            ode::phase_portrait(run, "humans." + stage, "mosquitoes." + stage, label).panels[0]);
    }
    figure.panels.push_back(
        ode::phase_portrait(run, "humans.vaccinated", "humans.recovered", label).panels[0]);
    return figure;
}

void check(Report& report, const Run& run, double order) {
    const auto names = ode::field_names<TwoPathway::State<double>>();
    for (const auto& row : reference::two_pathway) {
        if (row.order == order) {
            report.table(fmt::format("Order {}, t = {}", order, row.t), "reference");
            for (std::size_t i = 0; i < names.size(); ++i) {
                report.figure(names[i], ode::flatten(run(row.t))[i], row.state[i],
                              1e-8 * row.state[i]);
            }
        }
    }
}

} // namespace

void memory_study(Report& report) {
    report.study("Two pathways, adaptive steps",
                 "The two-pathway model as published, solved to a tolerance");
    const auto problem = TwoPathway::published();
    const auto ebb =
        ode::event([](const auto& x) { return x.humans.infectious - 1e5; }, ode::Crossing::falling);
    constexpr ode::Tolerance tolerance{.relative = 1e-9, .absolute = 1e-18};
    const Run classical = ode::solve(problem, ode::RadauIIA{}, tolerance);
    std::string summary;
    ode::Figure courses;
    ode::Figure phases;
    for (const double order : {1.0, 0.9, 0.8, 0.7}) {
        const Run run =
            ode::solve(ode::caputo(problem, order), ode::FractionalRadau{}, tolerance, ebb);
        check(report, run, order);
        save(report, run, order);
        const std::string label = fmt::format("order {}", order);
        courses = ode::overlay(courses, ode::trajectories(samples_of(run), label));
        phases = ode::overlay(phases, phase_portraits(run, label));
        const auto [humans, mosquitoes] = run.back().x;
        summary += fmt::format("{:>7} {:>7} {:>24.2f} {:>18.4f} {:>22.4f}\n", order,
                               run.statistics().steps, run.events().at(0).t,
                               humans.infectious / classical.back().x.humans.infectious,
                               mosquitoes.infectious / classical.back().x.mosquitoes.infectious);
    }
    for (ode::Panel& panel : courses.panels) {
        const double start = panel.curves[0].y[0];
        panel.curves.push_back({"start", {0}, {start}, ode::Stroke::points, /*colour=*/6});
        panel.x_limits = {{-3, 100}}; // so that the axis does not hide the first fall
        panel.log_y = true;
    }
    report.draw("two_pathway", "The two-pathway dengue model at four Caputo orders",
                ode::with_units(courses, "days", "number"));
    report.draw("two_pathway_phases",
                "Phase portraits of the two-pathway dengue model at four Caputo orders",
                ode::with_units(phases, "number", "number"));
    report.print("\nMemory makes the epidemic last longer. The last two columns are at t = 100, "
                 "divided by those of the "
                 "ordinary model.\n"
                 "{:>7} {:>7} {:>24} {:>18} {:>22}\n{}",
                 "order", "steps", "last day of 100,000 ill", "infectious people",
                 "infectious mosquitoes", summary);
}

} // namespace dengue
