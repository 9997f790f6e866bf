#pragma once

#include <odelith/model.hpp>

#include <array>
#include <cmath>
#include <cstddef>

namespace bench {

/// SIR in 10 age groups that mix by a contact matrix: 30 compartments and 30 parameters.
struct AgeSir {
    static constexpr std::size_t groups = 10;

    template <class T>
    using ByAge = std::array<T, groups>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (ByAge<T>, S), (ByAge<T>, I), (ByAge<T>, R));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (ByAge<T>, susceptibility), (ByAge<T>, infectivity),
                                 (ByAge<T>, recovery));
    };

    ByAge<ByAge<double>> contacts{};

    /// What each group meets of the infection that the groups shed.
    template <class T>
    constexpr ByAge<T> exposure(const ByAge<T>& shed) const {
        ByAge<T> met{};
#pragma GCC unroll 10
        for (std::size_t b = 0; b < groups; ++b) {
            for (std::size_t a = 0; a < groups; ++a) {
                met[a] += contacts[b][a] * shed[b];
            }
        }
        return met;
    }

    template <class T>
    constexpr State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) const {
        ByAge<T> shed{};
        for (std::size_t a = 0; a < groups; ++a) {
            shed[a] = p.infectivity[a] * x.I[a];
        }
        const ByAge<T> met = exposure(shed);
        State<T> change{};
        for (std::size_t a = 0; a < groups; ++a) {
            const T infections = p.susceptibility[a] * met[a] * x.S[a];
            const T recoveries = p.recovery[a] * x.I[a];
            change.S[a] = -infections;
            change.I[a] = infections - recoveries;
            change.R[a] = recoveries;
        }
        return change;
    }

    static odelith::Problem<AgeSir> outbreak() {
        odelith::Problem<AgeSir> problem{.span = {0, 150}};
        problem.initial.S.fill(1.0 / groups);
        problem.initial.I[4] = 1e-4;
        for (std::size_t a = 0; a < groups; ++a) {
            const auto age = static_cast<double>(a);
            problem.parameters.susceptibility[a] = 0.5 + (0.03 * age);
            problem.parameters.infectivity[a] = 1.1 - (0.03 * age);
            problem.parameters.recovery[a] = 0.2 - (0.008 * age);
            for (std::size_t b = 0; b < groups; ++b) {
                problem.model.contacts[b][a] =
                    0.2 + std::exp(-std::abs(age - static_cast<double>(b)) / 3);
            }
        }
        return problem;
    }
};

} // namespace bench
