#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/ensemble.hpp>

#include <cmath>
#include <cstddef>
#include <vector>

// A kind of problem and a method for it, with no change to the library.
namespace {

namespace ode = odelith;

/// mass x' = rhs(t, x)
template <class P>
struct WithMass : P {
    double mass = 1;
};

struct MassEquation : ode::detail::EquationKind {};

struct MassRk4 : ode::detail::NeedsHistory {
    using Equation = MassEquation;
    static constexpr int order = 4;
};

struct ScaledRk4 {
    double mass = 1;

    template <class F, class T, std::size_t N>
    ode::Vector<T, N> step(F& f, const T& t, const ode::Vector<T, N>& x, const T& h) const {
        auto slope = [&](const T& time, const ode::Vector<T, N>& at) { return f(time, at) / mass; };
        return ode::Rk4{}.step(slope, t, x, h);
    }
};

template <class P>
ode::detail::OneStepper<ScaledRk4> make_stepper(const MassRk4& /*method*/,
                                                ode::detail::For<P> target) {
    return {{target.problem.mass}};
}

template <class P>
ode::detail::Failure check_equation(const MassEquation& /*kind*/, const P& problem) {
    return problem.mass > 0
               ? ode::detail::Failure()
               : ode::detail::fail(ode::ErrorCode::invalid_input, "the mass is {}", problem.mass);
}

} // namespace

template <class P>
struct odelith::detail::EquationOfProblem<WithMass<P>> {
    using Type = MassEquation;
};

TEST_CASE("A new kind of problem is solved, checked and swept") {
    WithMass<decltype(support::decay(1))> heavy{support::decay(1), 4};
    heavy.span = {0, 2};
    const double start = ode::flatten(heavy.initial)[0];
    const auto results =
        ode::sweep(std::vector{heavy, heavy}, MassRk4{}, ode::Step{0.01}, ode::final_state);
    CHECK(std::abs(ode::flatten(results[1].value())[0] - (start * std::exp(-0.5))) < 1e-12);

    heavy.mass = -1;
    support::check_fails(ode::try_solve(heavy, MassRk4{}, ode::Step{0.01}, ode::final_state),
                         ode::ErrorCode::invalid_input, {"the mass is -1"});
}
