#include "support/checks.hpp"
#include "support/models.hpp"

#include <dengue/reference.hpp>
#include <odelith/closed_form.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace ode = odelith;
namespace reference = dengue::reference;
using ode::ErrorCode;
using ode::models::HostVector;
using support::check_throws;
using support::distance;

namespace {

constexpr auto sulawesi = HostVector::south_sulawesi();

struct Printed {
    double coefficient;
    int power;
    double rate;
};

/// The paper prints 15 or 16 digits, but computed them in double.
void check_terms(const ode::ClosedForm<HostVector>& form, std::size_t compartment,
                 const std::vector<Printed>& printed) {
    const auto terms = form.terms(ode::field_names<HostVector::State<double>>()[compartment]);
    REQUIRE(terms.size() == printed.size());
    for (std::size_t k = 0; k < terms.size(); ++k) {
        CAPTURE(compartment, k, terms[k].digits);
        CHECK((terms[k].power == printed[k].power && terms[k].rate == printed[k].rate));
        CHECK(std::abs((terms[k].coefficient / printed[k].coefficient) - 1) < 1e-12);
    }
}

/// The first iterates all at once, as one system of ordinary equations:
/// u[n+1]' = f(u[n]) + rate (u[n] - u[n+1]). It shares nothing with the symbolic route.
struct Ladder {
    template <class T>
    using Rungs = std::array<HostVector::State<T>, 6>;
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Rungs<T>, u));
    };
    template <class T>
    using Parameters = HostVector::Parameters<T>;

    static State<double> rhs(double t, const State<double>& x, const Parameters<double>& p) {
        const std::array rates{p.human_turnover, p.human_removal, p.mosquito_death};
        State<double> change{};
        for (std::size_t n = 1; n < x.u.size(); ++n) {
            auto slope = ode::flatten(HostVector::rhs(t, x.u[n - 1], p));
            for (std::size_t i = 0; i < 3; ++i) {
                slope[i] += rates[i] * (ode::flatten(x.u[n - 1])[i] - ode::flatten(x.u[n])[i]);
            }
            change.u[n] = ode::unflatten<HostVector::State<double>>(slope);
        }
        return change;
    }
};

} // namespace

TEST_CASE("The first two iterates are the printed ones") {
    check_terms(ode::picard(sulawesi, 1), 1,
                {{6.344538674522951e-5, 0, 0}, {0.012981397158706, 1, 0}});
    const auto picard = ode::picard(sulawesi, 2);
    check_terms(picard, 0,
                {{0.999936554613255, 0, 0},
                 {-0.013002260095565, 1, 0},
                 {2.922129863382771e-4, 2, 0},
                 {-1.797712645859135e-6, 3, 0}});
    check_terms(picard, 1,
                {{6.344538674522951e-5, 0, 0},
                 {0.012981397158706, 1, 0},
                 {-0.002426568392435, 2, 0},
                 {1.797712645859135e-6, 3, 0}});
    check_terms(picard, 2,
                {{0.056, 0, 0},
                 {-0.001786340333092, 1, 0},
                 {0.002326577943793, 2, 0},
                 {2.898649165560514e-6, 3, 0}});

    const auto first = ode::variational_iteration(sulawesi, 1);
    check_terms(first, 0, {{-281.6578916098469, 0, 0}, {282.6578281644602, 0, 4.6e-5}});
    check_terms(first, 1, {{0.039535096537185, 0, 0}, {-0.039471651150440, 0, 0.328879}});
    check_terms(first, 2, {{6.953457247000386e-4, 0, 0}, {0.055304654275300, 0, 0.0323}});
    const auto second = ode::variational_iteration(sulawesi, 2);
    check_terms(second, 0,
                {{989.6062591087595, 0, 0},
                 {-988.8441677478064, 0, 4.6e-5},
                 {-0.045637335561829, 1, 4.6e-5},
                 {-112.1394699131363, 0, 0.0323},
                 {112.3773151067964, 0, 0.032346}});
    check_terms(second, 1,
                {{-0.138275438440894, 0, 0},
                 {0.138785753138611, 0, 4.6e-5},
                 {-12.195558224211080, 0, 0.0323},
                 {12.240753231341959, 0, 0.032346},
                 {-0.045641876441850, 0, 0.328879}});
    check_terms(second, 2,
                {{0.458679635953938, 0, 0},
                 {-0.450064522921528, 0, 0.0323},
                 {-8.199280671486153e-4, 1, 0.0323},
                 {0.049873985565270, 0, 0.328879},
                 {-0.002489098597680, 0, 0.361179}});
}

TEST_CASE("All 48 published errors of the third iterates come out") {
    const auto exact = ode::solve(sulawesi, ode::Rk4{}, ode::Step{1.0 / 256});
    const auto unit = ode::variational_iteration(sulawesi, 3, ode::unit_multipliers);
    const auto improved = ode::variational_iteration(sulawesi, 3);
    for (const auto& row : reference::iteration_errors) {
        CAPTURE(row.end);
        for (std::size_t i = 0; i < 3; ++i) {
            CHECK(std::abs(reference::mean_error(unit, exact, row.end)[i] -
                           row.unit_multipliers[i]) <=
                  reference::last_place(row.unit_multipliers[i]));
            CHECK(std::abs(reference::mean_error(improved, exact, row.end)[i] -
                           row.exact_multipliers[i]) <=
                  reference::last_place(row.exact_multipliers[i]));
        }
    }
}

