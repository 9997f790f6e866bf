#include "support/allocations.hpp"
#include "support/checks.hpp"
#include "support/ring.hpp"

#include <odelith/odelith.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::Step;
using support::ring;

namespace {

/// Each compartment decays at its own rate, so that x = exp(-rate t).
struct Decays {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, x));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (std::vector<T>, rate));
    };

    double grows_at = HUGE_VAL;

    template <class T>
    void rhs_into(State<T>& change, const T& t, const State<T>& y, const Parameters<T>& p) const {
        for (std::size_t i = 0; i < y.x.size(); ++i) {
            change.x[i] = -p.rate[i] * y.x[i];
        }
        if (t > grows_at) {
            change.x.emplace_back();
        }
    }
};

/// It inherits `rhs_into`.
struct Growths : Decays {
    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& y, const Parameters<T>& p) {
        return {{p.rate[0] * y.x[0]}};
    }
};

ode::Problem<Decays> decays(const std::vector<double>& rates) {
    return {.initial = {std::vector(rates.size(), 1.0)}, .parameters = {rates}, .span = {0, 1}};
}

/// Left to itself, the default may follow a fast decay down to exactly 0, where it is not stiff.
constexpr ode::Tolerance stays_stiff{.relative = 1e-8, .absolute = 1e-10};

double largest_error(const Decays::State<double>& y, const std::vector<double>& rates, double t) {
    REQUIRE(y.x.size() == rates.size());
    double largest = 0;
    for (std::size_t i = 0; i < rates.size(); ++i) {
        largest = ode::max(largest, std::abs(y.x[i] - std::exp(-rates[i] * t)));
    }
    return largest;
}

std::vector<double> rates_up_to_two(std::size_t count) {
    std::vector<double> rates(count);
    for (std::size_t i = 0; i < count; ++i) {
        rates[i] = 2 * static_cast<double>(i + 1) / static_cast<double>(count);
    }
    return rates;
}

template <class Method>
auto stepping_for() {
    if constexpr (ode::detail::Adaptive<Method>) {
        return ode::Tolerance{1e-9, 1e-12};
    } else {
        return Step{0.002};
    }
}

struct Nested {
    template <class T>
    struct Town {
        BOOST_HANA_DEFINE_STRUCT(Town, (T, sick), (std::vector<T>, stages));
    };
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, total), (std::vector<Town<T>>, towns));
    };
};

} // namespace

TEST_CASE("Vectors nest, and their entries have names") {
    const Nested::State<float> state{1, {{2, {3, 4}}, {5, {}}, {6, {7}}}};
    const auto flat = ode::flatten(state);
    CHECK(std::vector<float>(flat.begin(), flat.end()) == std::vector<float>{1, 2, 3, 4, 5, 6, 7});
    CHECK(ode::field_names(state)[3] == "towns[0].stages[1]");
    CHECK(ode::field_index(state, "towns[2].sick") == 5);
    CHECK(ode::unflatten(2.0F * flat, state).towns[2].stages[0] == 14);
    support::check_throws([&] { return ode::unflatten(flat, Nested::State<float>{}); },
                          ErrorCode::invalid_input, {"7 numbers", "hold 1"});
}

TEST_CASE("A ring of patches reaches the sizes that its final-size equations give") {
    struct Row {
        std::size_t patches;
        std::array<double, 3> infected; ///< In patch 0, in the opposite one, and on average.
    };
    for (const auto& [n, infected] :
         {Row{100, {0.892781970749, 0.584133808246, 0.768458752288}},
          Row{1000, {0.892791333412, 0.583925185444, 0.768437086753}}}) {
        const auto result = ode::try_solve(ring(n), ode::final_state);
        const std::vector<double>& spared = result.value().S;
        const double mean =
            std::accumulate(spared.begin(), spared.end(), 0.0) / static_cast<double>(n);
        CHECK(support::distance(std::array{1 - spared[0], 1 - spared[n / 2], 1 - mean}, infected) <
              1e-8);
        CHECK(result.warnings().empty());
    }
}

TEST_CASE("Static and run-time sizes give the same run") {
    const auto fixed = ode::solve(ring<support::RingOfNine>(9, 50), ode::Rk4{}, Step{0.5});
    const auto sized = ode::solve(ring(9, 50), ode::Rk4{}, Step{0.5});
    CHECK(support::distance(sized(17.3), fixed(17.3)) < 1e-15);
    CHECK(std::abs(sized.column("I[4]")[60] - fixed[60].x.I[4]) < 1e-15);
}

TEMPLATE_TEST_CASE("Each family of methods is right at any size, and its steps allocate nothing",
                   "", ode::Automatic, ode::DormandPrince853, ode::Rodas5, ode::Rk4,
                   ode::AdamsBashforthMoulton<5>, ode::Bdf<4>) {
    for (const std::size_t size : {1U, 3U, 21U}) {
        const auto rates = rates_up_to_two(size);
        ode::Integrator integrator(decays(rates), TestType{}, stepping_for<TestType>());
        CHECK(largest_error(integrator.advance_to(0.0333), rates, 0.0333) < 1e-8);
        CHECK(support::allocations_in([&] { integrator.advance_to(0.777); }) == 0);
        CHECK(largest_error(integrator.state(), rates, 0.777) < 1e-8);
    }
}

