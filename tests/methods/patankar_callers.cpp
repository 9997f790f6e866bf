#include "support/checks.hpp"

#include <odelith/ensemble.hpp>
#include <odelith/patankar.hpp>

#include <boost/multiprecision/cpp_bin_float.hpp>

#include <cmath>
#include <limits>
#include <numbers>
#include <vector>

namespace {

namespace ode = odelith;
using ode::ErrorCode;
using ode::Step;

struct Chain {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, a), (T, b), (T, c));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate));
    };

    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p, auto& flow) {
        flow("first", x.a, x.b, p.rate * x.a);
        flow("second", x.b, x.c, p.rate * x.b);
    }
};

struct OtherRhs : Chain {
    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        return {-x.a, 0, x.a};
    }
};

template <class T = double>
ode::Problem<Chain, T> chain() {
    return {{1, 0, 0}, {1}, {0, 2}};
}

template <class T>
void check_scalar() {
    const auto x = ode::solve(chain<T>(), ode::Patankar43{}, Step{0.02}, ode::final_state);
    CHECK(std::abs(static_cast<double>(x.b) - (2 * std::exp(-2))) < 1e-5);
    CHECK(ode::abs(T(x.a + x.b + x.c - 1)) < 100 * std::numeric_limits<T>::epsilon());
}

} // namespace

TEST_CASE("Patankar methods conserve to the rounding of any scalar") {
    check_scalar<float>();
    check_scalar<boost::multiprecision::cpp_bin_float_quad>();
}

TEST_CASE("Patankar methods take events, stops and actions") {
    const auto half = ode::event([](const auto& x) { return x.a - 0.5; });
    const auto faster = ode::action(1.0, [](double /*t*/, auto& /*x*/, auto& p) { p.rate = 3; });
    const auto run = ode::solve(chain(), ode::Patankar43{}, ode::Tolerance{1e-6, 1e-9}, half,
                                faster, ode::non_negative);
    REQUIRE(run.events().size() == 1);
    CHECK(std::abs(run.events()[0].t - std::numbers::ln2) < 1e-6);
    CHECK(std::abs(run(1.5).a - std::exp(-2.5)) < 1e-6);
}

TEST_CASE("Patankar methods serve an Integrator and a sweep") {
    ode::Integrator running(chain(), ode::PatankarEuler{}, Step{1});
    CHECK(std::abs(running.advance_to(1.5).a - (1 / (2 * 1.5))) < 1e-15);
    running.set_state({1, -1, 1});
    CHECK_FALSE(running.try_step());
    support::check_error(running.error(), ErrorCode::negative, {"b is -1 at t = 1.5"});

    std::vector problems(3, chain());
    problems[1].parameters.rate = 3;
    problems[2].parameters.rate = -1;
    const auto ends = ode::sweep(problems, ode::PatankarEuler{}, Step{1}, ode::final_state);
    CHECK(std::abs(ends[1].value().a - (1.0 / 16)) < 1e-15);
    support::check_fails(ends[2], ErrorCode::negative, {"\"first\" is -1"});
}

TEST_CASE("A Patankar method refuses flows that differ from the model's rhs") {
    support::check_fails(ode::try_solve(ode::Problem<OtherRhs>{{1, 0, 0}, {1}, {0, 2}},
                                        ode::PatankarEuler{}, Step{1}),
                         ErrorCode::invalid_input, {"both flows and an rhs"});
}
