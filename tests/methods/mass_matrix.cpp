#include "support/checks.hpp"

#include <odelith/solve.hpp>

#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace {

namespace ode = odelith;

/// Heat in a rod by linear finite elements, and beside it a singular pair: (a + b)' = -a, b = a.
struct Rod {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, u), (T, a), (T, b));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, capacity), (T, mistake));
    };

    template <class T>
    static T neighbours(const std::vector<T>& u, std::size_t i) {
        return (i > 0 ? u[i - 1] : T(0)) + (i + 1 < u.size() ? u[i + 1] : T(0));
    }

    template <class T>
    static State<T> mass_times(const State<T>& slope, const Parameters<T>& p) {
        State<T> product{slope.u, slope.a + slope.b + p.mistake, 0.3 * (slope.a + slope.b)};
        for (std::size_t i = 0; i < slope.u.size(); ++i) {
            product.u[i] = p.capacity * ((4 * slope.u[i]) + neighbours(slope.u, i)) / 6;
        }
        return product;
    }

    template <class T>
    static void rhs_into(State<T>& change, const T& /*t*/, const State<T>& x,
                         const Parameters<T>& /*p*/) {
        for (std::size_t i = 0; i < x.u.size(); ++i) {
            change.u[i] = neighbours(x.u, i) - (2 * x.u[i]);
        }
        change.a = -x.a;
        change.b = x.b - (1.3 * x.a);
    }
};

constexpr double capacity = 0.1;

/// A sine is an eigenvector of both matrices.
Rod::State<double> exact(std::size_t size, double t) {
    const double angle = 2 * std::numbers::pi / static_cast<double>(size + 1);
    const double rate = 6 * (1 - std::cos(angle)) / (capacity * (2 + std::cos(angle)));
    Rod::State<double> x{{}, 2 * std::exp(-t / 2), 2 * std::exp(-t / 2)};
    for (std::size_t i = 1; i <= size; ++i) {
        x.u.push_back(std::exp(-rate * t) * std::sin(angle * static_cast<double>(i)));
    }
    return x;
}

ode::Problem<Rod> rod(std::size_t size) {
    return {.initial = {exact(size, 0).u, 1, 3}, .parameters = {capacity, 0}, .span = {0, 1}};
}

/// The start keeps a + b. The matrices of the larger size are sparse.
template <class Method>
void check_rod(const Method& method) {
    for (const std::size_t size : {6U, 40U}) {
        const auto run = ode::solve(rod(size), method, ode::Tolerance{1e-7, 1e-8},
                                    ode::Limits{.matrix_rows = 30});
        CHECK(run.warnings().at(0).code == ode::WarningCode::inconsistent_start);
        for (const double t : {0.0, 0.1, 1.0}) {
            CHECK(support::distance(run(t), exact(size, t)) < 2e-6);
        }
    }
}

} // namespace

TEST_CASE("a mass matrix may be sparse and singular, and depend on parameters") {
    check_rod(ode::Automatic{});
    check_rod(ode::Rodas5{});
}

TEST_CASE("a mass matrix that is not linear is refused") {
    auto problem = rod(6);
    problem.parameters.mistake = 1;
    support::check_fails(ode::try_solve(problem, ode::Rodas5{}, ode::Tolerance{}, ode::Limits{}),
                         ode::ErrorCode::invalid_input, {"mass_times", "linear"});
}
