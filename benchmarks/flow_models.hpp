#pragma once

#include <odelith/model.hpp>

#include <array>
#include <cstddef>

// The same epidemics as flows and as a hand-written rhs.
namespace bench {

struct SirFields {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, I), (T, R));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, gamma));
    };
};

struct SirFlows : SirFields {
    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                auto& flow) {
        flow("infection", x.S, x.I, p.beta * x.S * x.I);
        flow("recovery", x.I, x.R, p.gamma * x.I);
    }
};

struct SirByHand : SirFields {
    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        const T infection = p.beta * x.S * x.I;
        const T recovery = p.gamma * x.I;
        return {.S = -infection, .I = infection - recovery, .R = recovery};
    }
};

/// SEIR groups that mix within themselves and, less, with all others.
template <std::size_t Groups>
struct GroupFields {
    template <class T>
    using ByGroup = std::array<T, Groups>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (ByGroup<T>, S), (ByGroup<T>, E), (ByGroup<T>, I),
                                 (ByGroup<T>, R));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, mixing), (T, sigma), (T, gamma));
    };
};

template <std::size_t Groups>
struct GroupFlows : GroupFields<Groups> {
    template <class T>
    static constexpr void flows(const T& /*t*/, const odelith::StateOf<GroupFields<Groups>, T>& x,
                                const odelith::ParametersOf<GroupFields<Groups>, T>& p,
                                auto& flow) {
        const T shared = p.mixing * odelith::sum_of(x.I);
        for (std::size_t g = 0; g < Groups; ++g) {
            flow("infection", x.S[g], x.E[g], ((p.beta * x.I[g]) + shared) * x.S[g]);
            flow("onset", x.E[g], x.I[g], p.sigma * x.E[g]);
            flow("recovery", x.I[g], x.R[g], p.gamma * x.I[g]);
        }
    }
};

template <std::size_t Groups>
struct GroupsByHand : GroupFields<Groups> {
    template <class T>
    static constexpr odelith::StateOf<GroupFields<Groups>, T>
    rhs(const T& /*t*/, const odelith::StateOf<GroupFields<Groups>, T>& x,
        const odelith::ParametersOf<GroupFields<Groups>, T>& p) {
        const T shared = p.mixing * odelith::sum_of(x.I);
        odelith::StateOf<GroupFields<Groups>, T> change; // NOLINT(*-member-init)
        for (std::size_t g = 0; g < Groups; ++g) {
            const T infection = ((p.beta * x.I[g]) + shared) * x.S[g];
            const T onset = p.sigma * x.E[g];
            const T recovery = p.gamma * x.I[g];
            change.S[g] = -infection;
            change.E[g] = infection - onset;
            change.I[g] = onset - recovery;
            change.R[g] = recovery;
        }
        return change;
    }
};

/// An epidemic with an R0 of 3, in which one in a hundred starts infectious.
template <class M>
odelith::Problem<M> epidemic(double people) {
    odelith::Problem<M> problem{.span = {0, 160}};
    if constexpr (odelith::field_count<odelith::StateOf<M>> == 3) {
        problem.initial = {people - (people / 100), people / 100, 0};
        problem.parameters = {0.3 / people, 0.1};
    } else {
        const auto groups = static_cast<double>(problem.initial.S.size());
        problem.initial.S.fill(people - (people / 100));
        problem.initial.I.fill(people / 100);
        problem.parameters = {0.25 / people, 0.05 / people / groups, 0.25, 0.1};
    }
    return problem;
}

} // namespace bench
