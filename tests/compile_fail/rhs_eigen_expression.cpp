// Expect: an Eigen expression would refer to destroyed locals
#include "support/models.hpp"

#include <odelith/odelith.hpp>

namespace ode = odelith;

struct Model : support::Spiral {
    template <class T>
    static auto rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        const Eigen::Matrix<T, 2, 1> local(x.u, x.v);
        return -local;
    }
};

int main() { ode::solve(ode::Problem<Model>{}, ode::Rk4{}, ode::Step{0.1}); }
