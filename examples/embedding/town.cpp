#include "town.hpp"

#include <cmath>

namespace ode = odelith;

double toll(const Outbreak& outbreak, double alarm) {
    ode::Integrator epidemic(outbreak, ode::AdamsBashforth<4>{}, ode::Step{0.1});
    for (int day = 1; !epidemic.done(); ++day) {
        auto rates = outbreak.parameters;
        rates.transmission *= epidemic.state().infectious > alarm ? 0.25 : 1;
        const bool changed = rates.transmission != epidemic.parameters().transmission;
        if ((changed && !epidemic.try_set_parameters(rates)) ||
            !epidemic.try_advance_to(ode::min(day, outbreak.span.end))) {
            fmt::print(stderr, "{}\n", epidemic.error().what());
            return std::nan("");
        }
    }
    return epidemic.state().recovered;
}
