#include "harness.hpp"

#include <odelith/closed_form.hpp>

namespace {

namespace ode = odelith;

void define() {
    bench::contender(
        "closed-form/fifth",
        [] {
            const auto problem = bench::opaque(ode::models::HostVector::south_sulawesi());
            return bench::values(ode::flatten(ode::variational_iteration(problem, 5)(8)));
        },
        5);
    bench::note("closed-form/fifth", [] {
        return fmt::format(
            "The fifth variational iterate, built and evaluated: {:.1f} ms (target: 2 s)",
            1000 * bench::seconds("closed-form/fifth"));
    });
}

const bench::Suite suite(define);

} // namespace
