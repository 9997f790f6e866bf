#include "harness.hpp"
#include "odeint.hpp"

#include <odelith/splitting.hpp>

#include <boost/numeric/odeint/stepper/velocity_verlet.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace {

namespace ode = odelith;

constexpr int steps = 10'000;

struct Kepler {
    static constexpr std::size_t size = 2;

    template <class Row>
    static Row force(const Row& q) {
        const auto square = (q[0] * q[0]) + (q[1] * q[1]);
        const auto pull = -1 / (square * ode::sqrt(square));
        return {pull * q[0], pull * q[1]};
    }

    static std::pair<std::array<double, size>, std::array<double, size>> start() {
        return {{0.8, 0}, {0, std::sqrt(1.5)}};
    }
};

/// The chain of Fermi, Pasta, Ulam and Tsingou, whose force costs as little as the step's own sums.
struct Chain {
    static constexpr std::size_t size = 32;

    template <class Row>
    static Row force(const Row& q) {
        const auto spring = [](const auto& stretch) { return stretch + (stretch * stretch / 4); };
        Row a; // NOLINT(cppcoreguidelines-pro-type-member-init)
        a[0] = spring(q[1] - q[0]) - spring(q[0]);
        for (std::size_t i = 1; i + 1 < size; ++i) {
            a[i] = spring(q[i + 1] - q[i]) - spring(q[i] - q[i - 1]);
        }
        a[size - 1] = spring(-q[size - 1]) - spring(q[size - 1] - q[size - 2]);
        return a;
    }

    static std::pair<std::array<double, size>, std::array<double, size>> start() {
        std::array<double, size> q{};
        for (std::size_t i = 0; i < size; ++i) {
            q[i] = std::sin(0.095 * static_cast<double>(i + 1));
        }
        return {q, {}};
    }
};

template <class Bodies>
struct Newton {
    template <class T>
    using Row = std::array<T, Bodies::size>;
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Row<T>, q), (Row<T>, v));
    };
    template <class T>
    struct Parameters {};

    static constexpr int rhs_parts = 2;

    template <class T>
    static State<T> rhs(ode::Part<0> /*force*/, const T& /*t*/, const State<T>& x,
                        const Parameters<T>& /*p*/) {
        return {.q = {}, .v = Bodies::force(x.q)};
    }
    template <class T>
    static State<T> rhs(ode::Part<1> /*drift*/, const T& /*t*/, const State<T>& x,
                        const Parameters<T>& /*p*/) {
        return {.q = x.v, .v = {}};
    }
};

template <class Bodies>
std::vector<double> with_odelith() {
    const auto [q, v] = bench::opaque(Bodies::start());
    const double h = bench::opaque(0.01);
    const ode::Problem<Newton<Bodies>> problem{.initial = {q, v}, .span = {0, steps * h}};
    return bench::values(
        ode::solve(problem, ode::VelocityVerlet{}, ode::Step{h}, ode::final_state).q);
}

template <class Bodies>
[[gnu::flatten]] std::vector<double> with_odeint() {
    using Row = std::array<double, Bodies::size>;
    auto x = bench::opaque(Bodies::start());
    const double h = bench::opaque(0.01);
    boost::numeric::odeint::velocity_verlet<Row> stepper;
    const auto force = [](const Row& q, const Row& /*v*/, Row& a, double /*t*/) {
        a = Bodies::force(q);
    };
    for (int n = 0; n < steps; ++n) {
        stepper.do_step(force, x, n * h, h);
    }
    return bench::values(x.first);
}

template <class Bodies>
void race(const std::string& name, const std::string& work) {
    const std::string ours = "verlet/" + name + "/odelith";
    const std::string peer = "verlet/" + name + "/odeint";
    bench::contender(ours, with_odelith<Bodies>);
    bench::contender(peer, with_odeint<Bodies>);
    bench::compare(
        {"Velocity Verlet, " + work + ", 10,000 steps", "Odeint", {ours}, {peer}, 1, 1e-8});
}

void define() {
    race<Kepler>("kepler", "Kepler");
    race<Chain>("chain", "a chain of 32");
}

const bench::Suite suite(define);

} // namespace
