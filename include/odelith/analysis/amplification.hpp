#pragma once

#include <odelith/analysis/columns.hpp>
#include <odelith/analysis/linear_algebra.hpp>
#include <odelith/methods/stability/properties.hpp>
#include <odelith/methods/traits.hpp>

#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <vector>

// What one step of a method does to x' = lambda x, where z is lambda times the step.
namespace odelith::detail {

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

template <class Method>
std::complex<double> step_test_equation(const Method& method, std::complex<double> z,
                                        std::complex<double> start) {
    const TestEquation model;
    const TestEquation::State<double> rate{z.real(), z.imag()};
    System<TestEquation, double> f(model, rate, window_of(Span<>{0, 1}));
    const Vector<double, 2> x =
        method.step(f, 0.0, Vector<double, 2>{start.real(), start.imag()}, 1.0);
    return {x[0], x[1]};
}

/// Stage by stage. A method with a long real interval would lose its digits in powers of z.
template <class Tab>
std::complex<double> explicit_growth(const Tab& tableau, std::complex<double> z) {
    std::array<std::complex<double>, Tab::stages> k{};
    const auto advanced = [&](const auto& weights) {
        std::complex<double> x = 1;
        for (std::size_t j = 0; j < k.size(); ++j) {
            x += weights[j].template as<double>() * k[j];
        }
        return x;
    };
    for (std::size_t i = 0; i < k.size(); ++i) {
        k[i] = z * advanced(tableau.a[i]);
    }
    return advanced(tableau.b);
}

/// R(z) of a one-step method, as a function. One without coefficients simply takes the step.
template <class Method>
auto growth_factor(const Method& method) {
    if constexpr (requires {
                      requires is_explicit(Method::tableau) && stability::HasRatio<Method>;
                  }) {
        return [](std::complex<double> z) { return explicit_growth(Method::tableau, z); };
    } else if constexpr (stability::HasRatio<Method>) {
        return stability_function(method);
    } else {
        return [method](std::complex<double> z) { return step_test_equation(method, z, 1); };
    }
}

/// The roots of a polynomial, whose coefficients are by rising power. `with_conjugates` adds those
/// of the conjugate polynomial; without it the coefficients must be real.
template <class = void>
Eigenvalues roots_of(const std::vector<std::complex<double>>& coefficients, bool with_conjugates);

/// The step map's eigenvalues that belong to `rate` and to its conjugate, if that is another.
template <class Method>
Eigenvalues multipliers(const Method& method, std::complex<double> rate, double h) {
    if constexpr (stability::HasCharacteristic<Method>) {
        const auto p = stability_polynomial(method).at(rate * h);
        return roots_of({p.begin(), p.end()}, rate.imag() != 0);
    } else {
        return roots_of({-growth_factor(method)(rate * h), 1}, rate.imag() != 0);
    }
}

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/analysis/amplification_impl.hpp>
#endif
