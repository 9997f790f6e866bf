// Expect: State<T>& change
#include <odelith/odelith.hpp>

#include <vector>

namespace ode = odelith;

struct Decay {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, x));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static void rhs_into(State<T> change, const T& /*t*/, const State<T>& y,
                         const Parameters<T>& /*p*/) {
        change.x[0] = -y.x[0];
    }
};

int main() {
    const ode::Problem<Decay> problem{.initial = {{1}}, .span = {0, 1}};
    ode::solve(problem, ode::Tsitouras5{});
}
