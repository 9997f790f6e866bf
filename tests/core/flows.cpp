#include "support/checks.hpp"
#include "support/jump_models.hpp"

#include <odelith/closed_form.hpp>
#include <odelith/ensemble.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;
using support::distance;
using support::Outbreak;

constexpr ode::Problem<Outbreak> outbreak{{0.99, 0.01, 0}, {0.3, 0.1}, {0, 30}};

struct ByHand : Outbreak {
    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        const T infection = p.beta * x.S * x.I;
        const T recovery = p.gamma * x.I;
        return {.S = -infection, .I = infection - recovery, .R = recovery};
    }
};

constexpr ode::Problem<ByHand> by_hand{outbreak.initial, outbreak.parameters, outbreak.span};

template <template <class> class Stages>
struct Waiting {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, gone), (Stages<T>, waiting));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, stay));
    };

    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                auto& flow) {
        flow.stages("leaving", x.waiting, x.gone, p.stay);
    }
};

template <class T>
using Fifty = std::array<T, 50>;
template <class T>
using Any = std::vector<T>;

/// Vectors within vectors, names that are made at run time, a lambda, and a reaction.
struct Nested {
    template <class T>
    struct Town { // NOLINT(*-member-init)
        BOOST_HANA_DEFINE_STRUCT(Town, (std::vector<T>, ages), (T, pairs));
    };
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<Town<T>>, towns));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/, auto& flow) {
        const auto move = [&](const T& from, const T& to) { flow("move", from, to, 2 * from); };
        move(x.towns[0].ages[1], x.towns[2].ages[0]);
        for (const auto& [ages, pairs] : x.towns) {
            if (!ages.empty()) {
                flow("pairing of " + std::to_string(ages.size()), {ages[0], ages[0]}, pairs, 0.5);
            }
            flow("loss", pairs, ode::outside, 1);
        }
    }
};

template <template <class> class Holder>
struct Copying {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Holder<T>, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, from));
    };

    template <class T>
    static void flows(const T& t, const State<T>& x, const Parameters<T>& p, auto& flow) {
        const auto copy = x.y;
        if (t >= p.from) {
            flow("leak", copy[0], ode::outside, copy[0]);
        }
    }
};

/// It takes over the `rhs` of a ready-made model, which must not hide these flows.
struct WithoutRecovery : ode::models::Sir {
    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p, auto& flow) {
        flow("infection", x.susceptible, x.infectious,
             p.transmission * x.susceptible * x.infectious);
    }
};

template <class... Choices>
void check_as_by_hand(const Choices&... choices) {
    CHECK(distance(ode::solve(outbreak, choices..., ode::final_state),
                   ode::solve(by_hand, choices..., ode::final_state)) < 1e-13);
}

} // namespace

TEST_CASE("flows give what a hand-written rhs gives, on every kind of scalar") {
    constexpr auto end = ode::solve(outbreak, ode::Rk4{}, ode::Step{1}, ode::final_state);
    static_assert(end.I == ode::solve(by_hand, ode::Rk4{}, ode::Step{1}, ode::final_state).I);
    check_as_by_hand(ode::Taylor<8>{});
    check_as_by_hand(ode::BackwardEuler{}, ode::Step{0.5});
    CHECK(distance(ode::picard(outbreak, 3)(2.0), ode::picard(by_hand, 3)(2.0)) < 1e-15);
    static_assert(ode::detail::trace_once<Outbreak>().node_count ==
                  ode::detail::trace_once<ByHand>().node_count);
}

TEST_CASE("a waiting time in stages has Erlang's law") {
    const ode::Problem<Waiting<Any>> four{{0, {1, 0, 0, 0}}, {10}, {0, 8}};
    CHECK(ode::solve(four, ode::Rk4{}, ode::Step{0.002}, ode::final_state).gone ==
          Approx(0.397480275594).epsilon(1e-11));
    const std::vector fifty(3, ode::Problem<Waiting<Fifty>>{{0, {1}}, {10}, {0, 8}});
    for (const auto& run : ode::sweep(fifty, ode::Rk4{}, ode::Step{0.004}, ode::final_state)) {
        CHECK(run.value().gone == Approx(0.070335066659).epsilon(1e-10));
    }
    const ode::Problem<Waiting<Any>> none{{}, {10}, {0, 8}};
    support::check_throws(
        [&] { return ode::solve(none, ode::Rk4{}, ode::Step{1}, ode::final_state); },
        ode::ErrorCode::invalid_input, {"leaving", "one stage"});
}

TEST_CASE("flows find their compartments in nested vectors") {
    const ode::Problem<Nested> problem{{{{{3, 5}, 0}, {{}, 0}, {{7}, 0}}}, {}, {0, 1}};
    CHECK(distance(ode::solve(problem, ode::Euler{}, ode::Step{1}, ode::final_state),
                   std::vector<double>{2, -5, -0.5, -1, 16, -0.5}) == 0);
}

TEST_CASE("a compartment that is a copy is refused, at the start or later") {
    const auto check = [](auto problem) {
        const auto run = [&] {
            return ode::try_solve(problem, ode::Euler{}, ode::Step{1}, ode::final_state);
        };
        support::check_fails(run(), ode::ErrorCode::invalid_input, {"\"leak\" is a copy"});
        problem.parameters.from = 2;
        support::check_throws(run, ode::ErrorCode::invalid_input, {"\"leak\" is a copy"});
    };
    check(ode::Problem<Copying<Fifty>>{{{1}}, {0}, {0, 5}});
    check(ode::Problem<Copying<Any>>{{{1}}, {0}, {0, 5}});
}

TEST_CASE("the flows of a derived model replace those of a ready-made one") {
    const ode::Problem<WithoutRecovery> problem{{0.5, 0.5, 0}, {1, 1}, {0, 1}};
    CHECK(ode::solve(problem, ode::Rk4{}, ode::Step{0.01}, ode::final_state).infectious ==
          Approx(1 / (1 + std::exp(-1.0))).epsilon(1e-9));
}
