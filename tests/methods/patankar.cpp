#include "support/checks.hpp"

#include <odelith/patankar.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

namespace {

namespace ode = odelith;
using ode::ErrorCode;
using ode::Step;
using ode::Tolerance;
using support::check_fails;
using support::distance;
using support::relative_distance;

using Values = std::vector<double>;
constexpr std::size_t none = 1'000'000;

struct Link {
    std::size_t from;
    std::size_t to;
    std::function<double(double t, const double* y)> amount;
    std::size_t also_to = none;
    std::size_t also_from = none;
};

Link linear(std::size_t from, std::size_t to, double rate, std::size_t also_to = none) {
    return {from, to, [=](double, const double* y) { return rate * y[from]; }, also_to};
}

template <class T>
using Four = std::array<T, 4>;
template <class T>
using Many = std::vector<T>;

/// Any flows in one type, so that each method is compiled once for each kind of size.
template <template <class> class Row>
struct Network {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Row<T>, y));
    };
    template <class T>
    struct Parameters {};

    std::vector<Link> links;

    void flows(double t, const State<double>& x, const Parameters<double>& /*p*/,
               auto& flow) const {
        for (const auto& [from, to, amount_at, also_to, also_from] : links) {
            const double amount = amount_at(t, x.y.data());
            if (from == none) {
                flow("arrival", ode::outside, x.y[to], amount);
            } else if (to == none) {
                flow("loss", x.y[from], ode::outside, amount);
            } else if (also_from != none) {
                flow("meeting", {x.y[from], x.y[also_from]}, {x.y[to], x.y[also_to]}, amount);
            } else if (also_to != none) {
                flow("split", x.y[from], {x.y[to], x.y[also_to]}, amount);
            } else {
                flow("move", x.y[from], x.y[to], amount);
            }
        }
    }
};
using Small = Network<Four>;
using Large = Network<Many>;

struct Case {
    std::vector<Link> links;
    Values start;
    double end;

    template <class M>
    [[nodiscard]] ode::Problem<M> as() const {
        ode::Problem<M> made{.span = {0, end}, .model = {links}};
        if constexpr (std::same_as<M, Large>) {
            made.initial.y = start;
        } else {
            std::ranges::copy(start, made.initial.y.begin());
        }
        return made;
    }
};

template <class M>
auto attempt(const Case& given, int order, double step) {
    const auto problem = given.as<M>();
    return order == 1   ? ode::try_solve(problem, ode::PatankarEuler{}, Step{step})
           : order == 2 ? ode::try_solve(problem, ode::Patankar22{}, Step{step})
                        : ode::try_solve(problem, ode::Patankar43{}, Step{step});
}

auto adapt(const Case& given, int order, const Tolerance& tolerance) {
    return order == 2 ? ode::try_solve(given.as<Small>(), ode::Patankar22{}, tolerance)
                      : ode::try_solve(given.as<Small>(), ode::Patankar43{}, tolerance);
}

template <class Row>
Values first(const Row& row, std::size_t count) {
    return {row.data(), row.data() + count};
}

/// The two kinds of size eliminate in different orders, and must agree.
Values end_of(const Case& given, int order, double step) {
    const Values large = attempt<Large>(given, order, step).value().back().x.y;
    if (large.size() <= 4) {
        const Values small =
            first(attempt<Small>(given, order, step).value().back().x.y, large.size());
        CHECK(distance(small, large, 1e-300, 1) < 1e-12);
    }
    return large;
}

