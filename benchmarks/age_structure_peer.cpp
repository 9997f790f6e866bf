#include "age_structure.hpp"
#include "harness.hpp"
#include "host_vector_peer.hpp"
#include "odeint.hpp"

#include <array>
#include <cstddef>
#include <functional>

namespace bench {
namespace {

namespace odeint = boost::numeric::odeint;
constexpr std::size_t groups = AgeStructure::groups;
using Row = std::array<double, 4 * groups>;

/// The same loops as ours, on a flat array.
struct Peer {
    AgeProblem problem;

    void operator()(const Row& u, Row& du, double /*t*/) const {
        const auto [beta, sigma, gamma] = problem.parameters;
        std::array<double, groups> force{};
#pragma GCC unroll 16
        for (std::size_t b = 0; b < groups; ++b) {
            for (std::size_t a = 0; a < groups; ++a) {
                force[a] += problem.model.contacts[b][a] * u[(2 * groups) + b];
            }
        }
        for (std::size_t a = 0; a < groups; ++a) {
            const double infections = beta * force[a] * u[a];
            const double onsets = sigma * u[groups + a];
            const double recoveries = gamma * u[(2 * groups) + a];
            du[a] = -infections;
            du[groups + a] = infections - onsets;
            du[(2 * groups) + a] = onsets - recoveries;
            du[(3 * groups) + a] = recoveries;
        }
    }
};

template <class Stepper>
std::vector<double> controlled(const AgeProblem& problem, double relative, double absolute) {
    Row u = odelith::flatten(problem.initial).values;
    const Peer f{problem};
    odeint::integrate_adaptive(odeint::make_controlled<Stepper>(absolute, relative), std::cref(f),
                               u, 0.0, problem.span.end, 0.1);
    return values(u);
}

} // namespace

std::vector<double> age_odeint_rk4(const AgeProblem& problem, int steps, bool classic) {
    const Row start = odelith::flatten(problem.initial).values;
    return values(classic ? bare_steps<odeint::runge_kutta4_classic<Row>>(Peer{problem}, start,
                                                                          problem.span.end, steps)
                          : bare_steps<odeint::runge_kutta4<Row>>(Peer{problem}, start,
                                                                  problem.span.end, steps));
}

std::vector<double> age_odeint_dopri5(const AgeProblem& problem, double relative, double absolute) {
    return controlled<odeint::runge_kutta_dopri5<Row>>(problem, relative, absolute);
}

std::vector<double> age_odeint_fehlberg78(const AgeProblem& problem, double relative,
                                          double absolute) {
    return controlled<odeint::runge_kutta_fehlberg78<Row>>(problem, relative, absolute);
}

} // namespace bench
