#include <odelith/solve.hpp>

#include <array>

namespace ode = odelith;

/// A drug in the blood. Most of it is bound to a protein, and only the free part is cleared.
struct Binding {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, total), (T, free));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, clearance), (T, protein), (T, half));
    };

    static constexpr std::array algebraic{"free"};

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        const T bound = p.protein * x.free / (p.half + x.free);
        return {.total = -p.clearance * x.free, .free = x.free + bound - x.total};
    }
};

/// Two nodes with a capacitor between them. A source feeds one, and the other leaks to ground.
struct Circuit {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, left), (T, right));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, capacitance), (T, resistance));
    };

    template <class T>
    static State<T> mass_times(const State<T>& slope, const Parameters<T>& p) {
        const T current = p.capacitance * (slope.left - slope.right);
        return {.left = current, .right = -current};
    }

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {.left = (1 - x.left) / p.resistance, .right = -x.right / p.resistance};
    }
};

int main() {
    const ode::Problem<Binding> drug{
        .initial = {.total = 10, .free = 0}, .parameters = {0.5, 8, 1}, .span = {0, 24}};
    const auto dose = ode::action(12.0, [](auto& x) { x.total += 10; });

    const auto run = ode::solve(drug, dose);
    fmt::print("{:.4g}\n", run(0));
    fmt::print("{:.4g}\n", run(24));
    for (const auto& warning : run.warnings()) {
        fmt::print("{}\n", warning.message);
    }

    const ode::Problem<Circuit> circuit{
        .initial = {0.5, 0.5}, .parameters = {1e-3, 500}, .span = {0, 1}};
    fmt::print("{:.4g}\n", ode::solve(circuit, ode::Rodas5{}, ode::final_state));
}