double sum(const Values& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

/// At and between the steps, for the first `count` compartments.
template <class Run>
void check_positive_and_conserved(const Run& run, std::size_t count) {
    const double total = sum(first(run[0].x.y, count));
    for (int i = 0; i <= 37; ++i) {
        const Values y = first(run(run.back().t * i / 37).y, count);
        CHECK((std::ranges::min(y) >= 0 && std::abs(sum(y) - total) < 1e-13 * total));
    }
}

Case bloom() {
    return {{{0, 1, [](double, const double* y) { return y[0] * y[1] / (y[0] + 1); }},
             linear(1, 2, 0.3)},
            {9.98, 0.01, 0.01},
            30};
}
constexpr std::array bloom_end{7.999078326e-10, 2.186769109553e-2, 9.978132308105};

Case seir(const Values& start) {
    return {{{0, 1, [](double, const double* y) { return 2 * y[0] * y[2]; }},
             linear(1, 2, 1),
             linear(2, 3, 0.5)},
            start,
            4};
}

void check_order(const Case& given, const Values& exact) {
    for (const int order : {1, 2, 3}) {
        const double seen = std::log2(distance(end_of(given, order, given.end / 200), exact) /
                                      distance(end_of(given, order, given.end / 400), exact));
        CAPTURE(order, seen);
        CHECK(std::abs(seen - order) < 0.25);
    }
}

} // namespace

TEST_CASE("Patankar steps give the known values of Burchard's problems") {
    const Case exchange{{linear(0, 1, 5), linear(1, 0, 1)}, {0.9, 0.1}, 0.25};
    CHECK(std::abs(end_of(exchange, 1, 0.25)[0] - (23.0 / 50)) < 1e-15);
    CHECK(std::abs(end_of(exchange, 2, 0.25)[0] - (6509.0 / 18605)) < 1e-15);
    const double exact = (1.0 / 6) + (11 * std::exp(-1.5) / 15);
    check_order(exchange, {exact, 1 - exact});

    CHECK(distance(end_of(bloom(), 1, 2), Values{0.03476497901094, 1.086019849086, 8.879215171903},
                   0, 1) < 5e-13);
    CHECK(distance(end_of(bloom(), 2, 2),
                   Values{3.026420486489e-5, 0.1001000591546, 9.899869676641}, 0, 1) < 5e-13);
    for (const auto& [steps, error, digit] : {std::array{300.0, 2.724e-4, 1e-7},
                                              {600.0, 7.216e-5, 1e-8},
                                              {1200.0, 1.862e-5, 1e-8},
                                              {2400.0, 4.730e-6, 1e-9}}) {
        CHECK(std::abs(distance(end_of(bloom(), 2, 30 / steps), bloom_end) - error) < digit / 2);
    }
}

TEST_CASE("Adaptive Patankar steps follow the tolerance, also from an empty start") {
    const Case sir{
        {{0, 1, [](double, const double* y) { return 2 * y[0] * y[1]; }, 1, 1}, linear(1, 2, 1)},
        {0.99, 0.005, 0.005},
        20};
    const Case chain{{linear(0, 1, 1), linear(1, 2, 1), linear(2, 3, 1)}, {1, 0, 0, 0}, 3};
    const int order = GENERATE(2, 3);
    const double tolerance = GENERATE(1e-3, 1e-5);
    CAPTURE(order, tolerance);
    const Tolerance asked{tolerance, 1e-9};
    const auto run = adapt(sir, order, asked).value();
    CHECK(relative_distance(first(run.back().x.y, 3), Values{0.203213672657, 6.2855847902e-5,
                                                             0.796723471495}) < 30 * tolerance);
    check_positive_and_conserved(run, 3);
    CHECK(distance(first(adapt(bloom(), order, asked).value().back().x.y, 3), bloom_end) <
          tolerance);
    CHECK(std::abs(adapt(chain, order, asked).value()(2).y[2] - (2 * std::exp(-2))) < tolerance);
}

