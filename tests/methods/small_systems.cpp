#include "support/checks.hpp"
#include "support/pollution.hpp"
#include "support/ring.hpp"

#include <odelith/solve.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <limits>

namespace ode = odelith;
using ode::detail::Complex;

namespace {

template <class R, std::size_t N, class S>
void check_lu(const S& shift) {
    using X = ode::Vector<S, N>;
    using std::abs;
    ode::detail::SquareMatrix<R, N> jacobian;
    const X x = X::generate([&](std::size_t i) { return shift + S(static_cast<R>(i % 5)); });
    X b = shift * x;
    for (std::size_t i = 0; i < N; ++i) {
        for (std::size_t j = 0; j < N; ++j) {
            // The largest entry of each column is off the diagonal, and a third of them are 0.
            const R entry = (i + j) % 3 == 0 ? 0 : std::sin(static_cast<R>((7 * i * j) + i + 1));
            jacobian(i, j) = i == j ? 2 : i == (j + 2) % N ? static_cast<R>(N) : entry;
            b[i] -= S(jacobian(i, j)) * x[j];
        }
    }
    ode::detail::ShiftedLu<S, N> lu;
    ode::detail::factor_shifted(lu, shift, jacobian);
    for (const S& error : lu.solve(b) - x) {
        CHECK(abs(error) < 100 * std::numeric_limits<R>::epsilon());
    }
    for (std::size_t i = 0; i < N; ++i) {
        jacobian(i, 3) = 0;
    }
    ode::detail::factor_shifted(lu, S(0), jacobian);
    CHECK_FALSE(std::isfinite(abs(lu.solve(b)[3])));
}

struct EveryOperation {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, a), (T, b), (T, c), (T, d), (T, e));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, k));
    };

    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        return {(ode::exp(-x.a * t) / (x.b + x.a)) - x.c, (2 - x.a) + ode::log(x.b) + (p.k / x.d),
                ode::where(p.k > 1, ode::sqrt(x.c), ode::sqrt(-x.d)) +
                    ode::where(p.k < 1, x.a, x.b * x.b),
                (ode::sin(t + x.d) * ode::cos(x.d)) + ode::tanh(ode::pow(x.c, 1.5)), p.k};
    }
};

template <class T>
using Row = std::array<T, 24>;

/// Against dual numbers, at a point where no derivative is 0 by chance.
template <class M>
void check_tape(const ode::Problem<M>& problem) {
    STATIC_REQUIRE(ode::detail::HasTapeJacobian<M, double>);
    constexpr std::size_t size = ode::detail::dimension<ode::Problem<M>>;
    using X = ode::Vector<double, size>;
    ode::detail::System<M, double> f(problem.model, problem.parameters, {.latest = 1});
    const ode::detail::Point<double, size> at{
        0.7, X::generate([](std::size_t i) { return 0.3 + (0.01 * static_cast<double>(i)); })};
    ode::detail::Linearisation<ode::ExactJacobian, double, size, true> duals;
    duals.update(f, at, f(at.t, at.x), 0.1);

    ode::detail::TapeJacobian<M, double> tape;
    tape.restart(f);
    std::size_t columns = 0;
    CHECK(tape.differentiate(at, [&](std::size_t j, const X& column) {
        const X expected = j == size
                               ? duals.by_time()
                               : X::generate([&](std::size_t i) { return duals.by_state()(i, j); });
        CHECK(support::distance(column, expected, 1e-14, 1) < 1e-13);
        ++columns;
    }));
    CHECK(columns == size + 1);
}

} // namespace

TEST_CASE("Small linear systems are solved with pivoting, and singular ones are not") {
    check_lu<double, 5>(2.0);
    check_lu<float, 14>(2.0F);
    check_lu<double, 27>(2.0);
    check_lu<double, 11>(Complex(2.0, 0.5));
    check_lu<float, 28>(Complex(2.0F, 0.5F));
}

TEST_CASE("A tape gives the Jacobian") {
    check_tape(ode::Problem<EveryOperation>{.parameters = {2}});
    check_tape(support::pollution);
    check_tape(support::ring<support::RingOf<Row>>(24));
}
