#include "town.hpp"

#include <cmath>

namespace ode = odelith;

double toll(const Outbreak& outbreak, double alarm) {
    ode::Integrator epidemic(outbreak, ode::AdamsBashforth<4>{}, ode::Step{0.1});
    for (int day = 1; !epidemic.done(); ++day) {
        const bool lockdown = epidemic.state().infectious > alarm;
        if (!epidemic.try_set_parameters(
                {.transmission = lockdown ? 0.08 : 0.3, .recovery = 0.1}) ||
            !epidemic.try_advance_to(day)) {
            fmt::print(stderr, "{}\n", epidemic.error().what());
            return std::nan("");
        }
    }
    return epidemic.state().recovered;
}