TEST_CASE("The order holds for empty starts, the outside, time, reversal and several outputs") {
    const double e = std::exp(-2.0);
    check_order({{linear(0, 1, 1), linear(1, 2, 1), linear(2, 3, 1)}, {1, 0, 0, 0}, 2},
                {e, 2 * e, 2 * e, 1 - (5 * e)});
    // y' = t - y
    check_order(
        {{{none, 0, [](double t, const double*) { return t; }}, linear(0, none, 1)}, {0}, 2},
        {1 + e});
    // y' = y cos t
    check_order({{{none, 0, [](double t, const double* y) { return y[0] * std::cos(t); }}}, {1}, 4},
                {std::exp(std::sin(4.0))});
    // Each of the first becomes two of the second, and each of those one of the first again.
    const double root = std::sqrt(2.0);
    check_order({{linear(0, 1, 1, 1), linear(1, 0, 1)}, {1, 0}, 2},
                {e * std::cosh(2 * root), e * root * std::sinh(2 * root)});
    for (const Values& start : {Values{0.9, 0.1, 0, 0}, Values{0.9, 0, 0.1, 0}}) {
        const auto problem = seir(start).as<Small>();
        check_order(seir(start),
                    first(ode::solve(problem, ode::Rk4{}, Step{0.002}, ode::final_state).y, 4));
    }
}

TEST_CASE("A step of any length is positive and conservative, and so is its inside") {
    const int order = GENERATE(1, 2, 3);
    const double rate = GENERATE(1.0, 1e12, 1e100);
    CAPTURE(order, rate);
    // The last compartment is the running total of a flow in the cycle.
    const Case cycle{{linear(0, 1, rate, 3), linear(1, 2, 3 * rate), linear(2, 0, 0.7 * rate),
                      linear(1, 0, 0.1 * rate)},
                     {0, 0.3, 0, 0},
                     10};
    check_positive_and_conserved(attempt<Small>(cycle, order, 1).value(), 3);
    check_positive_and_conserved(attempt<Large>(cycle, order, 1).value(), 3);
    const Values split =
        end_of({{linear(0, 2, rate, 1), linear(1, 3, rate)}, {1, 0, 0, 0}, 900}, order, 9);
    CHECK(distance(split, Values{0, 0, 1, 1}) < 1e-14);
    CHECK(std::ranges::min(end_of({{linear(0, 1, 1, 1), linear(1, 0, 1)}, {1, 0}, 99}, order, 33)) >
          0);
    Case long_bloom = bloom();
    long_bloom.end *= rate;
    check_positive_and_conserved(attempt<Small>(long_bloom, order, 10 * rate).value(), 3);
}

TEST_CASE("Empty compartments pass on what they get, and invent nothing") {
    // On a linear model, the step of order 1 is that of the backward Euler method.
    const Case chain{{linear(0, 1, 1), linear(1, 2, 1), linear(2, 3, 1)}, {1, 0, 0, 0}, 1};
    CHECK(distance(end_of(chain, 1, 1), Values{0.5, 0.25, 0.125, 0.125}) < 1e-15);
    const Case arrivals{{{none, 0, [](double, const double*) { return 1.0; }},
                         {0, 1,
                          [](double, const double* y) {
                              return y[1] > 0 ? 5 * y[0] * (y[1] / (y[0] + y[1])) : 0;
                          }}},
                        {0, 0},
                        4};
    for (const int order : {1, 2, 3}) {
        CHECK(end_of(seir({1, 0, 0, 0}), order, 1) == Values{1, 0, 0, 0});
        CHECK(end_of(seir({0, 0, 0, 0}), order, 1) == Values{0, 0, 0, 0});
        CHECK(end_of(arrivals, order, 1)[1] == 0);
    }
}

TEST_CASE("A large sparse network takes Patankar steps") {
    constexpr std::size_t size = 3000;
    Case ring{{}, Values(size + 1), 1};
    for (std::size_t i = 0; i < size; ++i) {
        ring.links.push_back(linear(i, (i + 1) % size, 1e18, size));
        ring.links.push_back(linear((i + 1) % size, i, 1e18));
    }
    ring.start[7] = size;
    const Values spread = first(end_of(ring, 1, 1), size);
    CHECK(distance(spread, Values(size, 1.0)) < 1e-10);
    CHECK(std::abs(sum(first(end_of(ring, 3, 1), size)) - size) < 1e-13 * size);
}

