#include "support/checks.hpp"

#include <odelith/odelith.hpp>

#include <array>
#include <cstddef>

namespace ode = odelith;
using namespace odelith::models;

namespace {

/// No two values are alike, so no term can stand in for another.
template <class Fields>
constexpr Fields distinct(double first) {
    Fields fields{};
    ode::detail::set_each(fields,
                          [&](std::size_t i) { return first / (1 + static_cast<double>(i)); });
    return fields;
}

template <class M>
constexpr auto state = distinct<ode::StateOf<M>>(0.83);
template <class M>
constexpr auto rates = distinct<ode::ParametersOf<M>>(1.7);

template <class M, std::size_t N>
void check_equations(const std::array<double, N>& slope, const std::array<double, N>& cases) {
    constexpr auto folded_slope = M::rhs(0.0, state<M>, rates<M>);
    constexpr auto folded_cases = M::new_infections(0.0, state<M>, rates<M>);
    CHECK(support::distance(folded_slope, slope) < 1e-15);
    CHECK(support::distance(folded_cases, cases) < 1e-15);
    auto x = state<M>; // NOLINT(misc-const-correctness): so that it is no constant expression
    CHECK(support::distance(M::rhs(0.0, x, rates<M>), slope) < 1e-15);
    CHECK(support::distance(M::new_infections(0.0, x, rates<M>), cases) < 1e-15);
}

struct NoRecovery : Sir {
    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/,
                                auto& flow) {
        flow("infection", x.susceptible, x.infectious, 0.001);
    }
};

} // namespace

TEST_CASE("The flows of Sir add up to its equations") {
    const auto [s, i, r] = state<Sir>;
    const auto [beta, gamma] = rates<Sir>;
    check_equations<Sir, 3>({-beta * s * i, (beta * s * i) - (gamma * i), gamma * i},
                            {0, beta * s * i, 0});
}

TEST_CASE("The flows of HostVectorCounts add up to its paper's equations") {
    const auto [sh, ih, rh] = state<HostVectorCounts>.humans;
    const auto [sv, iv] = state<HostVectorCounts>.mosquitoes;
    const auto [nh, nv, b, beta_h, beta_v, gamma, mu_h, mu_v] = rates<HostVectorCounts>;
    const double humans = beta_h * b / nh * iv * sh;
    const double vectors = beta_v * b / nh * ih * sv;
    check_equations<HostVectorCounts, 5>(
        {(mu_h * (nh - sh)) - humans, humans - ((mu_h + gamma) * ih), (gamma * ih) - (mu_h * rh),
         (mu_v * (nv - sv)) - vectors, vectors - (mu_v * iv)},
        {0, humans, 0, 0, vectors});
}

TEST_CASE("The flows of SisSi add up to its paper's equations") {
    const auto [s, i, m, v] = state<SisSi>;
    const auto [mu, alpha, ratio, beta, gamma, upsilon, delta] = rates<SisSi>;
    const double humans = (alpha * ratio * s * v) + (beta * s * i);
    const double vectors = upsilon * m * i;
    check_equations<SisSi, 4>({mu - (mu * s) - humans + (gamma * i), humans - ((mu + gamma) * i),
                               delta - (delta * m) - vectors, vectors - (delta * v)},
                              {0, humans, 0, vectors});
}

TEST_CASE("The flows of TwoPathway add up to its paper's equations") {
    const auto [hs, hv, he, hi, hr] = state<TwoPathway>.humans;
    const auto [ms, me, mi] = state<TwoPathway>.mosquitoes;
    const auto [lambda_h, lambda_m, sigma, epsilon, theta_h, theta_m, tau, phi, mu_h, mu_m, delta_h,
                delta_m, omega, rho_1, rho_2, eta_1, eta_2] = rates<TwoPathway>;
    const double bh = (rho_1 * hi) + (rho_2 * omega * mi);
    const double bm = (eta_1 * omega * hi) + (eta_2 * mi);
    check_equations<TwoPathway, 8>(
        {lambda_h + (phi * hr) - ((mu_h + sigma + bh) * hs), (sigma * hs) - ((mu_h + epsilon) * hv),
         (bh * hs) - ((mu_h + theta_h) * he), (theta_h * he) - ((mu_h + delta_h + tau) * hi),
         (tau * hi) - ((mu_h + phi) * hr), lambda_m - ((mu_m + bm) * ms),
         (bm * ms) - ((mu_m + theta_m) * me), (theta_m * me) - ((mu_m + delta_m) * mi)},
        {0, 0, bh * hs, 0, 0, 0, bm * ms, 0});
}

TEST_CASE("A model that replaces the flows of a ready-made one follows its own") {
    const ode::Problem<NoRecovery> problem{{1, 0, 0}, {0.3, 0.1}, {0, 100}};
    const auto end = ode::solve(problem, ode::Rk4{}, ode::Step{1}, ode::final_state);
    CHECK(support::distance(end, std::array{0.9, 0.1, 0.0}) < 1e-13);
}
