#include "harness.hpp"
#include "host_vector_peer.hpp"

#include <odelith/odelith.hpp>

#include <boost/numeric/odeint/stepper/adams_bashforth.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;
namespace odeint = boost::numeric::odeint;
using bench::HostVectorPeer;
using bench::HostVectorProblem;
using bench::Triple;

struct Work {
    HostVectorProblem problem = ode::models::HostVector::south_sulawesi();
    int steps = 10'000;

    [[nodiscard]] double h() const { return problem.span.end / steps; }
};

Triple rk4_by_hand(const HostVectorPeer& f, const Triple& start, double h, int steps) {
    auto [x, y, z] = start;
    const double half = h / 2;
    const double third = h / 3;
    const double sixth = h / 6;
    for (int n = 0; n < steps; ++n) {
        const Triple a = f.slope(x, y, z);
        const Triple b = f.slope(x + (half * a[0]), y + (half * a[1]), z + (half * a[2]));
        const Triple c = f.slope(x + (half * b[0]), y + (half * b[1]), z + (half * b[2]));
        const Triple d = f.slope(x + (h * c[0]), y + (h * c[1]), z + (h * c[2]));
        x = x + (sixth * a[0]) + (third * b[0]) + (third * c[0]) + (sixth * d[0]);
        y = y + (sixth * a[1]) + (third * b[1]) + (third * c[1]) + (sixth * d[1]);
        z = z + (sixth * a[2]) + (third * b[2]) + (third * c[2]) + (sixth * d[2]);
    }
    return {x, y, z};
}

Triple ab4_by_hand(const HostVectorPeer& f, Triple u, double h, int steps) {
    std::array<Triple, 3> first{};
    for (Triple& slope : first) {
        slope = f.slope(u[0], u[1], u[2]);
        u = rk4_by_hand(f, u, h, 1);
    }
    auto [x, y, z] = u;
    auto [a, b, c] = first;
    const double wa = -9 * h / 24;
    const double wb = 37 * h / 24;
    const double wc = -59 * h / 24;
    const double wd = 55 * h / 24;
    for (int n = 3; n < steps; ++n) {
        const Triple d = f.slope(x, y, z);
        x = x + ((wa * a[0]) + (wb * b[0]) + (wc * c[0])) + (wd * d[0]);
        y = y + ((wa * a[1]) + (wb * b[1]) + (wc * c[1])) + (wd * d[1]);
        z = z + ((wa * a[2]) + (wb * b[2]) + (wc * c[2])) + (wd * d[2]);
        a = b;
        b = c;
        c = d;
    }
    return {x, y, z};
}

template <class Method>
std::vector<double> with_odelith() {
    const Work work = bench::opaque(Work{});
    return bench::values(
        ode::flatten(ode::solve(work.problem, Method{}, ode::Step{work.h()}, ode::final_state)));
}

template <auto Loop>
std::vector<double> by_hand() {
    const Work work = bench::opaque(Work{});
    return bench::values(
        Loop(HostVectorPeer(work.problem), bench::start_of(work.problem), work.h(), work.steps));
}

template <class Stepper>
std::vector<double> odeint_once() {
    const Work work = bench::opaque(Work{});
    return bench::values(bench::bare_steps<Stepper>(HostVectorPeer(work.problem),
                                                    bench::start_of(work.problem),
                                                    work.problem.span.end, work.steps));
}

void define() {
    using Generic = odeint::runge_kutta4<Triple>;
    using Classic = odeint::runge_kutta4_classic<Triple>;
    using Adams =
        odeint::adams_bashforth<4, Triple, double, Triple, double, odeint::array_algebra,
                                odeint::default_operations, odeint::never_resizer, Generic>;
    bench::contender("rk4/odelith", with_odelith<ode::Rk4>);
    bench::contender("rk4/hand", by_hand<rk4_by_hand>);
    bench::contender("rk4/odeint", odeint_once<Generic>);
    bench::contender("rk4/odeint-classic", odeint_once<Classic>);
    bench::contender("ab4/odelith", with_odelith<ode::AdamsBashforth<4, ode::Rk4>>);
    bench::contender("ab4/hand", by_hand<ab4_by_hand>);
    bench::contender("ab4/odeint", odeint_once<Adams>);

    const std::string rk4 = "RK4, host-vector, 10,000 steps";
    const std::string ab4 = "AB4, host-vector, 10,000 steps";
    const double near_hand = 1 / 1.03;
    bench::compare({rk4, "a hand-written loop", {"rk4/odelith"}, {"rk4/hand"}, near_hand});
    bench::compare({ab4, "a hand-written loop", {"ab4/odelith"}, {"ab4/hand"}, near_hand});
    bench::compare({rk4, "Odeint", {"rk4/odelith"}, {"rk4/odeint", "rk4/odeint-classic"}, 1});
    bench::compare({ab4, "Odeint", {"ab4/odelith"}, {"ab4/odeint"}, 1.7});
}

const bench::Suite suite(define);

} // namespace
