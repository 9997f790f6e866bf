// Expect: cannot follow an if
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

struct Model : support::Decay {
    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {p.rate > 0 ? x.y : -x.y};
    }
};

int main() { ode::solve(ode::Problem<Model>{}, ode::Taylor<8>{}, ode::Tolerance{}); }
