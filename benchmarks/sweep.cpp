#include "harness.hpp"
#include "host_vector_peer.hpp"
#include "odelith_solver.hpp"

#include <odelith/ensemble/sweep.hpp>

#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;
using Members = std::span<const bench::HostVectorProblem>;
using Register = ode::detail::Doubles;

constexpr std::size_t per_register = sizeof(Register) / sizeof(double);
constexpr int steps = 1000;

/// RK4 for this model alone, on `Count` interleaved registers. The members must fill them.
template <std::size_t Count>
[[gnu::flatten, gnu::noinline]] std::vector<double> by_hand(Members members) {
    struct Batch {
        Register x, y, z, mu, alpha, beta, gamma, eta;

        [[nodiscard]] std::array<Register, 3> slope(Register s, Register i, Register m) const {
            const Register infections = alpha * s * m;
            return {(mu * (1 - s)) - infections, infections - (beta * i),
                    (gamma * i * (1 - m)) - (eta * m)};
        }
    };
    const int count = bench::opaque(steps);
    const double h = members[0].span.end / count;
    std::vector<double> ends;
    ends.reserve(3 * members.size());
    for (std::size_t first = 0; first < members.size(); first += Count * per_register) {
        std::array<Batch, Count> batches{};
        for (std::size_t k = 0; k < Count * per_register; ++k) {
            const bench::HostVectorPeer p(members[first + k]);
            const bench::Triple u = bench::start_of(members[first + k]);
            Batch& b = batches[k / per_register];
            const std::size_t lane = k % per_register;
            b.x[lane] = u[0], b.y[lane] = u[1], b.z[lane] = u[2], b.mu[lane] = p.mu;
            b.alpha[lane] = p.alpha, b.beta[lane] = p.beta, b.gamma[lane] = p.gamma,
            b.eta[lane] = p.eta;
        }
        for (int n = 0; n < count; ++n) {
            const std::array<Batch, Count> from = batches;
            std::array<std::array<Register, 3>, Count> slopes{};
            const auto stage = [&](double reach, double weight) {
#pragma GCC unroll 8
                for (std::size_t r = 0; r < Count; ++r) {
                    const Batch& b = from[r];
                    auto& k = slopes[r];
                    k = reach == 0 ? b.slope(b.x, b.y, b.z)
                                   : b.slope(b.x + (reach * h * k[0]), b.y + (reach * h * k[1]),
                                             b.z + (reach * h * k[2]));
                    batches[r].x += weight * h * k[0];
                    batches[r].y += weight * h * k[1];
                    batches[r].z += weight * h * k[2];
                }
            };
            stage(0, 1.0 / 6);
            stage(0.5, 1.0 / 3);
            stage(0.5, 1.0 / 3);
            stage(1, 1.0 / 6);
        }
        for (std::size_t k = 0; k < Count * per_register; ++k) {
            const Batch& b = batches[k / per_register];
            ends.insert(ends.end(),
                        {b.x[k % per_register], b.y[k % per_register], b.z[k % per_register]});
        }
    }
    return ends;
}

std::vector<double> with_odelith(Members members, int threads = 1) {
    const ode::Step step{100.0 / bench::opaque(steps)};
    return bench::end_states(
        ode::sweep(members, ode::Rk4{}, step, ode::final_state, ode::Threads{threads}));
}

template <auto Peer>
std::vector<double> with_odeint(Members members) {
    return bench::end_states(
        members, [](const auto& problem) { return Peer(problem, bench::opaque(steps)); });
}

/// Each takes half of the members, and they exchange nothing.
std::vector<double> in_two_processes(Members members) {
    for (const Members half :
         {members.first(members.size() / 2), members.last(members.size() / 2)}) {
        if (fork() == 0) {
            _exit(with_odelith(half).empty() ? 1 : 0);
        }
    }
    while (wait(nullptr) > 0) {
    }
    return {};
}

constexpr int peak_rounds = 100'000;
constexpr std::size_t peak_chains = 12;

/// Nothing but independent multiply-adds on registers.
std::vector<double> at_peak_rate() {
    auto chains = bench::opaque(std::array<Register, peak_chains>{});
    const Register factor = bench::opaque(0.5 - Register{});
    for (int n = 0; n < peak_rounds; ++n) {
#pragma GCC unroll 12
        for (Register& chain : chains) {
            chain = (chain * factor) + factor;
        }
    }
    return {bench::opaque(chains)[0][0]};
}

void define() {
    static const auto few = bench::spread_members(2304);
    static const auto many = bench::spread_members(65'536);
    bench::contender("sweep/odelith", [] { return with_odelith(few); });
    bench::contender("sweep/odeint", [] { return with_odeint<bench::odeint_rk4>(few); });
    bench::contender("sweep/odeint-classic",
                     [] { return with_odeint<bench::odeint_rk4_classic>(few); });
    bench::contender("sweep/hand-2", [] { return by_hand<2>(few); });
    bench::contender("sweep/hand-3", [] { return by_hand<3>(few); });
    bench::contender("sweep/hand-4", [] { return by_hand<4>(few); });
    bench::contender("sweep/peak", at_peak_rate);
    bench::contender("threads/one", [] { return with_odelith(many); }, 7);
    bench::contender("threads/two", [] { return with_odelith(many, 2); }, 7);
    bench::contender("threads/processes", [] { return in_two_processes(many); }, 7);

    const std::string work = "RK4 sweep, 2304 members of 1000 steps";
    bench::compare({work,
                    "a loop over Odeint",
                    {"sweep/odelith"},
                    {"sweep/odeint", "sweep/odeint-classic"},
                    per_register == 8 ? 16 : 5.5});
    bench::compare({work,
                    "a hand-written kernel",
                    {"sweep/odelith"},
                    {"sweep/hand-2", "sweep/hand-3", "sweep/hand-4"},
                    0.9});
    const std::string threaded = "RK4 sweep, 65,536 members, two threads";
    bench::compare({threaded, "one thread", {"threads/two"}, {"threads/one"}});
    bench::compare({threaded, "two processes", {"threads/two"}, {"threads/processes"}, 0.9, 0});
    bench::note("sweep/peak", [] {
        constexpr double per_step =
            (4 * 12) + (7 * 6); // four slopes, and seven updates of the state
        const double rate =
            per_step * steps * static_cast<double>(few.size()) / bench::seconds("sweep/odelith");
        const double peak =
            2.0 * peak_chains * per_register * peak_rounds / bench::seconds("sweep/peak");
        return fmt::format(
            "The RK4 sweep does {:.1f} GFLOP/s, {:.0f}% of the core's {:.1f} in multiply-adds",
            rate / 1e9, 100 * rate / peak, peak / 1e9);
    });
}

const bench::Suite suite(define);

} // namespace
