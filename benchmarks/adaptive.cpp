#include "equal_error.hpp"
#include "host_vector_peer.hpp"
#include "odelith_solver.hpp"

#include <dengue/reference.hpp>

#include <fmt/os.h>

#include <cmath>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;

constexpr auto problem = ode::models::HostVector::south_sulawesi();

struct Entrant {
    std::string name;
    bench::ToleranceSolver solver;
};

template <auto Peer>
std::vector<double> peer(double relative, double absolute) {
    return bench::values(Peer(bench::opaque(problem), relative, absolute));
}

/// Times each solver over a range of tolerances, for work_precision.gp to draw.
void trace_curves(const std::vector<Entrant>& entrants, const std::vector<double>& exact) {
    struct Point {
        std::string solver;
        std::string contender;
        double error;
    };
    std::vector<Point> points;
    for (const Entrant& entrant : entrants) {
        for (int digits = 3; digits <= 14; ++digits) {
            const auto solve = [solver = entrant.solver, tolerance = std::pow(10, -digits)] {
                return solver(bench::opaque(tolerance), 1e-4 * tolerance);
            };
            points.push_back({entrant.name, fmt::format("curve/{}/{}", entrant.name, digits),
                              bench::relative_error(solve(), exact)});
            bench::contender(points.back().contender, solve, 5);
        }
    }
    bench::note(points.front().contender, [points] {
        auto file = fmt::output_file("work_precision.csv");
        for (const Point& point : points) {
            file.print("{},{},{}\n", point.solver, point.error, bench::seconds(point.contender));
        }
        return std::string("The work-precision curves are in work_precision.csv");
    });
}

void define() {
    const std::vector<Entrant> ours{
        {"Tsitouras5", bench::odelith_solver<ode::Tsitouras5>(problem)},
        {"DormandPrince853", bench::odelith_solver<ode::DormandPrince853>(problem)},
        {"Taylor<10>", bench::odelith_solver<ode::Taylor<10>>(problem)},
        {"Taylor<16>", bench::odelith_solver<ode::Taylor<16>>(problem)}};
    const std::vector<Entrant> peers{{"dopri5", peer<bench::odeint_dopri5>},
                                     {"fehlberg78", peer<bench::odeint_fehlberg78>},
                                     {"rk8pd", peer<bench::gsl_rk8pd>}};
    const auto exact = bench::values(dengue::reference::south_sulawesi_state(3));
    for (const double error : {1e-6, 1e-8, 1e-10, 1e-13}) {
        const bench::Goal goal{fmt::format("adaptive/{:.0e}", error), exact, error, {1, 1e-4}};
        bench::Comparison comparison{fmt::format("Host-vector to error {:.0e}", error),
                                     "best of Odeint and GSL",
                                     {},
                                     {},
                                     error == 1e-13 ? 3 : 1.2,
                                     0};
        for (const Entrant& entrant : ours) {
            goal.enter(comparison.ours, entrant.name, entrant.solver);
        }
        for (const Entrant& entrant : peers) {
            goal.enter(comparison.peers, entrant.name, entrant.solver);
        }
        bench::compare(comparison);
    }
    std::vector<Entrant> all = ours;
    all.insert(all.end(), peers.begin(), peers.end());
    trace_curves(all, exact);
}

const bench::Suite suite(define);

} // namespace
