#include "support/checks.hpp"
#include "support/models.hpp"

#include <dengue/reference.hpp>
#include <odelith/closed_form/wavelets.hpp>
#include <odelith/models.hpp>

#include <array>
#include <cmath>
#include <cstddef>

namespace ode = odelith;
using support::distance;

namespace {

double spiral_error(const ode::Wavelets& wavelets) {
    const auto solution = ode::bernoulli_wavelets(support::spiral(2), wavelets);
    double worst = 0;
    for (int i = 0; i <= 1024; ++i) { // many to each piece, or the largest error would be missed
        worst = ode::max(worst, distance(solution(i / 512.0), support::Spiral::exact(i / 512.0)));
    }
    return worst;
}

} // namespace

TEST_CASE("Wavelets give the four-step paper's ode45 columns") {
    const auto solution = ode::bernoulli_wavelets(ode::models::HostVector::multistep_study());
    for (std::size_t i = 0; i <= 10; ++i) {
        CHECK(distance(solution(static_cast<double>(i) / 10),
                       dengue::reference::four_step[i].ode45) < 2e-10);
    }
}

TEST_CASE("The order is the even number above the degree") {
    for (const int degree : {0, 1, 2, 3, 4}) {
        CAPTURE(degree);
        CHECK(std::abs(std::log2(spiral_error({6, degree}) / spiral_error({7, degree})) -
                       (degree + 2 - (degree % 2))) < 0.2);
    }
    CHECK(spiral_error({3, 11}) < 1e-12);
}

TEST_CASE("The coefficients are those of the normalised Bernoulli polynomials") {
    // 3 t^2 = 1 + 3 B1 + 3 B2, whose mean squares are 1/12 and 1/180.
    const auto cubic = ode::bernoulli_wavelets(
        support::equation([](double t, double /*y*/) { return 3 * t * t; }, 0, {0, 1}),
        {.degree = 2});
    CHECK(distance(cubic.coefficients("y"),
                   std::array{1.0, 3 / std::sqrt(12.0), 3 / std::sqrt(180.0)}) < 1e-14);
}

TEST_CASE("A large compartment does not hide an epidemic that the wavelets miss") {
    const ode::Problem<ode::models::Sir> town{{1e6, 10, 0}, {5e-7, 0.1}, {0, 160}};
    for (const int resolution : {1, 2}) {
        support::check_throws(
            [&] { return ode::bernoulli_wavelets(town, {.resolution = resolution}); },
            ode::ErrorCode::not_converged, {"resolution"});
    }
}

TEST_CASE("A collocation without a solution is an error") {
    const auto pole = support::equation([](double /*t*/, double y) { return y * y; }, 1, {0, 2});
    for (int resolution = 1; resolution <= 5; ++resolution) {
        for (int degree = 0; degree <= 8; ++degree) {
            CAPTURE(resolution, degree);
            support::check_throws(
                [&] { return ode::bernoulli_wavelets(pole, {resolution, degree}); },
                ode::ErrorCode::not_converged, {"diverges"});
        }
    }
    support::check_throws([&] { return ode::bernoulli_wavelets(pole, {.resolution = 0}); },
                          ode::ErrorCode::invalid_input, {"resolution"});
}
