#include "support/checks.hpp"
#include "support/split_models.hpp"

#include <odelith/splitting.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace {

namespace ode = odelith;
using ode::Part;
using support::Bernoulli;

/// Each y[i] is drawn to cos t at its own rate, and the second part drives it along that course
/// and disturbs it. So y = cos t, as in Prothero and Robinson's problem.
struct Drawn {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (std::vector<T>, rate), (T, mild));
    };

    static constexpr int rhs_parts = 2;

    template <class T>
    static void rhs_into(Part<0> /*stiff*/, State<T>& change, const T& t, const State<T>& x,
                         const Parameters<T>& p) {
        for (std::size_t i = 0; i < x.y.size(); ++i) {
            change.y[i] = p.rate[i] * (ode::cos(t) - x.y[i]);
        }
    }
    template <class T>
    static State<T> rhs(Part<1> /*mild*/, const T& t, const State<T>& x, const Parameters<T>& p) {
        State<T> change = x;
        for (T& y : change.y) {
            y = (p.mild * (ode::cos(t) - y)) - ode::sin(t);
        }
        change.y.resize(t < 100 ? x.y.size() : 0);
        return change;
    }
};

// Pareschi and Russo's SSP2(2,2,2), J. Sci. Comput. 25, 2005. Its halves have different nodes, its
// first stage is implicit, and its last is not the step's end.
constexpr double share = 1 - (std::numbers::sqrt2 / 2);
constexpr ode::Tableau<2> ssp_implicit{
    .c = {share, 1 - share}, .a = {{share}, {1 - (2 * share), share}}, .b = {0.5, 0.5}, .order = 2};
using Ssp2 = ode::Imex<ssp_implicit, ode::Heun::tableau>;

// Each has order 2 by itself, but their nodes fail the coupling conditions.
static_assert(ode::detail::additive_order(ode::trapezoid_rule, ode::Midpoint::tableau) == 1);
static_assert(ode::detail::additive_order(ode::Rk4::tableau, ode::ThreeEighths::tableau) == 2);
static_assert(ode::detail::additive_order(ode::DormandPrince5::tableau,
                                          ode::DormandPrince5::tableau) == 5);
static_assert(ode::detail::additive_embedded_order(ode::esdirk4, ode::detail::ark4_explicit) == 3);

template <class Method>
void check_order(int expected, int steps) {
    const double seen = support::order_of_steps(ode::Problem<Bernoulli>{{0.5}, {1}, {0, 3}},
                                                Bernoulli::exact(3), Method{}, steps);
    CAPTURE(expected, seen);
    CHECK(Method::order == expected);
    CHECK(std::abs(seen - expected) < 0.25);
}

} // namespace

TEST_CASE("An implicit-explicit pair shows its order, with parts that depend on time") {
    check_order<ode::ImexEuler>(1, 1000);
    check_order<ode::ImexArk2>(2, 1000);
    check_order<Ssp2>(2, 1000);
    check_order<ode::ImexArk4>(4, 200);
}

TEST_CASE("A pair meets its tolerance at and between its steps, however stiff its first part") {
    const ode::Problem<Drawn> problem{{{1, 1, 1, 1}}, {{0, 30, 1e4, 1e9}, 1}, {0, 3}};
    for (const double tolerance : {1e-3, 1e-5, 1e-7}) {
        const auto run = ode::solve(problem, ode::ImexArk4{}, ode::Tolerance{tolerance, tolerance});
        double worst = 0;
        for (int k = 0; k <= 300; ++k) {
            for (const double y : run(k / 100.0).y) {
                worst = std::max(worst, std::abs(y - std::cos(k / 100.0)));
            }
        }
        CAPTURE(tolerance, worst, run.statistics().steps);
        CHECK(worst < 4 * tolerance);
        CHECK(run.statistics().steps < 10'000); // an explicit method would need 1e9
    }
}

TEST_CASE("A part that changes a size fails the run") {
    support::check_throws(
        [] {
            return ode::solve(ode::Problem<Drawn>{{{1}}, {{1}, 1}, {99, 101}}, ode::ImexArk4{},
                              ode::Tolerance{1e-3, 1e-3});
        },
        ode::ErrorCode::invalid_input, {"y has the size 0 in the result of rhs"});
}

TEST_CASE("A step too long for the explicit part gets a warning, though the other is stiffer") {
    for (const double mild : {15.0, 25.0}) { // Euler's method is stable up to 20
        const auto run = ode::try_solve(ode::Problem<Drawn>{{{1, 1}}, {{0, 1e6}, mild}, {0, 5}},
                                        ode::ImexEuler{}, ode::Step{0.1}, ode::final_state);
        CHECK(std::ranges::count(run.warnings(), ode::WarningCode::unstable_step,
                                 &ode::Warning::code) == (mild > 20 ? 1 : 0));
    }
}
