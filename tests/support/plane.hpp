#pragma once

#include <odelith/model.hpp>

namespace support {

/// Any two equations with one parameter, so that the analyses are compiled once for them all.
struct Plane {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, u), (T, v));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, a));
    };
    using Slope = State<double> (*)(double t, double u, double v, double a);

    Slope slope;

    State<double> rhs(double t, const State<double>& x, const Parameters<double>& p) const {
        return slope(t, x.u, x.v, p.a);
    }
};
using Pair = Plane::State<double>;

inline odelith::Problem<Plane> plane(Plane::Slope slope, Pair start, double a = 0) {
    return {start, {a}, {0, 10}, {slope}};
}

/// Eigenvalues a +- i at the origin.
inline Pair swirl(double /*t*/, double u, double v, double a) { return {(a * u) - v, u + (a * v)}; }

} // namespace support
