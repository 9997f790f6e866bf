#include "support/catch.hpp"

#include <odelith/odelith.hpp>

#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

// A linear solver for the implicit methods, with no change to the library.
namespace {

namespace ode = odelith;

std::size_t& factorisations() {
    static std::size_t count = 0;
    return count;
}

/// Thomas's algorithm.
template <class S, std::size_t N>
class TridiagonalLu {
    using X = ode::Vector<S, N>;

  public:
    template <class R>
    void factor(const X& shift, const ode::detail::SquareMatrix<R, N>& jacobian) {
        ++factorisations();
        lower_ = upper_ = pivots_ = shift;
        pivots_[0] -= S(jacobian(0, 0));
        for (std::size_t i = 1; i < shift.size(); ++i) {
            upper_[i - 1] = -S(jacobian(i - 1, i));
            lower_[i] = -S(jacobian(i, i - 1)) / pivots_[i - 1];
            pivots_[i] -= S(jacobian(i, i)) + (lower_[i] * upper_[i - 1]);
        }
    }

    [[nodiscard]] X solve(X x) const {
        for (std::size_t i = 1; i < x.size(); ++i) {
            x[i] -= lower_[i] * x[i - 1];
        }
        for (std::size_t i = x.size(); i-- > 0;) {
            x[i] = (i + 1 < x.size() ? x[i] - (upper_[i] * x[i + 1]) : x[i]) / pivots_[i];
        }
        return x;
    }

  private:
    X lower_{};
    X upper_{};
    X pivots_{};
};

struct Tridiagonal : ode::ExactJacobian {
    template <class S, std::size_t N>
    using LinearSolver = TridiagonalLu<S, N>;
};

/// The heat equation with both ends held at 0.
struct Rod {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<T>, u));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate));
    };

    template <class T>
    static void rhs_into(State<T>& change, const T& /*t*/, const State<T>& x,
                         const Parameters<T>& p) {
        for (std::size_t i = 0; i < x.u.size(); ++i) {
            const T left = i > 0 ? x.u[i - 1] : T(0);
            const T right = i + 1 < x.u.size() ? x.u[i + 1] : T(0);
            change.u[i] = p.rate * (left - (2 * x.u[i]) + right);
        }
    }
};

constexpr std::size_t points = 99;
constexpr double angle = std::numbers::pi / (points + 1);
constexpr double rate = 1000;

/// The start is the slowest eigenvector, so each method only scales it.
template <class... Choices>
void check_decay(double factor, double error, const Choices&... choices) {
    ode::Problem<Rod> rod{.initial = {}, .parameters = {rate}, .span = {0, 1}};
    for (std::size_t i = 1; i <= points; ++i) {
        rod.initial.u.push_back(std::sin(angle * static_cast<double>(i)));
    }
    factorisations() = 0;
    const auto end = ode::solve(rod, choices..., ode::final_state);
    CHECK(factorisations() > 0);
    for (std::size_t i = 0; i < points; ++i) {
        CHECK(std::abs(end.u[i] - (factor * rod.initial.u[i])) < error);
    }
}

} // namespace

TEST_CASE("The implicit methods use the linear solver that their Jacobian policy names") {
    const double decay = 2 * rate * (1 - std::cos(angle));
    const ode::Tolerance tight{1e-10, 1e-12};
    check_decay(std::exp(-decay), 1e-9, ode::Rodas5With<Tridiagonal>{}, tight);
    check_decay(std::exp(-decay), 1e-9, ode::RadauIIAWith<Tridiagonal>{}, tight);
    check_decay(std::pow(1 + (0.1 * decay), -10), 1e-12, ode::BackwardEulerWith<Tridiagonal>{},
                ode::Step{0.1});
}
