#include "age_structure.hpp"

#include "equal_error.hpp"
#include "odelith_solver.hpp"

#include <functional>
#include <vector>

namespace {

namespace ode = odelith;

void define() {
    static const bench::AgeProblem problem = bench::AgeStructure::outbreak();
    constexpr int steps = 1500;
    bench::contender("ages/rk4/odelith", [] {
        const ode::Step step{problem.span.end / bench::opaque(steps)};
        return bench::values(ode::flatten(ode::solve(problem, ode::Rk4{}, step, ode::final_state)));
    });
    bench::contender("ages/rk4/odeint",
                     [] { return bench::age_odeint_rk4(problem, steps, false); });
    bench::contender("ages/rk4/odeint-classic",
                     [] { return bench::age_odeint_rk4(problem, steps, true); });
    bench::compare({"64 compartments, RK4",
                    "Odeint",
                    {"ages/rk4/odelith"},
                    {"ages/rk4/odeint", "ages/rk4/odeint-classic"},
                    1});

    const auto exact = bench::age_odeint_fehlberg78(problem, 1e-15, 1e-22);
    for (const double error : {1e-5, 1e-9}) {
        const bench::Goal goal{fmt::format("ages/{:.0e}", error), exact, error, {1e-2, 1e-6}};
        bench::Comparison comparison{
            fmt::format("64 compartments to error {:.0e}", error), "Odeint's best", {}, {}, 1, 0};
        goal.enter(comparison.ours, "Tsitouras5", bench::odelith_solver<ode::Tsitouras5>(problem));
        goal.enter(comparison.ours, "DormandPrince853",
                   bench::odelith_solver<ode::DormandPrince853>(problem));
        goal.enter(comparison.peers, "dopri5", std::bind_front(bench::age_odeint_dopri5, problem));
        goal.enter(comparison.peers, "fehlberg78",
                   std::bind_front(bench::age_odeint_fehlberg78, problem));
        bench::compare(comparison);
    }
}

const bench::Suite suite(define);

} // namespace