TEST_CASE("A model with rhs and rhs_into is solved by its rhs, as on static sizes") {
    const ode::Problem<Growths> problem{.initial = {{1}}, .parameters = {{2}}, .span = {0, 1}};
    const auto end = ode::solve(problem, ode::Rk4{}, Step{0.002}, ode::final_state);
    CHECK(std::abs(end.x[0] - std::exp(2.0)) < 1e-9);
}

TEST_CASE("The default turns to its stiff method") {
    const std::vector<double> rates{1, 1e7, 3};
    auto problem = decays(rates);
    const auto run = ode::solve(problem, stays_stiff);
    CHECK(run.statistics().switches > 0);
    CHECK(largest_error(run(0.4321), rates, 0.4321) < 1e-7);
}

TEST_CASE("Fractional methods follow the Mittag-Leffler function") {
    const std::vector<double> rates{0.5, 1, 2};
    const auto problem = ode::caputo(decays(rates), 0.5);
    const auto adaptive = ode::solve(problem, ode::final_state);
    const auto fixed = ode::solve(problem, ode::FractionalAbm<>{}, Step{3e-4}, ode::final_state);
    for (std::size_t i = 0; i < rates.size(); ++i) {
        const double exact = std::exp(rates[i] * rates[i]) * std::erfc(rates[i]);
        CHECK(std::abs(adaptive.x[i] - exact) < 1e-7);
        CHECK(std::abs(fixed.x[i] - exact) < 1e-5);
    }
}

TEST_CASE("Events, actions and output times work, and only an action allocates") {
    const auto halved = ode::event([](const auto& y) { return y.x[1] - 0.5; });
    const auto refill = ode::action(0.75, [](auto& y) { y.x[0] = 1; });
    const auto run =
        ode::solve(decays({1, 2}), ode::Rk4{}, Step{0.001}, halved, refill, ode::at({1.0}));
    REQUIRE(run.events().size() == 1);
    CHECK(std::abs(run.events()[0].t - (std::log(2.0) / 2)) < 1e-11);
    CHECK(std::abs(run.events()[0].x.x[0] - std::sqrt(0.5)) < 1e-11);
    CHECK(std::abs(run.back().x.x[0] - std::exp(-0.25)) < 1e-11);

    const auto count = [&](double step) {
        return support::allocations_in([&] {
            ode::solve(decays({1, 2}), ode::Rk4{}, Step{step}, halved, refill, ode::at({1.0}));
        });
    };
    CHECK(count(1e-4) == count(1e-2));

    auto resized = ode::try_solve(decays({1, 2}), ode::Rk4{}, Step{0.1},
                                  ode::action(0.5, [](auto& y) { y.x.pop_back(); }));
    support::check_fails(resized, ErrorCode::invalid_input,
                         {"action at t = 0.5", "x has the size 1", "2 in the problem"});
}

TEST_CASE("A size that is wrong or has changed is an error that names the field") {
    auto problem = decays({1, 2});
    ode::Integrator integrator(problem, ode::Rk4{}, Step{0.002});
    support::check_throws([&] { integrator.set_state({{1, 2, 3}}); }, ErrorCode::invalid_input,
                          {"x has the size 3"});
    support::check_throws([&] { integrator.set_parameters({{1}}); }, ErrorCode::invalid_input,
                          {"rate has the size 1"});
    CHECK(largest_error(integrator.advance_to(1), {1, 2}, 1) < 1e-10);

    support::check_fails(
        ode::try_solve(ode::caputo(problem, Decays::State<double>{{0.5}}), ode::final_state),
        ErrorCode::invalid_input, {"x has the size 1 in the orders"});
    support::check_fails(
        ode::try_solve(problem, ode::Tsitouras5{},
                       ode::Tolerance{}.per_compartment(Decays::State<double>{{1e-9}})),
        ErrorCode::invalid_input, {"x has the size 1 in the absolute tolerance"});
    support::check_fails(ode::try_solve(decays({})), ErrorCode::invalid_input, {"no compartment"});
    support::check_fails(ode::try_solve(decays({1, support::nan})), ErrorCode::invalid_input,
                         {"rate[1]"});

    for (const double when : {-1.0, 0.5}) {
        problem.model.grows_at = when;
        support::check_fails(ode::try_solve(problem), ErrorCode::invalid_input,
                             {"x has the size 3 in the result of rhs"});
        support::check_fails(ode::try_solve(problem, ode::Rk4{}, Step{0.1}),
                             ErrorCode::invalid_input, {"x has the size 3"});
    }
}

TEST_CASE("The default takes a very large model, and names the limit that keeps it explicit") {
    const auto rates = rates_up_to_two(20'000);
    CHECK(largest_error(ode::solve(decays(rates)).back().x, rates, 1) < 1e-8);
    support::check_fails(ode::try_solve(decays({1, 1e9, 3}), stays_stiff,
                                        ode::Limits{.steps = 50'000, .matrix_rows = 2}),
                         ErrorCode::stiff, {"Limits::matrix_rows"});
}
