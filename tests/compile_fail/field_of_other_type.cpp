// Expect: declare every field of Parameters<T>
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

struct Model : support::Spiral {
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (int, count));
    };
};

int main() { ode::solve(ode::Problem<Model>{}, ode::Rk4{}, ode::Step{0.1}); }
