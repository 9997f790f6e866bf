#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/sensitivity.hpp>

#include <cmath>

namespace ode = odelith;

namespace {

/// Heun's method for `Decay` alone, so that it compiles for no other system.
struct HeunForDecay {
    static constexpr int order = 2;
    static constexpr int error_order = 2;

    template <class F>
    ode::StepWithError<ode::Vector<double, 1>>
    step(F& f, double /*t*/, const ode::Vector<double, 1>& x, double h) const {
        const double z = -f.parameters().rate * h;
        return {(1 + z + (z * z / 2)) * x, (z * z / 2) * x};
    }
};

} // namespace

TEST_CASE("A stepper made for one model gives sensitivities under a tolerance") {
    const auto check = [](const auto& method) {
        const auto found = ode::sensitivities(support::decay(2, 0.5), {"rate"}, {2}, method,
                                              ode::Tolerance{1e-5, 1e-8});
        CHECK(std::abs(found.by("rate")[0].x.y + (2 * std::exp(-1))) < 30 * 1e-5);
    };
    check(HeunForDecay{});
    check(ode::Richardson<HeunForDecay>{});
}
