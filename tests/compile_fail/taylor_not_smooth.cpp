// Expect: needs a smooth rhs
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

struct Model : support::Decay {
    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {ode::min(p.rate, x.y)};
    }
};

int main() { ode::solve(ode::Problem<Model>{}, ode::Taylor<8>{}, ode::Tolerance{}); }
