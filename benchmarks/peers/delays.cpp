// The delayed Ross-Macdonald model, against the same with no lag and against deSolve, whose time
// comes in the environment variable DESOLVE_SECONDS.
#include "equal_error.hpp"
#include "long_runs.hpp"
#include "odelith_solver.hpp"

#include <odelith/delay.hpp>

#include <cmath>
#include <cstdlib>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;

/// With the chances of survival worked out beforehand, so that no exponential hides the lookups.
struct RossMacdonald {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, x), (T, z));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, a), (T, b), (T, r), (T, m), (T, first),
                                 (T, second));
    };

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& now, const Parameters<T>& p,
                        const auto& past) {
        const State<T> u = past(p.first);
        const State<T> v = past(p.second);
        return {(p.a * (1 - u.x) * u.z) - (p.r * now.x), (p.b * v.x * (1 - v.z)) - (p.m * now.z)};
    }
};

/// The logistic equation with a lag, which never settles.
struct Hutchinson {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, lag));
    };

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                        const auto& past) {
        return {x.y * (1 - past(p.lag).y)};
    }
};

auto outbreak(double end) {
    return ode::delayed(ode::Problem<RossMacdonald>{{0.01, 0},
                                                    {1.2 * std::exp(-5.0 / 7), 0.2 * std::exp(-1.0),
                                                     1.0 / 7, 0.1, 5, 10},
                                                    {0, end}},
                        {0, 0});
}

template <class Method, class P>
void time_steps(const std::string& name, const P& problem, const ode::Tolerance& tolerance,
                double& steps) {
    const auto run = [=] {
        return ode::try_solve(bench::opaque(problem), Method{}, tolerance, ode::final_state);
    };
    steps = static_cast<double>(run().statistics().steps);
    bench::contender(name, [=] { return bench::values(ode::flatten(run().value())); });
}

template <class Method>
void per_step(const std::string& method) {
    const std::string name = "delays/step/" + method;
    double with = 0;
    double without = 0;
    const ode::Tolerance tolerance{1e-8, 1e-14};
    time_steps<Method>(name + "/lags", outbreak(365), tolerance, with);
    time_steps<Method>(name + "/none", ode::without_delay(outbreak(365)), tolerance, without);
    bench::note(name + "/lags", [=] {
        const double ours = bench::seconds(name + "/lags") / with;
        return fmt::format(
            "{}: {} steps of {:.0f} ns, {:.2f} times a step with no lag (target: 2.5 at most)",
            method, with, 1e9 * ours, ours * without / bench::seconds(name + "/none"));
    });
}

void against_desolve() {
    const bench::Goal goal{"delays/1e-8",
                           {0.0072615011267, 0.0016965540668, 0.0748515033986, 0.0284806987569,
                            0.538520600105, 0.283780163506},
                           1e-8,
                           {1e-4}};
    std::vector<std::string> names;
    goal.enter(names, "Automatic", [](double relative, double absolute) {
        std::vector<double> values;
        for (const auto& [t, x] :
             ode::solve(bench::opaque(outbreak(365)), ode::Tolerance{relative, absolute},
                        ode::at({30, 100, 365}))) {
            values.insert(values.end(), {x.x, x.z});
        }
        return values;
    });
    const char* const theirs = std::getenv("DESOLVE_SECONDS"); // NOLINT(concurrency-mt-unsafe)
    for (const std::string& name : names) {
        bench::note(name, [=] {
            const double ours = bench::seconds(name);
            return fmt::format("To 1e-8 by the default: {:.1f} us{}", 1e6 * ours,
                               theirs == nullptr
                                   ? ""
                                   : fmt::format(", {:.1f} times as fast as deSolve (target: 5)",
                                                 std::strtod(theirs, nullptr) / ours));
        });
    }
}

void define() {
    per_step<ode::Automatic>("Automatic");
    per_step<ode::Tsitouras5>("Tsitouras5");
    against_desolve();
    bench::ten_times_the_span("delays/span", "A delay equation", 1e3, [](double end) {
        const auto cycling = ode::delayed(ode::Problem<Hutchinson>{{0.5}, {1.8}, {0, end}}, {0.5});
        return bench::odelith_solver<ode::Tsitouras5>(cycling)(1e-8, 1e-10);
    });
}

const bench::Suite suite(define);

} // namespace