TEST_CASE("With unit multipliers the variational iteration is Picard's") {
    const auto picard = ode::picard(sulawesi, 4);
    const auto unit = ode::variational_iteration(sulawesi, 4, ode::unit_multipliers);
    CHECK(unit.terms("infectious_humans").size() == 16);
    CHECK(fmt::format("{}", unit) == fmt::format("{}", picard));
}

TEST_CASE("Later iterates survive their cancellation") {
    CHECK(distance(ode::variational_iteration(sulawesi, 3)(8),
                   std::array{0.865962042327998, 0.053837141991697, 0.0986627904529561}) < 1e-15);
    CHECK(distance(ode::variational_iteration(sulawesi, 4)(8),
                   std::array{0.873374982272613, 0.0492213877573256, 0.120010102420699}) < 1e-15);
}

TEST_CASE("The fifth iterate is right for distinct, equal and nearly equal rates") {
    const auto rates = GENERATE(std::array{0.000046, 0.328879, 0.0323}, std::array{0.1, 0.3, 0.1},
                                std::array{0.1, 0.1 + 1e-13, 0.1});
    auto problem = sulawesi;
    problem.parameters = {rates[0], 0.232198, rates[1], 0.375, rates[2]};
    ode::Problem<Ladder> ladder{.parameters = problem.parameters, .span = {0, 8}};
    ladder.initial.u.fill(problem.initial);
    const auto expected = ode::solve(ladder, ode::Rk4{}, ode::Step{1.0 / 256});
    const auto fifth = ode::variational_iteration(problem, 5);
    for (const double t : {0.0, 0.5, 8.0}) {
        CAPTURE(rates, t);
        CHECK(distance(fifth(t), expected(t).u[5]) < 1e-12);
    }
}

TEST_CASE("Restarts carry an iteration across the whole span") {
    const auto form = ode::variational_iteration(sulawesi, 3, ode::restart_every(2));
    CHECK(form.pieces().size() == 50);
    CHECK(distance(form(100), reference::south_sulawesi_state(3)) < 1e-3);
    const auto error = [](double length) {
        return distance(ode::picard(sulawesi, 3, ode::restart_every(length))(16),
                        reference::south_sulawesi_state(2));
    };
    CHECK(std::abs(std::log2(error(0.5) / error(0.25)) - 3) < 0.2);
    check_throws([&] { return form(101); }, ErrorCode::invalid_time, {"outside"});
}

TEST_CASE("Time may appear, and formulas print") {
    const auto problem = support::equation(
        [](const auto& t, const auto& y) { return ode::pow(t, 2) - (ode::sqrt(4.0) * y); }, 1,
        {0, 1});
    const auto form = ode::variational_iteration(problem, 1);
    CHECK(fmt::format("{}", form) == "y(t) = 0.25 - 0.5*t + 0.5*t^2 + 0.75*exp(-2*t)");
    CHECK(ode::latex(form) == "\\begin{aligned}\n\\mathrm{y}(t) &= 0.25 - 0.5 \\, t \\\\\n  "
                              "&\\quad + 0.5 \\, t^{2} + 0.75 \\, e^{-2 \\, t}\n\\end{aligned}");
    auto later = problem;
    later.span = {1, 2};
    CHECK(fmt::format("{}", ode::picard(later, 1)) ==
          "y(t) = 1 - (t - 1) + (t - 1)^2 + 0.3333333333333333*(t - 1)^3");
    CHECK(ode::variational_iteration(support::decay(1), 1,
                                     ode::multiplier_rates(support::Decay::State<double>{5}))
              .terms("y")[1]
              .rate == 5);
}

TEST_CASE("What has no closed form is refused with the reason") {
    check_throws([] { return ode::variational_iteration(sulawesi, 9); }, ErrorCode::limit_reached,
                 {"2500 terms", "TermLimit"});
    check_throws([] { return ode::picard(sulawesi, 5, ode::TermLimit{20}); },
                 ErrorCode::limit_reached, {"20 terms"});
    check_throws([] { return ode::picard(sulawesi, -1); }, ErrorCode::invalid_input,
                 {"iterations"});
    check_throws([] { return ode::picard(sulawesi, 2, ode::restart_every(1e-6)); },
                 ErrorCode::limit_reached, {"pieces"});
    const auto refuses = [](auto slope, std::string_view reason) {
        check_throws([&] { return ode::picard(support::equation(slope, 1, {0, 1}), 1); },
                     ErrorCode::unsupported, {"polynomial", reason});
    };
    refuses([](const auto& t, const auto& y) { return ode::cos(t) * y; }, "cos");
    refuses([](const auto& /*t*/, const auto& y) { return 1 / y; }, "divides");
    refuses([](const auto& /*t*/, const auto& y) { return ode::max(y, 0); }, "compares");
    refuses([](const auto& /*t*/, const auto& y) { return std::exp(y); }, "std::");
}
