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

/// A fast oscillator, and the same again. Its Jacobian is 0 on the diagonal.
struct Springs {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, x), (T, u), (T, v), (T, y));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& s, const Parameters<T>& /*p*/) {
        return {1e-9 * s.u, -1e9 * s.x, -1e9 * s.y, 1e-9 * s.v};
    }
};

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
    CHECK(tape.update(ode::detail::tape_constants(f.model(), f.parameters()), at) == 0);
    for (std::size_t j = 0; j <= size; ++j) {
        const auto column = [j](const auto& of) {
            return j == size ? of.by_time()
                             : X::generate([&](std::size_t i) { return of.by_state()(i, j); });
        };
        CHECK(support::distance(column(tape), column(duals), 1e-14, 1) < 1e-13);
    }

    const X x = X::generate([](std::size_t i) { return 1 + static_cast<double>(i % 5); });
    // Large enough for Pollution's rates, so that the system is well conditioned.
    const double shift = 3 * ode::detail::largest_magnitude(duals.by_state().diagonal());
    X b = shift * x;
    duals.by_state().for_each_entry(
        [&](std::size_t i, std::size_t j, double entry) { b[i] -= entry * x[j]; });
    ode::detail::UnrolledLu<ode::detail::elimination_of<M>, double> lu;
    CHECK(lu.factor(shift, tape.by_state()));
    CHECK(support::relative_distance(lu.solve(b), x) < 1e-13);
}

} // namespace

TEST_CASE("Small linear systems are solved with pivoting, and singular ones are not") {
    check_lu<double, 5>(2.0);
    check_lu<float, 14>(2.0F);
    check_lu<double, 27>(2.0);
    check_lu<double, 11>(Complex(2.0, 0.5));
    check_lu<float, 28>(Complex(2.0F, 0.5F));
}

TEST_CASE("A tape gives the Jacobian, and an LU for its pattern") {
    check_tape(ode::Problem<EveryOperation>{.parameters = {2}});
    check_tape(support::pollution);
    check_tape(support::ring<support::RingOf<Row>>(24));
}

TEST_CASE("Rodas5 pivots where the diagonal of a tape's Jacobian is too small") {
    const auto end = ode::solve(ode::Problem<Springs>{.initial = {1, 0, 0, 2}, .span = {0, 3}},
                                ode::Rodas5{}, ode::Tolerance{1e-11, 1e-11}, ode::final_state);
    const std::array exact{std::cos(3.0), -1e9 * std::sin(3.0), -2e9 * std::sin(3.0),
                           2 * std::cos(3.0)};
    CHECK(support::relative_distance(end, exact) < 1e-9);
}
