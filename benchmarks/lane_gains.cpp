#include "harness.hpp"
#include "host_vector_peer.hpp"
#include "odelith_solver.hpp"

#include <odelith/ensemble.hpp>

#include <range/v3/view/iota.hpp>

#include <string>
#include <vector>

namespace {

namespace ode = odelith;
using ode::models::HostVector;

struct Seasonal : HostVector {
    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& x, Parameters<T> p) {
        p.human_infection *= ode::exp(0.5 * ode::cos(0.0172 * t));
        return HostVector::rhs(t, x, p);
    }
};

template <class Problems, class... Choices>
void against_single_solves(const std::string& name, const std::string& work,
                           const Problems& problems, const Choices&... choices) {
    bench::contender(
        "gain/" + name + "/lanes",
        [=] { return bench::end_states(ode::sweep(problems, choices...)); }, 7);
    bench::contender(
        "gain/" + name + "/loop",
        [=] {
            return bench::end_states(problems, [&](const auto& problem) {
                return ode::flatten(ode::try_solve(problem, choices...).reached().x);
            });
        },
        7);
    bench::compare({work,
                    "a loop over solve",
                    {"gain/" + name + "/lanes"},
                    {"gain/" + name + "/loop"},
                    0,
                    1e-8});
}

void define() {
    constexpr auto base = HostVector::south_sulawesi();
    const std::vector<ode::Axis> alphas{{"human_infection", 0.05, 0.55, 512}};
    const auto plain = ode::grid(base, alphas);
    const ode::Step step{bench::opaque(0.1)};
    against_single_solves(
        "seasonal", "Seasonal RK4 sweep, with exp and cos",
        ode::grid(ode::Problem<Seasonal>{base.initial, base.parameters, base.span}, alphas),
        ode::Rk4{}, step, ode::final_state);
    against_single_solves("abm", "Adams-Bashforth-Moulton 4 sweep", plain,
                          ode::AdamsBashforthMoulton<4>{}, step, ode::final_state);
    against_single_solves("fractional", "FractionalAbm sweep",
                          ode::grid(ode::caputo(base, 0.9), alphas), ode::FractionalAbm<>{}, step,
                          ode::final_state);
    against_single_solves("daily", "RK4 sweep with daily output", plain, ode::Rk4{}, step,
                          ode::at(ranges::views::iota(0, 101)));

    const auto summarise = [=](std::size_t members) {
        const auto design = ode::sobol_sample(base, {{"human_infection", 0.05, 0.55}}, members, 1);
        return ode::summarise(design, "infectious_humans", ranges::views::iota(0, 101), ode::Rk4{},
                              step)
            .mean();
    };
    bench::contender("summary/1e5", [=] { return summarise(100'000); }, 2);
    bench::note("summary/1e5", [=] {
        const auto heap = [&](std::size_t members) {
            return static_cast<double>(bench::peak_heap([&] { summarise(members); })) / 1e6;
        };
        return fmt::format(
            "Daily bands take {:.1f} us a member, and {:.1f} MB for 1e4 members, {:.1f} MB for 3e5",
            10 * bench::seconds("summary/1e5"), heap(10'000), heap(300'000));
    });
}

const bench::Suite suite(define);

} // namespace
