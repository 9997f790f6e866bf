#pragma once

#include <odelith/models/host_vector.hpp>

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

namespace bench {

using HostVectorProblem = odelith::Problem<odelith::models::HostVector>;
using Triple = std::array<double, 3>;

/// The host-vector model as a peer's user would write it, with the same expressions as ours.
struct HostVectorPeer {
    double mu, alpha, beta, gamma, eta;

    explicit HostVectorPeer(const HostVectorProblem& problem)
        : mu(problem.parameters.human_turnover), alpha(problem.parameters.human_infection),
          beta(problem.parameters.human_removal), gamma(problem.parameters.mosquito_infection),
          eta(problem.parameters.mosquito_death) {}

    [[nodiscard]] Triple slope(double x, double y, double z) const {
        const double infections = alpha * x * z;
        return {(mu * (1 - x)) - infections, infections - (beta * y),
                (gamma * y * (1 - z)) - (eta * z)};
    }

    void operator()(const Triple& u, Triple& du, double /*t*/) const {
        du = slope(u[0], u[1], u[2]);
    }
};

inline Triple start_of(const HostVectorProblem& problem) {
    return odelith::flatten(problem.initial).values;
}

/// A bare loop over `do_step`, without the bookkeeping of Odeint's integrate functions.
template <class Stepper, class System, class State>
State bare_steps(const System& f, State u, double end, int steps) {
    const double h = end / steps;
    Stepper stepper;
    for (int n = 0; n < steps; ++n) {
        stepper.do_step(std::cref(f), u, n * h, h);
    }
    return u;
}

Triple odeint_rk4(const HostVectorProblem& problem, int steps);
Triple odeint_rk4_classic(const HostVectorProblem& problem, int steps);
Triple odeint_dopri5(const HostVectorProblem& problem, double relative, double absolute);
Triple odeint_fehlberg78(const HostVectorProblem& problem, double relative, double absolute);
Triple gsl_rk8pd(const HostVectorProblem& problem, double relative, double absolute);

/// South Sulawesi, with alpha spread evenly over [0.05, 0.55].
inline std::vector<HostVectorProblem> spread_members(std::size_t count) {
    std::vector<HostVectorProblem> problems(count, odelith::models::HostVector::south_sulawesi());
    for (std::size_t i = 0; i < count; ++i) {
        problems[i].parameters.human_infection =
            0.05 + (0.5 * static_cast<double>(i) / static_cast<double>(count - 1));
    }
    return problems;
}

} // namespace bench