TEST_CASE("An adaptive Patankar run crosses a jump") {
    const Case gate{
        {{0, 1, [](double t, const double* y) { return t < 1 ? 0 : 1e6 * y[0]; }}, linear(1, 2, 1)},
        {1, 0, 0},
        2};
    const auto run = adapt(gate, 3, {1e-5, 1e-14}).value();
    CHECK(std::abs(run.back().x.y[1] - std::exp(-1)) < 1e-4);
    CHECK(std::ranges::all_of(run, [](const auto& at) { return std::ranges::min(at.x.y) >= 0; }));
}

TEST_CASE("What a Patankar method cannot take is refused") {
    const auto refused = [](const Case& given, ErrorCode code, const char* words) {
        check_fails(attempt<Large>(given, 2, 0.1), code, {words});
        check_fails(adapt(given, 3, {1e-3, 1e-6}), code, {words});
    };
    const auto one = [](double, const double*) { return 1.0; };
    refused({{{0, 2, one, 3, 1}}, {1, 1, 0, 0}, 1}, ErrorCode::unsupported,
            "\"meeting\" uses up several inputs");
    refused({{{0, 1, [](double t, const double* y) { return (1 - t) * y[0]; }, 2}}, {1, 1, 1}, 2},
            ErrorCode::negative, "\"split\" is -");
    refused({{linear(0, 1, -1)}, {1, 0}, 1}, ErrorCode::negative,
            "takes from y[1], which is empty");
    refused({{{0, none, one}}, {1}, 9}, ErrorCode::negative, "\"loss\"");
    refused(
        {{{0, 1, [](double t, const double* y) { return std::sqrt(1 - t) * y[0]; }}}, {1, 0}, 2},
        ErrorCode::non_finite, "\"move\" is");
    refused({{linear(0, 1, 1)}, {1, -0.5}, 1}, ErrorCode::negative, "y[1] is -0.5");
    refused({{linear(0, 1, 1)}, {1, 0}, -1}, ErrorCode::unsupported, "runs backward");
}

TEST_CASE("A flow that would take its source below 0 is refused before it does") {
    const auto constant = [](double amount, double from_time = -1) {
        return [=](double t, const double*) { return t > from_time ? amount : 0.0; };
    };
    const std::vector<Case> drained{
        {{{0, none, constant(1)}}, {1}, 1.25},
        {{{0, 1, constant(1)}, {none, 0, constant(0.9)}}, {0.1, 0}, 1.25},
        {{{1, 0, constant(-1)}}, {1, 0}, 1.25},
        {{linear(0, 1, 30), {0, none, constant(1, 0.6)}}, {1, 0}, 1},
        {{linear(1, 2, 8),
          {none, 1, constant(8)},
          {0, 2, [](double, const double* y) { return y[1]; }}},
         {1, 1, 0},
         1.25}};
    for (const Case& given : drained) {
        for (int order = 1; order <= 3; ++order) {
            check_fails(attempt<Small>(given, order, 0.25), ErrorCode::negative, {"y[0] below 0"});
        }
        check_fails(adapt(given, 3, {1e-3, 1e-6}), ErrorCode::negative, {"y[0]"});
    }

    // A harvest that the stock or the inflow covers is no fault: y' = 10 - 100 y - 1 rests at 0.09.
    const Case covered{
        {{none, 0, constant(10)}, linear(0, none, 100), {0, none, constant(1)}}, {1}, 50};
    CHECK(attempt<Small>(covered, 1, 0.25).value().back().x.y[0] == Approx(0.09));
    CHECK(adapt({{{0, none, constant(1)}}, {1}, 0.9}, 3, {1e-6, 1e-9}).value().back().x.y[0] ==
          Approx(0.1).epsilon(1e-4));
}
