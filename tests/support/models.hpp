#pragma once

#include <odelith/model.hpp>

#include <array>
#include <cstddef>

namespace support {

/// y' = slope(t, y)
template <class Slope>
struct Equation {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, y));
    };
    template <class T>
    struct Parameters {};

    Slope slope;

    template <class T>
    constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& /*p*/) const {
        return {T(slope(t, x.y))};
    }
};

template <class T = double, class Slope>
constexpr odelith::Problem<Equation<Slope>, T>
equation(Slope slope, const std::type_identity_t<T>& start,
         const odelith::Span<std::type_identity_t<T>>& span) {
    return {.initial = {start}, .span = span, .model = {slope}};
}

/// y' = -rate * y
struct Decay {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate));
    };

    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {-p.rate * x.y};
    }
};

/// y' = rate sin(t) y. With a negative rate it dips to exp(2 rate), and then grows back.
struct Dip : Decay {
    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        return {p.rate * odelith::sin(t) * x.y};
    }
};

constexpr odelith::Problem<Decay> decay(double end, double rate = 1) {
    return {.initial = {1}, .parameters = {rate}, .span = {0, end}};
}

/// Nonlinear, coupled and time-dependent, so that it exercises every order condition. From (1, 0)
/// at t = 0 its solution is (cos, sin) of t + t^2 / 4.
struct Spiral {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, u), (T, v));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& /*p*/) {
        const T speed = 1 + (t / 2);
        const T pull = (1 - (x.u * x.u) - (x.v * x.v)) / 2;
        return {.u = (pull * x.u) - (speed * x.v), .v = (pull * x.v) + (speed * x.u)};
    }

    template <class T>
    static State<T> exact(const T& t) {
        const T angle = t + (t * t / 4);
        return {odelith::cos(angle), odelith::sin(angle)};
    }
};

template <class T = double>
odelith::Problem<Spiral, T> spiral(double end, double start = 0) {
    return {.initial = Spiral::exact(T(start)), .span = {T(start), T(end)}};
}

/// An SIR with age groups and a contact matrix of its own, as a user would write it.
struct AgeGroups {
    static constexpr std::size_t groups = 3;

    template <class T>
    using ByAge = std::array<T, groups>;

    template <class T>
    struct Humans {
        BOOST_HANA_DEFINE_STRUCT(Humans, (ByAge<T>, S), (ByAge<T>, I));
    };
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Humans<T>, humans), (T, removed));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (ByAge<T>, gamma));
    };

    ByAge<ByAge<double>> contacts{{{3, 1, 0.5}, {1, 2, 1}, {0.5, 1, 1}}};

    template <class T>
    State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) const {
        State<T> change{};
        for (std::size_t a = 0; a < groups; ++a) {
            T force = 0;
            for (std::size_t b = 0; b < groups; ++b) {
                force += p.beta * contacts[a][b] * x.humans.I[b];
            }
            change.humans.S[a] = -force * x.humans.S[a];
            change.humans.I[a] = (force * x.humans.S[a]) - (p.gamma[a] * x.humans.I[a]);
            change.removed += p.gamma[a] * x.humans.I[a];
        }
        return change;
    }
};

inline odelith::Problem<AgeGroups> age_groups() {
    return {.initial = {.humans = {.S = {0.3, 0.45, 0.24}, .I = {0.01, 0, 0}}, .removed = 0},
            .parameters = {.beta = 0.3, .gamma = {0.2, 0.15, 0.1}},
            .span = {0, 60}};
}

} // namespace support
