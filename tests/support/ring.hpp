#pragma once

#include <odelith/model.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace support {

/// SIR patches on a ring, each infected by itself and its two neighbours. `Row` holds one number
/// for each patch.
template <template <class> class Row>
struct RingOf {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Row<T>, S), (Row<T>, I));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (Row<T>, beta), (T, gamma));
    };

    static constexpr std::array infected{"I"};

    template <class T>
    static constexpr T infections(std::size_t j, const State<T>& x, const Parameters<T>& p) {
        const std::size_t last = x.I.size() - 1;
        const T neighbours = x.I[j == 0 ? last : j - 1] + x.I[j == last ? 0 : j + 1];
        return p.beta[j] * x.S[j] * ((0.8 * x.I[j]) + (0.1 * neighbours));
    }

    template <class T>
    static constexpr void rhs_into(State<T>& change, const T& /*t*/, const State<T>& x,
                                   const Parameters<T>& p) {
        for (std::size_t j = 0; j < x.S.size(); ++j) {
            const T flow = infections(j, x, p);
            change.S[j] -= flow;
            change.I[j] += flow - (p.gamma * x.I[j]);
        }
    }

    template <class T>
    static State<T> new_infections(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        State<T> cases = x;
        for (std::size_t j = 0; j < x.S.size(); ++j) {
            cases.S[j] = 0;
            cases.I[j] = infections(j, x, p);
        }
        return cases;
    }
};

template <class T>
using Patches = std::vector<T>;
template <class T>
using NinePatches = std::array<T, 9>;

using Ring = RingOf<Patches>;
using RingOfNine = RingOf<NinePatches>;

template <class M = Ring>
odelith::Problem<M> ring(std::size_t patches, double end = 2000) {
    odelith::Problem<M> problem{.span = {0, end}};
    if constexpr (requires { problem.initial.S.resize(patches); }) {
        problem.initial.S.resize(patches);
        problem.initial.I.resize(patches);
        problem.parameters.beta.resize(patches);
    }
    problem.parameters.gamma = 0.2;
    for (std::size_t j = 0; j < patches; ++j) {
        const double angle =
            2 * std::numbers::pi * static_cast<double>(j) / static_cast<double>(patches);
        problem.initial.S[j] = 0.999;
        problem.initial.I[j] = 0.001;
        problem.parameters.beta[j] = 0.4 + (0.1 * std::cos(angle));
    }
    return problem;
}

} // namespace support
