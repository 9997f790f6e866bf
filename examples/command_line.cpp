#include <odelith/cli.hpp>

namespace ode = odelith;

struct Logistic {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, size));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, growth), (T, capacity));
    };

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {p.growth * x.size * (1 - (x.size / p.capacity))};
    }
};

int main(int argc, char** argv) {
    const ode::Problem<Logistic> colony{
        .initial = {10}, .parameters = {0.5, 1000}, .span = {0, 30}};
    return ode::cli::run(argc, argv, {ode::cli::scenario("colony", colony)}, "A growing colony");
}
