#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/stiff/rosenbrock_matrix.hpp>
#include <odelith/methods/stiff/rosenbrock_orders.hpp>
#include <odelith/methods/stiff/rosenbrock_stepper.hpp>

#include <cstddef>

namespace odelith {

/// The method of a `RosenbrockTableau` with static storage: one linear solve for each stage, and no
/// iteration.
template <const auto& Tab, detail::JacobianPolicy Jacobian = ExactJacobian>
struct Rosenbrock {
    static constexpr const auto& coefficients = Tab;
    static constexpr int order = detail::rosenbrock_facts<Tab>.order;
    static constexpr bool is_adaptive = detail::is_given(Tab.embedded);
    static constexpr bool is_implicit = true;
    static constexpr long double resolution = detail::rosenbrock_facts<Tab>.resolution;

    template <class F, class T, std::size_t N>
    [[gnu::noinline]] Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        detail::RosenbrockStepper<Rosenbrock, detail::RosenbrockMatrix<Jacobian, T, N>, T, N>
            stepper;
        stepper.restart(f, {t, x});
        return stepper.advance(f, {t, x}, h);
    }
};

namespace detail {

/// Whether the last stage is a Newton step from the end, as in Hairer and Wanner's section VI.4.
/// Only then does a step end on the constraints.
template <std::size_t S>
constexpr bool ends_with_newton_step(const RosenbrockTableau<S>& tableau) {
    const auto is = [](const Coefficient& a, const Coefficient& b) {
        return magnitude(a.as<long double>() - b.as<long double>()) < 1e-12L;
    };
    bool accurate = is(tableau.b[S - 1], 1);
    for (std::size_t j = 0; j + 1 < S; ++j) {
        accurate = accurate && is(tableau.b[j], tableau.a[S - 1][j]);
    }
    return accurate;
}

template <const auto& Tab, class Jacobian>
inline constexpr bool takes_mass_matrix<Rosenbrock<Tab, Jacobian>> = ends_with_newton_step(Tab);

template <const auto& Tab, class Jacobian, class P>
auto make_adaptive_stepper(const Rosenbrock<Tab, Jacobian>& /*method*/, For<P> /*target*/) {
    [[maybe_unused]] const EstimateCheck<rosenbrock_facts<Tab>.sees_linear_errors> check;
    using T = typename P::Scalar;
    using Matrix = RosenbrockMatrix<Jacobian, T, dimension<P>, TapeFor<Jacobian, P>>;
    return RosenbrockStepper<Rosenbrock<Tab, Jacobian>, Matrix, T, dimension<P>>();
}

} // namespace detail
} // namespace odelith
