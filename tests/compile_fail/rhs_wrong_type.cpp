// Expect: declare rhs to return State<T>
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

struct Model : support::Decay {
    template <class T>
    static std::array<T, 1> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        return {-x.y};
    }
};

int main() { ode::solve(ode::Problem<Model>{}, ode::Rk4{}, ode::Step{0.1}); }
