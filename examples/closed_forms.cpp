#include <odelith/closed_form.hpp>

namespace ode = odelith;

int main() {
    const auto outbreak = ode::models::Sir::outbreak();

    const auto third = ode::variational_iteration(outbreak, 3);
    fmt::print("{:.6f}\n", third(2.0));
    fmt::print("{}\n", ode::picard(outbreak, 1));
    fmt::print("{}\n", ode::latex(third));

    const auto whole = ode::picard(outbreak, 4, ode::restart_every(1));
    fmt::print("{:.6f}\n", whole(160));

    const auto wavelets = ode::bernoulli_wavelets(outbreak, {.resolution = 5, .degree = 6});
    fmt::print("{:.6f}\n", wavelets(160));
}
