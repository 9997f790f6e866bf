// Expect: that returns StepWithError
#include <odelith/odelith.hpp>

#include <utility>

namespace ode = odelith;

struct ReturnsPair {
    static constexpr int order = 1;
    static constexpr int error_order = 1;

    template <class F, class T, class X>
    std::pair<X, X> step(F& f, const T& t, const X& x, const T& h) const {
        return {x + (h * f(t, x)), h * f(t, x)};
    }
};

int main() { ode::solve(ode::models::Sir::outbreak(), ReturnsPair{}, ode::Tolerance{}); }
