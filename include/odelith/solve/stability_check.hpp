#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/fractional/kernel.hpp>
#include <odelith/methods/multistep/stepper.hpp>
#include <odelith/methods/stiff/dominant_eigenvalue.hpp>
#include <odelith/solve/sample.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>

// Warns of a fixed step outside the method's stability region. A few times in a run, a cheap test
// asks whether the last step resolved the solution. Only if it did not are eigenvalues computed.
// All of this calls a copy of the system, so statistics count none of it.
namespace odelith::detail {

/// An implicit one-step method that is not A-stable, or is implicit in one part only.
template <class Method>
concept ConditionallyStable =
    requires { requires Method::may_be_unstable; } || requires { requires Method::is_split; };

/// An implicit multistep formula can have a bounded stability region too.
template <class Method>
concept MayBeUnstable = (!Implicit<Method> || std::derived_from<Method, MultistepFamily> ||
                         ConditionallyStable<Method>) &&
                        EquationOfMethod<Method>::Type::has_stability_test;

constexpr std::size_t steps_between_checks(std::size_t steps) {
    return std::clamp<std::size_t>(steps / 8, 1, 4096);
}

template <class T, std::size_t N>
T summed_magnitudes(const Vector<T, N>& x) {
    T sum = 0;
    for (const T& value : x) {
        sum += odelith::abs(value);
    }
    return sum;
}

/// Whether some compartment's step disagrees with its slope at the end. It serves lanes too.
template <class F, class T, std::size_t N>
auto looks_unresolved(F f, const Point<T, N>& from, const Point<T, N>& to) {
    const Vector<T, N> expected = T(to.t - from.t) * f(to.t, to.x);
    const Vector<T, N> defect = to.x - from.x - expected;
    T excess = 0;
    for (std::size_t i = 0; i < defect.size(); ++i) {
        const T own = odelith::abs(defect[i]) - (RealOf<T>(0.5) * odelith::abs(expected[i])) -
                      (RealOf<T>(0.001) * odelith::abs(to.x[i]));
        excess = odelith::where(own > excess, own, excess);
    }
    return excess > (4096 * epsilon<RealOf<T>>()) * summed_magnitudes(to.x);
}

/// The explicit fractional predictor-corrector is stable for real rates down to -1 over these.
template <class P, class T = typename P::Scalar>
Vector<T, dimension<P>> fractional_gains(const P& problem, const T& h) {
    const auto orders = flatten(problem.orders);
    return Vector<T, dimension<P>>::generate(orders.size(), [&](std::size_t i) -> T {
        return odelith::pow(h, orders[i]) / gamma_function(T(orders[i] + 2));
    });
}

/// A fractional step does not follow the slope, so this asks how fast f changes along it instead.
template <class F, class T, std::size_t N>
auto looks_unresolved(F f, const Point<T, N>& at, const Vector<T, N>& gains) {
    const Vector<T, N> slope = f(at.t, at.x);
    const T perturbation = odelith::sqrt(epsilon<RealOf<T>>()) * summed_magnitudes(at.x);
    const T size = summed_magnitudes(slope);
    const Vector<T, N> change =
        f(at.t, at.x + (T(perturbation / odelith::where(size > 0, size, 1)) * slope)) - slope;
    return 2 * summed_magnitudes(Vector<T, N>::generate(
                   gains.size(), [&](std::size_t i) -> T { return gains[i] * change[i]; })) >
           perturbation;
}

/// x' = z x in the complex plane, with what a multistep recurrence asks of a system.
struct LinearTest {
    Eigenvalue z;

    Vector<double, 2> operator()(double /*t*/, const Vector<double, 2>& x) const {
        return {(z.real * x[0]) - (z.imaginary * x[1]), (z.real * x[1]) + (z.imaginary * x[0])};
    }

    /// The solution of x = known + gain f(x).
    [[nodiscard]] Vector<double, 2> solve(const Vector<double, 2>& known, double gain) const {
        const Eigenvalue conjugate{1 - (gain * z.real), gain * z.imaginary};
        return LinearTest{conjugate}(0, known) / (conjugate.modulus() * conjugate.modulus());
    }
};

/// By how much each step of a recurrence multiplies its fastest solution of x' = z x.
template <class Recurrence>
double multistep_amplification(const Eigenvalue& z) {
    LinearTest f{z};
    Recurrence recurrence{};
    Point<double, 2> point{0, {1, 0}};
    constexpr int steps = 200;
    std::array<double, 2> largest{}; // in each half of the run
    for (int k = 0; k < 2 * steps && largest[1] < 1e100; ++k) {
        recurrence.remember(f, point);
        point.x = recurrence.advance(f, point, 1.0);
        const double size = std::hypot(point.x[0], point.x[1]);
        largest[k < steps ? 0 : 1] = max(largest[k < steps ? 0 : 1], size);
        if (!(size < 1e100)) {
            return std::pow(1e100, 1.0 / (k + 1));
        }
    }
    return std::pow(largest[1] / largest[0], 1.0 / steps);
}

/// A step's change of the state, beside those that the slopes at its two ends would give.
template <class T, std::size_t N>
struct StepChanges {
    Vector<T, N> end;
    Vector<T, N> actual;
    Vector<T, N> first;
    Vector<T, N> last;

