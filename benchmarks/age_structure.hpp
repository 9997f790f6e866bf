#pragma once

#include <odelith/model.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace bench {

/// SEIR in 16 age groups that mix by a contact matrix: 64 compartments.
struct AgeStructure {
    static constexpr std::size_t groups = 16;

    template <class T>
    using ByAge = std::array<T, groups>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (ByAge<T>, S), (ByAge<T>, E), (ByAge<T>, I), (ByAge<T>, R));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, sigma), (T, gamma));
    };

    ByAge<ByAge<double>> contacts{};

    template <class T>
    constexpr State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) const {
        ByAge<T> force{};
#pragma GCC unroll 16
        for (std::size_t b = 0; b < groups; ++b) {
            for (std::size_t a = 0; a < groups; ++a) {
                force[a] += contacts[b][a] * x.I[b];
            }
        }
        State<T> change{};
        for (std::size_t a = 0; a < groups; ++a) {
            const T infections = p.beta * force[a] * x.S[a];
            change.S[a] = -infections;
            change.E[a] = infections - (p.sigma * x.E[a]);
            change.I[a] = (p.sigma * x.E[a]) - (p.gamma * x.I[a]);
            change.R[a] = p.gamma * x.I[a];
        }
        return change;
    }

    static odelith::Problem<AgeStructure> outbreak() {
        odelith::Problem<AgeStructure> problem{.parameters = {0.8, 0.2, 0.15}, .span = {0, 150}};
        problem.initial.S.fill(1.0 / groups);
        problem.initial.I[4] = 1e-4;
        for (std::size_t a = 0; a < groups; ++a) {
            for (std::size_t b = 0; b < groups; ++b) {
                problem.model.contacts[b][a] =
                    0.2 + std::exp(-std::abs(static_cast<double>(a) - static_cast<double>(b)) / 3);
            }
        }
        return problem;
    }
};

using AgeProblem = odelith::Problem<AgeStructure>;

std::vector<double> age_odeint_rk4(const AgeProblem& problem, int steps, bool classic);
std::vector<double> age_odeint_dopri5(const AgeProblem& problem, double relative, double absolute);
std::vector<double> age_odeint_fehlberg78(const AgeProblem& problem, double relative,
                                          double absolute);

} // namespace bench
