#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/odelith.hpp>

#include <fmt/ranges.h>

#include <iomanip>
#include <sstream>

namespace ode = odelith;

TEST_CASE("States print with their names, and take a number's format") {
    const auto problem = support::age_groups();
    CHECK(fmt::format("{}", problem.parameters) ==
          "{beta: 0.3, gamma[0]: 0.2, gamma[1]: 0.15, gamma[2]: 0.1}");
    CHECK(fmt::format("{:.2f}", support::Spiral::State<float>{1, 0.126F}) == "{u: 1.00, v: 0.13}");
}

TEST_CASE("A solution prints as a table") {
    const auto run = ode::solve(support::decay(1), ode::Euler{}, ode::Step{0.5});
    CHECK(fmt::format("{}", run) == "  t     y\n  0     1\n0.5   0.5\n  1  0.25");
    CHECK(fmt::format("{:.1e}", run[1]) == "t = 5.0e-01: {y: 5.0e-01}");
    CHECK(fmt::format("{}", run.statistics()) == "2 steps, 0 rejected, 2 evaluations");
}

TEST_CASE("A width and a precision may be arguments") {
    const support::Spiral::State<double> x{1, 0.1256};
    CHECK(fmt::format("{:.{}f} {}", x, 3, "next") == "{u: 1.000, v: 0.126} next");
    CHECK(fmt::format("{:*<{}}", x, 7) == "{u: 1******, v: 0.1256*}");
    CHECK(fmt::format("{2:+{1}.{0}f}", 1, 5U, x) == "{u:  +1.0, v:  +0.1}");
    CHECK(fmt::format(fmt::runtime("{x:.{digits}e}"), fmt::arg("x", x), fmt::arg("digits", 0)) ==
          "{u: 1e+00, v: 1e-01}");

    const auto run = ode::solve(support::decay(1), ode::Euler{}, ode::Step{0.5});
    CHECK(fmt::format("{:{}.{}f}", run[1], 5, 2) == "t =  0.50: {y:  0.50}");
    CHECK(fmt::format("{:{}.{}f}", run, 6, 1) == fmt::format("{:6.1f}", run));

    for (const char* mistake : {"{:.{}f}", "{0:.{2}f}", "{0:.{n}f}", "{:{}{}{}}", "{:.{"}) {
        CAPTURE(mistake);
        CHECK_THROWS_AS(fmt::format(fmt::runtime(mistake), x, 0.5), fmt::format_error);
    }
}

TEST_CASE("Streams print as fmt does, in their own precision") {
    const auto run = odelith::try_solve(support::decay(1), odelith::Euler{}, odelith::Step{0.5});
    std::ostringstream out;
    out << run.value()(0.5) << ' ' << std::fixed << std::setprecision(1) << run.value()[1] << ' '
        << run.statistics() << ' ' << odelith::Error(odelith::ErrorCode::io, "why");
    CHECK(out.str() == "{y: 0.5} t = 0.5: {y: 0.5} 2 steps, 0 rejected, 2 evaluations why");
}
