#include "support/checks.hpp"
#include "support/models.hpp"

#include <dengue/reference.hpp>
#include <odelith/odelith.hpp>

#include <boost/multiprecision/cpp_bin_float.hpp>

#include <cmath>

namespace ode = odelith;
using support::distance;
using support::Spiral;
using Binary = boost::multiprecision::cpp_bin_float_50;
using WithExpressionTemplates =
    boost::multiprecision::number<Binary::backend_type, boost::multiprecision::et_on>;

using dengue::reference::south_sulawesi_state;

TEST_CASE("float solves to its own precision") {
    const auto run = ode::solve(support::spiral<float>(2), ode::Rk4{}, ode::Step{0.01F});
    CHECK(run.size() == 201);
    CHECK(distance(run.back().x, Spiral::exact(2.0F)) < 3e-6);
    CHECK(distance(ode::solve(support::spiral<float>(2)).back().x, Spiral::exact(2.0F)) < 1e-4);
    const auto memory = ode::caputo(ode::Problem<support::Decay, float>{{1}, {1}, {0, 1}}, 0.5);
    CHECK(std::abs(ode::solve(memory, ode::FractionalAbm<>{}, ode::Step{1e-3}).back().x.y -
                   0.4275836F) < 1e-5F);
}

TEST_CASE("long double goes beyond double") {
    const auto end = ode::solve(support::spiral<long double>(1), ode::AdamsBashforthMoulton<8>{},
                                ode::Step{1.0 / 512}, ode::final_state);
    CHECK(distance(end, Spiral::exact(1.0L)) < 5e-18);
}

TEMPLATE_TEST_CASE("Multiprecision keeps its digits through coefficients and scenarios", "", Binary,
                   WithExpressionTemplates) {
    auto problem = ode::models::HostVector::south_sulawesi<TestType>();
    problem.span.end = 1;
    const auto run = ode::solve(problem, ode::AdamsBashforthMoulton<8>{}, ode::Step{0.001});
    CHECK(distance(run.back().x, south_sulawesi_state<TestType>(0)) < 1e-27);
}

TEST_CASE("An adaptive method gives South Sulawesi to 25 digits") {
    const auto problem = ode::models::HostVector::south_sulawesi<Binary>();
    const auto run = ode::solve(problem, ode::DormandPrince853{}, ode::Tolerance{1e-26, 1e-30},
                                ode::at({1, 8, 16, 100}));
    for (std::size_t row = 0; row < run.size(); ++row) {
        CHECK(support::relative_distance(run[row].x, south_sulawesi_state<Binary>(row)) < 1e-25);
    }
}

TEST_CASE("Rational and long coefficients are not stuck at double precision") {
    auto problem = support::spiral<Binary>(0.01);
    const auto exact = Spiral::exact(problem.span.end - 0.003);
    CHECK(distance(ode::solve(problem, ode::DormandPrince5{},
                              ode::Tolerance{1e-25, 1e-25})(problem.span.end - 0.003),
                   exact) < 1e-24);
    CHECK(distance(ode::solve(problem, ode::RadauIIA{}, ode::Tolerance{1e-20, 1e-20}).back().x,
                   Spiral::exact(problem.span.end)) < 1e-25);
    support::check_fails(ode::try_solve(problem, ode::DormandPrince853{}, ode::Tolerance{1e-35, 0}),
                         ode::ErrorCode::invalid_input, {"coefficients"});
}

TEST_CASE("Multiprecision runs both fractional histories") {
    const auto problem = ode::caputo(ode::Problem<support::Decay, Binary>{{1}, {1}, {0, 1}}, 0.5);
    const ode::Step step{1.0 / 32};
    const auto direct =
        ode::solve(problem, ode::FractionalAbm<ode::DirectHistory>{}, step, ode::final_state);
    CHECK(distance(ode::solve(problem, ode::FractionalAbm<>{}, step, ode::final_state), direct) <
          1e-44);
    CHECK(std::abs(static_cast<double>(direct.y) - 0.427583576155807) < 2e-4);
}
