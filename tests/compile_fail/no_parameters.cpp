// Expect: struct Parameters`, which may be empty
#include <odelith/odelith.hpp>

namespace ode = odelith;

struct Decay {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, x));
    };

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x) {
        return {-x.x};
    }
};

int main() {
    const ode::Problem<Decay> problem{.initial = {.x = 1}, .span = {0, 1}};
    const auto run = ode::solve(problem);
    fmt::print("{}\n", run.back().x.x);
}
