// Expect: declare rhs and all that it calls constexpr
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

struct Model : support::Decay {
    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {-p.rate * x.y};
    }
};

int main() { ode::solve(ode::Problem<Model>{}, ode::Taylor<8>{}, ode::Tolerance{}); }
