// The peers have a file of their own, so that our code does not use up their budget for inlining.
#include "host_vector_peer.hpp"
#include "odeint.hpp"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#include <algorithm>
#include <memory>

namespace bench {
namespace {

namespace odeint = boost::numeric::odeint;

constexpr double first_step = 0.1; // the peers do not estimate one, and this suits the problem

template <class Stepper>
[[gnu::flatten]] Triple controlled(const HostVectorProblem& problem, double relative,
                                   double absolute) {
    Triple u = start_of(problem);
    odeint::integrate_adaptive(odeint::make_controlled<Stepper>(absolute, relative),
                               HostVectorPeer(problem), u, 0.0, problem.span.end, first_step);
    return u;
}

} // namespace

Triple odeint_rk4(const HostVectorProblem& problem, int steps) {
    return bare_steps<odeint::runge_kutta4<Triple>>(HostVectorPeer(problem), start_of(problem),
                                                    problem.span.end, steps);
}

Triple odeint_rk4_classic(const HostVectorProblem& problem, int steps) {
    return bare_steps<odeint::runge_kutta4_classic<Triple>>(
        HostVectorPeer(problem), start_of(problem), problem.span.end, steps);
}

Triple odeint_dopri5(const HostVectorProblem& problem, double relative, double absolute) {
    return controlled<odeint::runge_kutta_dopri5<Triple>>(problem, relative, absolute);
}

Triple odeint_fehlberg78(const HostVectorProblem& problem, double relative, double absolute) {
    return controlled<odeint::runge_kutta_fehlberg78<Triple>>(problem, relative, absolute);
}

/// Its workspace is allocated once, outside the timing.
Triple gsl_rk8pd(const HostVectorProblem& problem, double relative, double absolute) {
    static HostVectorPeer peer(problem);
    peer = HostVectorPeer(problem);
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
    Triple u = start_of(problem);
    double t = 0;
    gsl_odeiv2_driver_apply(driver.get(), &t, problem.span.end, u.data());
    return u;
}

} // namespace bench
