#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>

#include <cmath>
#include <cstddef>
#include <utility>

// Solves the constraints of a `MassSystem` for its algebraic compartments.
namespace odelith::detail {

/// A point whose residuals are within so many rounding errors is left as it is. One that was moved
/// ends well inside that, so an event cannot be crossed again by solving for it twice.
inline constexpr int consistent_roundings = 32;

/// Newton's method to rounding, with Deuflhard's damping: a step must shrink the next correction.
/// It starts with the factors at hand, which are `fresh` if they are for this point. If it returns
/// false, `at` is as far as it came.
template <class F, class T, std::size_t N>
[[gnu::noinline]] bool solve_constraints(F& f, Point<T, N>& at, const ErrorScale<T, N>& scale,
                                         bool fresh = false) {
    using X = Vector<T, N>;
    auto& constraints = f.constraints();
    const X none = X::zeros(at.x.size());
    X value = f(at.t, at.x);
    const auto is_consistent = [&] {
        return constraints.residuals(f, at.x, value, consistent_roundings) == none;
    };
    const auto correction = [&](const X& x, const X& of_x) -> X {
        return constraints.correction(f, constraints.residuals(f, x, of_x, 4));
    };
    if (is_consistent()) {
        return true;
    }
    for (int iteration = 0; iteration < 200; ++iteration) {
        const X change = correction(at.x, value);
        const X weights = scale.weights(at.x, at.x + change);
        const double size = std::sqrt(squared_size(change, weights));
        // What is within the tolerance, and does not shrink, is the noise of rhs.
        const bool may_be_noise = size <= 1 || is_consistent();
        double rate = infinite_error;
        for (int halvings = 0; is_finite(size) && halvings < 40; ++halvings) {
            const double share = std::ldexp(1.0, -halvings);
            const X x = at.x + (static_cast<T>(share) * change);
            X of_x = f(at.t, x);
            const double next = std::sqrt(squared_size(correction(x, of_x), weights));
            if (next <= (1 - (share / 4)) * size) {
                rate = next > 0 ? next / size : 0;
                at.x = x;
                value = std::move(of_x);
                break;
            }
            if (!fresh || may_be_noise) {
                break;
            }
        }
        if (rate == 0 || (fresh && !(rate < 1))) {
            return rate == 0 || may_be_noise;
        }
        fresh = !(rate < 0.1);
        if (fresh) {
            constraints.linearise(f, at, value);
        }
    }
    return false;
}

template <class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] Failure explain_higher_index(const F& f, const Point<T, N>& at) {
    return fail(ErrorCode::unsupported,
                "the algebraic equations do not determine {} at t = {:.13g}, so the system has an "
                "index above 1 there, and only index 1 can be solved. Differentiate a constraint "
                "by time until it contains the algebraic unknowns",
                f.name(f.constraints().undetermined(f, at.x.size())), to_double(at.t));
}

template <class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] Failure explain_inconsistent(F& f, const Point<T, N>& at) {
    const Vector<T, N> left = f.constraints().residuals(f, at.x, f(at.t, at.x), 4);
    std::size_t worst = 0;
    for (std::size_t i = 0; i < left.size() && is_finite(left[worst]); ++i) {
        worst = magnitude(left[i]) <= magnitude(left[worst]) ? worst : i;
    }
    return fail(ErrorCode::not_converged,
                "no consistent start was found at t = {:.13g}: the residual of the algebraic "
                "equation of {} stays at {:.3g}. Check that it has a solution, and start the "
                "algebraic unknowns closer to it",
                to_double(at.t), f.name(worst), to_double(left[worst]));
}

/// Makes the factors for a point. A condition number of `singular` or more means a higher index.
template <class F, class T, std::size_t N>
T condition_at(F& f, const Point<T, N>& at, const T& singular) {
    auto& constraints = f.constraints();
    constraints.linearise(f, at, f(at.t, at.x));
    const T condition = f.mass().is_singular() ? constraints.condition(f, at.x.size()) : T(0);
    const bool is_doubtful = condition < singular && condition > odelith::pow(singular, 0.35);
    return is_doubtful && !constraints.responds(f, at) ? singular : condition;
}

/// Moves a point onto the constraints, however far that is, and checks the index there. It leaves
/// the factors for that point.
template <class F, class T, std::size_t N>
[[gnu::noinline]] Failure make_consistent(F& f, Point<T, N>& point, const ErrorScale<T, N>& scale) {
    using X = Vector<T, N>;
    auto& constraints = f.constraints();
    const std::size_t size = point.x.size();
    // Differences cannot tell a worse matrix from a singular one. A long chain has a right to more.
    const T singular =
        static_cast<T>(max(to_double(size) / 1000, 1) * std::pow(to_double(epsilon<T>()), -0.58));
    Failure failure;
    // A guess such as 0 may be singular, or outside the domain of rhs, though the solution is not.
    for (const int nudge : {0, 1, 1000}) {
        Point<T, N> at{point.t, X::generate(size, [&](std::size_t j) -> T {
                           const T length = max(magnitude(point.x[j]), 1) * scattered<T>(j, 11);
                           return point.x[j] + (is_constraint(f, j)
                                                    ? T(static_cast<T>(nudge) * length / 1000)
                                                    : T(0));
                       })};
        const T condition = condition_at(f, at, singular);
        const X guess = at.x;
        if (condition < singular && solve_constraints(f, at, scale, true)) {
            if (at.x != guess && !(condition_at(f, at, singular) < singular)) {
                return explain_higher_index(f, at);
            }
            point = std::move(at);
            return {};
        }
        const X left = constraints.residuals(f, at.x, f(at.t, at.x), consistent_roundings);
        if (nudge == 0 && left == X::zeros(size)) {
            return explain_higher_index(f, at);
        }
        if (condition * condition < singular || !all_finite(left)) {
            failure = explain_inconsistent(f, at);
        }
        if (!f.mass().off_diagonal().empty()) { // a nudge would change M x
            break;
        }
    }
    return failure ? failure : explain_higher_index(f, point);
}

} // namespace odelith::detail
