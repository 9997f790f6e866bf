#pragma once

#include "support/fractional_models.hpp"
#include "support/models.hpp"

#include <odelith/delay.hpp>
#include <odelith/kernels.hpp>

#include <array>
#include <cmath>

// Decay from y = 1 over [0, 1], in each form that a problem can take, with its exact solution.
namespace composition {

namespace ode = odelith;

struct DecayFields {
    template <class T>
    using State = support::Decay::State<T>;
    template <class T>
    using Parameters = support::Decay::Parameters<T>;
};

struct DecayByFlows : DecayFields {
    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p, auto& flow) {
        flow("decay", x.y, ode::outside, p.rate * x.y);
    }
};

struct DecayInParts : DecayFields {
    static constexpr int rhs_parts = 2;

    template <class T>
    static State<T> rhs(ode::Part<0> /*part*/, const T& /*t*/, const State<T>& x,
                        const Parameters<T>& p) {
        return {-3 * p.rate * x.y};
    }

    template <class T>
    static State<T> rhs(ode::Part<1> /*part*/, const T& /*t*/, const State<T>& x,
                        const Parameters<T>& p) {
        return {2 * p.rate * x.y};
    }
};

struct ConstrainedDecay : DecayFields {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, y), (T, loss));
    };

    static constexpr std::array algebraic{"loss"};

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {.y = -x.loss, .loss = x.loss - (p.rate * x.y)};
    }
};

struct DelayedDecay : DecayFields {
    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& /*x*/, const Parameters<T>& p,
                        const auto& past) {
        return {-p.rate * past(T(1) / 2).y};
    }
};

template <class Model, class T>
ode::Problem<Model, T> decay() {
    ode::Problem<Model, T> problem{.parameters = {1}, .span = {0, 1}};
    problem.initial.y = 1;
    return problem;
}

template <class Model = support::Decay>
struct Ordinary {
    static constexpr bool has_memory = false;
    template <class T>
    static ode::Problem<Model, T> problem() {
        return decay<Model, T>();
    }
    static double exact(double t) { return std::exp(-t); }
};

struct Caputo {
    static constexpr bool has_memory = true;
    template <class T>
    static auto problem() {
        return ode::caputo(decay<support::Decay, T>(), 0.5);
    }
    static double exact(double t) { return support::half_decay(t); }
};

struct Delayed {
    static constexpr bool has_memory = false;
    template <class T>
    static auto problem() {
        return ode::delayed(decay<DelayedDecay, T>(), {1});
    }
    static double exact(double t) { return 1 - t + (t > 0.5 ? std::pow(t - 0.5, 2) / 2 : 0); }
};

// At the order 1/2, both integral forms give y = 2/3 - I y / 3.
struct CaputoFabrizio {
    static constexpr bool has_memory = false;
    template <class T>
    static auto problem() {
        return ode::caputo_fabrizio(decay<support::Decay, T>(), 0.5);
    }
    static double exact(double t) { return 2 * std::exp(-t / 3) / 3; }
};

struct AtanganaBaleanu {
    static constexpr bool has_memory = true;
    template <class T>
    static auto problem() {
        return ode::atangana_baleanu(decay<support::Decay, T>(), 0.5);
    }
    static double exact(double t) { return 2 * support::half_decay(t / 9) / 3; }
};

} // namespace composition
