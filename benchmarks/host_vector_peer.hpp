#pragma once

#include <odelith/models/host_vector.hpp>

#include <array>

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

} // namespace bench
