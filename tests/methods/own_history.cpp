#include "support/checks.hpp"
#include "support/fractional_models.hpp"

#include <odelith/solve.hpp>

#include <cmath>
#include <cstddef>
#include <deque>

namespace ode = odelith;

namespace {

struct LatestSteps {
    std::size_t count = 1000;

    template <class T, std::size_t N>
    [[nodiscard]] auto start(const ode::FractionalKernel<T, N>& kernel) const {
        return [kernel, most = count, past = std::deque<ode::PastStep<T, N>>()](
                   const ode::PastStep<T, N>& step, const T& ahead) mutable {
            past.push_back(step);
            if (past.size() > most) {
                past.pop_front();
            }
            return kernel.integral(past, ahead);
        };
    }
};

static_assert(ode::FractionalHistory<LatestSteps> && ode::FractionalHistory<ode::DirectHistory> &&
              ode::FractionalHistory<ode::ExponentialHistory, float, 3>);
static_assert(!ode::FractionalHistory<ode::Rk4>);

/// Slopes of t, for which the trapezoid rule is exact.
struct RisingPush : support::Spiral {
    static State<double> rhs(double t, const State<double>& /*x*/,
                             const Parameters<double>& /*p*/) {
        return {t, t};
    }
};

auto pushed(double first_order, double second_order, std::size_t count, double h) {
    return ode::solve(
        ode::caputo(ode::Problem<RisingPush>{.span = {0, 2}}, {first_order, second_order}),
        ode::FractionalAbm<LatestSteps>(LatestSteps{count}), ode::Step{h}, ode::final_state);
}

} // namespace

TEST_CASE("A history of one's own that keeps every step is exact, also with a shorter last step") {
    const auto end = pushed(0.5, 0.8, 1000, 0.07);
    CHECK(std::abs(end.u - (std::pow(2, 1.5) / std::tgamma(2.5))) < 1e-13);
    CHECK(std::abs(end.v - (std::pow(2, 1.8) / std::tgamma(2.8))) < 1e-13);
}

TEST_CASE("A short memory forgets, but not in a compartment of order 1") {
    // Three past steps and the present one cover the ages s up to 1/4, where the slope was 2 - s.
    const auto end = pushed(0.5, 1, 3, 0.0625);
    CHECK(std::abs(end.u - ((2 - (1.0 / 12)) / std::tgamma(0.5))) < 1e-13);
    CHECK(std::abs(end.v - 2) < 1e-13);
}
