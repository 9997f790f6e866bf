#include "equal_error.hpp"
#include "host_vector_peer.hpp"
#include "odelith_solver.hpp"

#include <dengue/reference.hpp>

#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;
namespace odeint = boost::numeric::odeint;
using bench::HostVectorPeer;
using bench::Triple;

constexpr auto problem = ode::models::HostVector::south_sulawesi();
constexpr double first_step = 0.1; // the peers do not estimate one, and this suits the problem

template <class Stepper>
std::vector<double> with_odeint(double relative, double absolute) {
    const auto hidden = bench::opaque(problem);
    Triple u = bench::start_of(hidden);
    odeint::integrate_adaptive(odeint::make_controlled<Stepper>(absolute, relative),
                               HostVectorPeer(hidden), u, 0.0, hidden.span.end, first_step);
    return bench::values(u);
}

/// Its workspace is allocated once, outside the timing.
std::vector<double> with_gsl(double relative, double absolute) {
    static HostVectorPeer peer(problem);
    static const gsl_odeiv2_system system{
        [](double /*t*/, const double* u, double* du, void* model) -> int {
            std::ranges::copy(static_cast<HostVectorPeer*>(model)->slope(u[0], u[1], u[2]), du);
            return GSL_SUCCESS;
        },
        nullptr, 3, &peer};
    static const std::unique_ptr<gsl_odeiv2_driver, decltype(&gsl_odeiv2_driver_free)> driver(
        gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, first_step, 1, 1),
        gsl_odeiv2_driver_free);
    gsl_odeiv2_control_init(driver->c, absolute, relative, 1, 0);
    gsl_odeiv2_driver_reset_hstart(driver.get(), first_step);
    Triple u = bench::start_of(problem);
    double t = 0;
    gsl_odeiv2_driver_apply(driver.get(), &t, problem.span.end, u.data());
    return bench::values(u);
}

void define() {
    const auto exact = bench::values(dengue::reference::south_sulawesi_state(3));
    for (const double error : {1e-6, 1e-8, 1e-10, 1e-12}) {
        const bench::Goal goal{fmt::format("adaptive/{:.0e}", error), exact, error, {1, 1e-4}};
        bench::Comparison comparison{fmt::format("Host-vector to error {:.0e}", error),
                                     "best of Odeint and GSL",
                                     {},
                                     {},
                                     1.2,
                                     0};
        goal.enter(comparison.ours, "Tsitouras5", bench::odelith_solver<ode::Tsitouras5>(problem));
        goal.enter(comparison.ours, "DormandPrince853",
                   bench::odelith_solver<ode::DormandPrince853>(problem));
        goal.enter(comparison.peers, "dopri5", with_odeint<odeint::runge_kutta_dopri5<Triple>>);
        goal.enter(comparison.peers, "fehlberg78",
                   with_odeint<odeint::runge_kutta_fehlberg78<Triple>>);
        goal.enter(comparison.peers, "rk8pd", with_gsl);
        bench::compare(comparison);
    }
}

const bench::Suite suite(define);

} // namespace
