#pragma once

#include <odelith/analysis/columns.hpp>
#include <odelith/analysis/linear_algebra.hpp>
#include <odelith/methods/multistep/linear_multistep.hpp>
#include <odelith/methods/multistep/predictor_corrector.hpp>
#include <odelith/methods/runge_kutta/runge_kutta.hpp>
#include <odelith/methods/taylor/taylor.hpp>
#include <odelith/methods/traits.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <concepts>
#include <cstddef>

// What one step of a method does to x' = lambda x, from its coefficients: the matrix that takes
// its memory forward, where z is lambda times the step.
namespace odelith::detail {

using Eigen::MatrixXcd;
using Eigen::RowVectorXcd;

template <const auto& Tab>
MatrixXcd amplification(const RungeKutta<Tab>& /*method*/, std::complex<double> z) {
    std::array<std::complex<double>, Tab.stages> k{};
    const auto advanced = [&](const auto& weights) {
        std::complex<double> x = 1;
        for (std::size_t j = 0; j < k.size(); ++j) {
            x += weights[j].template as<double>() * k[j];
        }
        return x;
    };
    for (std::size_t i = 0; i < k.size(); ++i) {
        k[i] = z * advanced(Tab.a[i]);
    }
    return MatrixXcd::Constant(1, 1, advanced(Tab.b));
}

template <int Order>
MatrixXcd amplification(const Taylor<Order>& /*method*/, std::complex<double> z) {
    std::complex<double> sum = 1;
    for (int k = Order; k > 0; --k) {
        sum = 1.0 + (z * sum / static_cast<double>(k));
    }
    return MatrixXcd::Constant(1, 1, sum);
}

/// x' = z x, in its real and imaginary parts.
struct TestEquation {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, re), (T, im));
    };
    template <class T>
    using Parameters = State<T>;

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const State<T>& z) {
        return {(z.re * x.re) - (z.im * x.im), (z.re * x.im) + (z.im * x.re)};
    }
};

/// The library's other one-step methods simply take that step.
template <class Method>
    requires(!is_own_stepper<Method> && !std::derived_from<Method, NeedsHistory>)
MatrixXcd amplification(const Method& method, std::complex<double> z) {
    const TestEquation model;
    const TestEquation::State<double> rate{z.real(), z.imag()};
    System<TestEquation, double> f(model, rate, window_of(Span<>{0, 1}));
    const Vector<double, 2> x = method.step(f, 0.0, Vector<double, 2>{1, 0}, 1.0);
    return MatrixXcd::Constant(1, 1, {x[0], x[1]});
}

/// A formula's known part, on a memory of `steps` states followed by as many points at which slopes
/// were taken. If those are the states themselves, they are left out.
template <std::size_t Steps>
RowVectorXcd known_row(const MultistepFormula<Steps>& formula, std::complex<double> z,
                       std::size_t steps, bool apart) {
    RowVectorXcd row = RowVectorXcd::Zero(index(apart ? 2 * steps : steps));
    for (std::size_t j = 0; j < Steps; ++j) {
        row(index(j)) += formula.states[j].template as<double>();
        row(index(apart ? steps + j : j)) += z * formula.slopes[j].template as<double>();
    }
    return row;
}

template <class Row>
MatrixXcd shift_in(const Row& newest) {
    MatrixXcd matrix = MatrixXcd::Zero(newest.size(), newest.size());
    matrix.bottomLeftCorner(newest.size() - 1, newest.size() - 1).setIdentity();
    matrix.row(0) = newest;
    return matrix;
}

template <const auto& Formula, class Starter, class Jacobian>
MatrixXcd amplification(const LinearMultistep<Formula, Starter, Jacobian>& /*method*/,
                        std::complex<double> z) {
    return shift_in(known_row(Formula, z, Formula.steps, false) /
                    (1.0 - (z * Formula.next_slope.template as<double>())));
}

template <const auto& Predictor, const auto& Corrector, class Starter, class Mode>
MatrixXcd amplification(const PredictorCorrector<Predictor, Corrector, Starter, Mode>& /*method*/,
                        std::complex<double> z) {
    constexpr std::size_t steps = std::max(Predictor.steps, Corrector.steps);
    constexpr bool apart = !Mode::final_evaluation;
    RowVectorXcd x = known_row(Predictor, z, steps, apart);
    RowVectorXcd evaluated = x;
    for (int pass = 0; pass < Mode::count; ++pass) {
        evaluated = x;
        x = known_row(Corrector, z, steps, apart) +
            (z * Corrector.next_slope.template as<double>() * evaluated);
    }
    MatrixXcd matrix = shift_in(x);
    if constexpr (apart) {
        matrix.row(index(steps)) = evaluated;
    }
    return matrix;
}

/// The step map's eigenvalues that belong to `rate` and to its conjugate, if that is another.
template <class Method>
Eigenvalues multipliers(const Method& method, std::complex<double> rate, double h) {
    const MatrixXcd matrix = amplification(method, rate * h);
    if (!matrix.allFinite()) {
        return {HUGE_VAL}; // the pole of an implicit method
    }
    if (rate.imag() == 0) {
        return eigenvalues_of(matrix.real());
    }
    MatrixXd both(2 * matrix.rows(), 2 * matrix.rows());
    both << matrix.real(), -matrix.imag(), matrix.imag(), matrix.real();
    return eigenvalues_of(both);
}

} // namespace odelith::detail
