#include <odelith/odelith.hpp>

#include <cstddef>
#include <vector>

namespace ode = odelith;

struct Districts {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, S), (std::vector<T>, I));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (std::vector<T>, beta), (T, gamma));
    };

    template <class T>
    static void rhs_into(State<T>& change, const T& /*t*/, const State<T>& x,
                         const Parameters<T>& p) {
        for (std::size_t j = 0; j < x.S.size(); ++j) {
            const T upstream = x.I[j == 0 ? 0 : j - 1];
            const T infections = p.beta[j] * x.S[j] * ((0.9 * x.I[j]) + (0.1 * upstream));
            change.S[j] = -infections;
            change.I[j] = infections - (p.gamma * x.I[j]);
        }
    }
};

int main() {
    const std::size_t count = 500;
    const ode::Problem<Districts> river{
        .initial = {.S = std::vector(count, 0.999), .I = std::vector(count, 0.001)},
        .parameters = {.beta = std::vector(count, 0.4), .gamma = 0.2},
        .span = {0, 100},
    };
    const auto run = ode::solve(river, ode::at({30.0, 100.0}));
    fmt::print("{:.4f}\n", run.column("I[417]")[0]);
}
