#include "support/allocations.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/ring.hpp"

#include <odelith/erased/erasure.hpp>
#include <odelith/erased/solve.hpp>
#include <odelith/odelith.hpp>

#include <array>
#include <cmath>
#include <string>
#include <tuple>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::detail::AlsoOn;
using ode::detail::ErasedDual;
using ode::detail::Erasure;

namespace {

/// It decays only from t = 1 to 1.001, and from 2 to 2.001.
struct Pulsed : support::Decay {
    static constexpr bool reals_only = true;

    std::array<double, 2> ends{1.001, 2.001};

    [[nodiscard]] auto stops() const { return std::tuple(std::array{1, 2}, ends); }

    static State<double> rhs(double t, const State<double>& x, const Parameters<double>& p) {
        return {t > 0.5 && t < 2.5 && std::fmod(t, 1) < 0.001 ? -p.rate * x.y : 0};
    }
};

struct Growing : support::Ring {
    template <class T>
    static void rhs_into(State<T>& change, const T& t, const State<T>& /*x*/,
                         const Parameters<T>& /*p*/) {
        change.I.resize(t > 1 ? 1 : change.I.size());
    }
};

template <class P>
auto solve_erased(const Erasure& erasure, const P& problem) {
    return ode::detail::solve_at(ode::detail::of_same_kind<P>(erasure.problem(problem)),
                                 ode::Tolerance{}, {problem.span.end});
}

} // namespace

TEST_CASE("An erased model keeps its names, in errors too") {
    auto problem = support::ring(2);
    problem.parameters.beta[1] = support::nan;
    const Erasure erasure(problem, AlsoOn<>{});
    CHECK(ode::field_names(erasure.state(problem.initial)) ==
          std::vector<std::string>{"S[0]", "S[1]", "I[0]", "I[1]"});
    support::check_fails(solve_erased(erasure, problem), ErrorCode::invalid_input,
                         {"parameter beta[1] is"});
}

TEST_CASE("An erased model keeps all its lists of stops, and one that falls is refused") {
    ode::Problem<Pulsed> problem{{1}, {1000}, {0, 3}};
    const Erasure good(problem, AlsoOn<ErasedDual>{});
    CHECK_FALSE(good.model().runs_on<ErasedDual>());
    const auto run = solve_erased(good, problem);
    CHECK(std::abs(run.reached().x.flat[0] - std::exp(-2)) < 1e-7);

    problem.model.ends = {2.001, 1.001};
    const Erasure bad(problem, AlsoOn<>{});
    support::check_fails(solve_erased(bad, problem), ErrorCode::invalid_time, {"must rise"});
}

TEST_CASE("An erased Caputo problem keeps its orders") {
    const auto problem = ode::caputo(ode::Problem<support::Decay>{{1}, {1}, {0, 4}}, 0.5);
    const Erasure erasure(problem, AlsoOn<>{});
    const auto run = solve_erased(erasure, problem);
    CHECK(std::abs(run.reached().x.flat[0] - (std::exp(4) * std::erfc(2))) < 1e-7);
}

TEST_CASE("A size that changes behind an erased model is an error that names the field") {
    const auto problem = support::ring<Growing>(3, 5);
    const Erasure erasure(problem, AlsoOn<>{});
    support::check_fails(solve_erased(erasure, problem), ErrorCode::invalid_input,
                         {"I has the size 1", "but 3"});
}

TEST_CASE("The steps of an erased model allocate nothing") {
    const auto problem = support::ring(400, 100);
    const Erasure erasure(problem, AlsoOn<>{});
    ode::Integrator run(ode::detail::without_memory(erasure.problem(problem)), ode::Rk4{},
                        ode::Step{0.5});
    run.step();
    CHECK(support::allocations_in([&] { run.advance_to(100); }) == 0);
}
