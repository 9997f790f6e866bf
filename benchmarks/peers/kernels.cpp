// The Atangana-Baleanu derivative against Caputo's, and long runs with the two other kernels.
#include "equal_error.hpp"
#include "long_runs.hpp"
#include "odelith_solver.hpp"

#include <odelith/kernels.hpp>
#include <odelith/models/host_vector.hpp>

#include <cmath>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;
using ode::models::HostVector;

/// The host-vector model with seasons, which never settles.
struct Seasonal : HostVector {
    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, Parameters<T> p) {
        p.mosquito_death *= 1 + (ode::cos(t) / 2);
        return HostVector::rhs(t, x, p);
    }
};

template <class P>
bench::ToleranceSolver by_default(const P& problem) {
    return [=](double relative, double absolute) {
        return bench::values(ode::flatten(ode::solve(
            bench::opaque(problem), ode::Tolerance{relative, absolute}, ode::final_state)));
    };
}

template <class P>
std::vector<std::string> enter(const std::string& name, const P& problem, double error) {
    const bench::Goal goal{
        fmt::format("kernels/{:.0e}", error), by_default(problem)(1e-13, 1e-20), error, {1e-6}};
    std::vector<std::string> names;
    goal.enter(names, name, by_default(problem));
    return names;
}

ode::Problem<Seasonal> seasons(double end) {
    const auto plain = HostVector::euler_rk4_study();
    return {plain.initial, plain.parameters, {0, end}};
}

void define() {
    const auto dengue = HostVector::south_sulawesi();
    for (const double error : {1e-8, 1e-11}) {
        bench::compare({fmt::format("Atangana-Baleanu, host-vector, to {:.0e}", error),
                        "our Caputo solve",
                        enter("atangana-baleanu", ode::atangana_baleanu(dengue, 0.8), error),
                        enter("caputo", ode::caputo(dengue, 0.8), error), 0.5, 0});
    }
    bench::ten_times_the_span(
        "kernels/span/cf", "Caputo-Fabrizio with seasons", 1e3, [](double end) {
            return by_default(ode::caputo_fabrizio(seasons(end), 0.8))(1e-8, 1e-10);
        });
    bench::ten_times_the_span(
        "kernels/span/ab", "Atangana-Baleanu with seasons", 1e3, [](double end) {
            return by_default(ode::atangana_baleanu(seasons(end), 0.8))(1e-8, 1e-10);
        });
}

const bench::Suite suite(define);

} // namespace