    template <class F>
    StepChanges(F& f, const StepEnds<T, N>& step, const T& h)
        : end(step.to.x), actual(step.to.x - step.from.x), first(h * f(step.from.t, step.from.x)),
          last(h * f(step.to.t, step.to.x)) {}

    /// Whether the trapezoid rule agrees. Unlike one slope, it does so at a compartment's peak too.
    [[nodiscard]] bool resolved() const {
        bool agrees = true;
        for (std::size_t i = 0; i < end.size(); ++i) {
            agrees = agrees && magnitude(T(actual[i] - ((first[i] + last[i]) / 2))) <=
                                   ((magnitude(first[i]) + magnitude(last[i])) / 10) +
                                       (magnitude(end[i]) / 2000);
        }
        return agrees;
    }

    /// Whether a compartment stands still although its slope is steep. A Runge-Kutta step that is
    /// too long has such false equilibria, and they can be stable.
    [[nodiscard]] bool stalled() const {
        const T rounding = odelith::sqrt(epsilon<T>()) * largest_magnitude(end);
        bool found = false;
        for (std::size_t i = 0; i < end.size(); ++i) {
            const T expected = min(magnitude(first[i]), magnitude(last[i]));
            found = found || (first[i] * last[i] > 0 && expected > 100 * magnitude(actual[i]) &&
                              100 * expected > magnitude(end[i]) && expected > rounding);
        }
        return found;
    }
};

/// The model's fastest rate at this point, if a step of `h` is unstable for it; or else 0.
template <class P, class Method, class F, class T, std::size_t N>
double unstable_rate([[maybe_unused]] const P& problem, [[maybe_unused]] const Method& method, F& f,
                     const Point<T, N>& from, const T& h) {
    using X = Vector<T, N>;
    X gains = X::constant(from.x.size(), h);
    if constexpr (HasOrders<P>) {
        gains = fractional_gains(problem, h);
    }
    const auto scaled = [&](const X& x) {
        const X slope = f(from.t, x);
        return X::generate(from.x.size(), [&](std::size_t i) -> T { return gains[i] * slope[i]; });
    };
    DominantEigenvalue<T, N> search;
    const Eigenvalue z = search.of(scaled, from.x, 24);
    bool unstable = false;
    if constexpr (HasOrders<P>) {
        unstable = z.real < -1;
    } else {
        double growth = 0;
        if constexpr (std::derived_from<Method, MultistepFamily>) {
            using Stepper = decltype(make_stepper(method, For<P>{problem}));
            growth = multistep_amplification<typename Stepper::TestRecurrence>(z);
        } else {
            const auto step = [&](const X& x) -> X { return method.step(f, from.t, x, h); };
            growth = search.along_same_vector(step, from.x).modulus();
        }
        unstable = growth > 1.001 * std::exp(max(z.real, 0));
    }
    return unstable ? z.modulus() / to_double(largest_magnitude(gains)) : 0;
}

template <class P, class Method, class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] void check_stability(const P& problem, const Method& method, F f,
                                                  const StepEnds<T, N>& step, const T& h,
                                                  Warnings& warnings) {
    if (warnings.has(WarningCode::unstable_step)) {
        return;
    }
    bool stalled = false;
    if constexpr (!HasOrders<P>) {
        const StepChanges<T, N> changes(f, step, h);
        if (changes.resolved()) {
            return;
        }
        stalled = changes.stalled();
    }
    // Both ends, since steps that swing back and forth may be unstable on one side only.
    for (const Point<T, N>* at : {&step.from, &step.to}) {
        // Both trial steps start at the same time, to stay inside the span.
        const Point<T, N> start{step.from.t, at->x};
        if (const double rate = unstable_rate(problem, method, f, start, h); rate > 0) {
            warnings.add(
                WarningCode::unstable_step,
                "the step of {:.9g} is outside this method's stability region near t = {:.6g}, "
                "where the model's fastest rate is about {:.2g}. Errors grow from step to step, "
                "so the results may be wrong. Take a shorter step, or an adaptive method",
                to_double(magnitude(h)), to_double(start.t), rate);
            return;
        }
    }
    if (stalled) {
        warnings.add(WarningCode::unstable_step,
                     "the step of {:.9g} is too long for this method: near t = {:.6g} the run "
                     "stands still where the model does not. Take a shorter step, or an adaptive "
                     "method",
                     to_double(magnitude(h)), to_double(step.from.t));
    }
}

} // namespace odelith::detail
