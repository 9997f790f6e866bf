#include "support/checks.hpp"

#include <odelith/solve.hpp>

#include <cmath>
#include <cstddef>

namespace {

namespace ode = odelith;
using ode::Step;
using ode::Tolerance;

/// Sandu and others (1997).
constexpr ode::RosenbrockTableau<4> rodas3{
    .gamma = 0.5,
    .a = {{}, {0}, {2, 0}, {2, 0, 1}},
    .c = {{}, {4}, {1, -1}, {1, -1, -8.0 / 3}},
    .b = {2, 0, 1, 1},
    .order = 3,
    .embedded = {2, 0, 1},
};
using Rodas3 = ode::Rosenbrock<rodas3>;

/// The same, as that paper defines it.
constexpr auto defined = ode::rosenbrock_tableau(ode::RosenbrockDefinition<4>{
    .gamma = 0.5,
    .alpha = {{}, {0}, {1, 0}, {0.75, -0.25, 0.5}},
    .gammas = {{}, {1}, {-0.25, -0.25}, {1.0 / 12, 1.0 / 12, -2.0 / 3}},
    .b = {5.0 / 6, -1.0 / 6, -1.0 / 6, 0.5},
    .order = 3,
    .embedded = {0.75, -0.25, 0.5},
});

/// y' = cos t - rate (y^3 - (2 + sin t)^3), whose solution is 2 + sin t.
struct Follower {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate));
    };

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        const T course = 2 + ode::sin(t);
        return {ode::cos(t) - (p.rate * ((x.y * x.y * x.y) - (course * course * course)))};
    }
};

} // namespace

TEST_CASE("Rodas5 has the orders that are stated for it") {
    constexpr auto computed = ode::detail::checked_rosenbrock<ode::rodas5>();
    constexpr auto stated = ode::detail::rosenbrock_facts<ode::rodas5>;
    STATIC_REQUIRE(computed.order == stated.order);
    STATIC_REQUIRE(computed.error_order == stated.error_order);
    STATIC_REQUIRE(ode::detail::rosenbrock_dense_order(ode::rodas5) == 4);
}

TEST_CASE("the two forms of a Rosenbrock method are the same method") {
    STATIC_REQUIRE(ode::Rosenbrock<defined>::order == 3);
    for (std::size_t i = 0; i < 4; ++i) {
        CHECK(defined.b[i].as<double>() == Approx(rodas3.b[i].as<double>()).margin(1e-15));
        for (std::size_t j = 0; j < 4; ++j) {
            CHECK(defined.a[i][j].as<double>() ==
                  Approx(rodas3.a[i][j].as<double>()).margin(1e-15));
            CHECK(defined.c[i][j].as<double>() ==
                  Approx(rodas3.c[i][j].as<double>()).margin(1e-15));
        }
    }
}

TEST_CASE("a Rosenbrock method of the user's has its order on a forced problem") {
    const ode::Problem<Follower> problem{{2}, {0.1}, {0, 2}};
    const auto error = [&](double h) {
        return std::abs(ode::solve(problem, Rodas3{}, Step{h}, ode::final_state).y - 2 -
                        std::sin(2.0));
    };
    CHECK(std::log2(error(0.01) / error(0.005)) == Approx(3).margin(0.1));
}

TEST_CASE("it meets a tolerance on a stiff problem, between its steps too") {
    const ode::Problem<Follower> problem{{2}, {1e6}, {0, 10}};
    const auto run = ode::solve(problem, Rodas3{}, Tolerance{1e-6, 1e-9});
    CHECK(run.statistics().steps < 1000);
    for (int k = 0; k <= 100; ++k) {
        CHECK(std::abs(run(k / 10.0).y - 2 - std::sin(k / 10.0)) < 1e-5);
    }
}
