#include "support/stiff_models.hpp"
#include "support/sweeps.hpp"

#include <odelith/ensemble/lanes/lane_lu.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace ode = odelith;
using ode::final_state;

namespace {

/// It has a tape. x is drawn to sin t, u and v are an oscillator whose units are `scale` apart, and
/// the slope of w has no derivative at 0.
struct Taped {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, x), (T, u), (T, v), (T, w));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate), (T, scale));
    };

    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& s, const Parameters<T>& p) {
        support::count_call<T>();
        return {ode::cos(t) - (p.rate * (s.x - ode::sin(t))), s.v / p.scale, -p.scale * s.u,
                2 * ode::sqrt(s.w)};
    }
};

std::vector<ode::Problem<Taped>> taped_members() {
    std::vector<ode::Problem<Taped>> members(48);
    for (std::size_t i = 0; i < members.size(); ++i) {
        const auto k = static_cast<double>(i);
        members[i] = {.initial = {0, 1, 0, 1},
                      .parameters = {std::pow(10, k / 6), i % 11 == 5 ? 1e9 : 1},
                      .span = {0, 3 + (k / 10)}};
    }
    return members;
}

} // namespace

TEST_CASE("Each lane's linear system is solved with its own pivots") {
    using L = ode::detail::Lanes<double, 2>;
    constexpr std::size_t size = 6;
    ode::detail::SquareMatrix<L, size> jacobian;
    const auto x = ode::Vector<L, size>::generate([](std::size_t i) { return L(1 + i); });
    auto b = L(2) * x;
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t j = 0; j < size; ++j) {
            // In most lanes the shift leaves zeros on the diagonal.
            jacobian(i, j) = L::by_lane([&](std::size_t lane) {
                return i == (j + lane) % size ? 9
                       : i == j               ? 2
                                              : std::sin(static_cast<double>((7 * i * j) + lane));
            });
            b[i] -= jacobian(i, j) * x[j];
        }
    }
    ode::detail::LaneLu<L, size> lu;
    lu.factor(2, jacobian);
    const auto found = lu.solve(b);
    for (std::size_t lane = 0; lane < L::width; ++lane) {
        CHECK(support::distance(ode::detail::get_lane(found, lane),
                                ode::detail::get_lane(x, lane)) < 1e-11);
    }
}

TEST_CASE("Rodas5 takes each lane's own steps, from a tape") {
    const auto members = taped_members();
    const ode::Tolerance tight{1e-10, 1e-12};
    const auto times = ode::at({0.0, 1.0, 1.001, 3.0});
    support::scalar_calls = 0;
    const auto results = ode::sweep(members, ode::Rodas5{}, tight, times);
    std::size_t calls = 0;
    for (std::size_t i = 0; i < members.size(); ++i) {
        CAPTURE(i);
        for (const auto& [t, s] : results[i].value()) {
            const std::array exact{std::sin(t), std::cos(t), -std::sin(t), (1 + t) * (1 + t)};
            const std::array found{s.x, s.u, s.v / members[i].parameters.scale, s.w};
            CHECK(support::distance(found, exact) < 1e-8);
        }
        CHECK(results[i].statistics().jacobians >= results[i].statistics().steps);
        calls += results[i].statistics().evaluations;
    }
    CHECK(100 * support::scalar_calls < calls);
}

TEST_CASE("A member that fails on the lanes of Rodas5, or has no Jacobian, is solved alone") {
    auto members = taped_members();
    members[3].initial.w = 0;
    members[9].initial.w = -1;
    members[12].parameters.rate = support::nan;
    members[20].span.end = 1e4;
    const ode::Limits limits{.steps = 2000};
    const auto times = ode::at({3.0});
    const auto results = ode::sweep(members, ode::Rodas5{}, ode::Tolerance{}, times, limits);
    for (std::size_t i = 0; i < members.size(); ++i) {
        CAPTURE(i);
        CHECK(results[i].ok() == (i != 9 && i != 12 && i != 20));
    }
    CHECK(results[3].value()[0].x.w == 0);
    support::check_fails(results[20], ode::ErrorCode::limit_reached, {"2000"});
}

TEST_CASE("Without a tape, the lanes of Rodas5 keep a conserved sum as a single solve does") {
    std::vector members(32, support::e5);
    for (std::size_t i = 0; i < members.size(); i += 2) {
        members[i].initial.a *= 1.1 + (0.1 * static_cast<double>(i));
    }
    const auto results =
        ode::sweep(members, ode::Rodas5{}, ode::Tolerance{1e-6, 1.11e-24}, final_state);
    for (std::size_t i = 1; i < members.size(); i += 2) {
        CHECK(std::abs(results[i].value().b - support::e5_end) < 1.11e-24);
        CHECK(results[i].statistics().jacobians >= results[i].statistics().steps);
    }
}

TEST_CASE("A member whose slow rate is lost in rounding has its warning") {
    std::vector<ode::Problem<support::LeakyExchange>> members(
        32, {.initial = {1, 1}, .span = {0, 4}, .model = {1e6}});
    members[5].model.exchange = 1.37e19;
    const auto results =
        ode::sweep(members, ode::Rodas5{}, ode::Tolerance{1e-4, 1e-8}, final_state);
    for (std::size_t i = 0; i < members.size(); ++i) {
        CHECK(results[i].warnings().size() == (i == 5 ? 1 : 0));
    }
}
