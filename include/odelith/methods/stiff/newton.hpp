#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace odelith::detail {

/// Follows the simplified Newton iteration of an adaptive step.
class NewtonConvergence {
  public:
    enum class Verdict : std::uint8_t { go_on, converged, failed };

    template <class T, std::size_t N>
    NewtonConvergence(const Vector<T, N>& x, const ErrorScale<T, N>& scale) {
        // The steps are far more accurate than the tolerance, and the iteration must not undo that.
        const double tolerances = std::sqrt(squared_size(x, scale.weights(x, x))) + 1000;
        goal_ = max(8 * to_double(epsilon<T>()) * tolerances, 1 / std::sqrt(tolerances));
    }

    template <class Corrections, class Weights>
    Verdict test(const Corrections& corrections, const Weights& weights) {
        double squares = 0;
        for (const auto& correction : corrections) {
            squares += squared_size(correction, weights);
        }
        const double size = std::sqrt(squares);
        const double rate = iterations_++ == 0 ? 0.5 : size / last_;
        last_ = size;
        if (size <= goal_ || (rate < 1 && size * rate <= goal_ * (1 - rate))) {
            return Verdict::converged;
        }
        if (!(rate < 1) || !is_finite(size)) {
            return size <= 0.03 ? Verdict::converged
                                : Verdict::failed; // what is left may be rounding
        }
        return iterations_ < 8 ? Verdict::go_on : Verdict::failed;
    }

  private:
    double goal_ = 0;
    double last_ = 0;
    int iterations_ = 0;
};

/// How far the equations of a fixed step are solved.
struct ToRounding {};

/// How far those of an adaptive step from `x` are.
template <class T, std::size_t N>
struct ToTolerance {
    ToTolerance(const Vector<T, N>& start, const ErrorScale<T, N>& error_scale)
        : x(start), scale(error_scale) {}

    const Vector<T, N>& x;
    const ErrorScale<T, N>& scale;
};

/// Follows an iteration that has no tolerance, as in a fixed step, and so must go on until only
/// rounding is left.
template <class T>
class RoundingConvergence {
  public:
    /// `sizes` are those of the terms that each compartment is computed from, in a step of `h`.
    template <class Matrix, std::size_t N>
    bool settled(const Vector<T, N>& correction, const Vector<T, N>& sizes, const Matrix& jacobian,
                 const T& h) {
        T worst = 0;
        for (std::size_t i = 0; i < sizes.size(); ++i) {
            worst =
                max(worst, magnitude(correction[i]) / (sizes[i] + std::numeric_limits<T>::min()));
        }
        rate_ = worst / last_;
        last_ = worst;
        if (worst <= 16 * epsilon<T>() || !(rate_ > T(0.9))) {
            return worst <= 16 * epsilon<T>();
        }
        // A small compartment may never get below the rounding of the large ones that feed it.
        auto fed = Vector<T, N>::zeros(sizes.size());
        jacobian.for_each_entry([&](std::size_t i, std::size_t j, const T& entry) {
            fed[i] += magnitude(entry) * sizes[j];
        });
        const Vector<T, N> diagonal = jacobian.diagonal();
        bool noise = true;
        for (std::size_t i = 0; i < sizes.size() && noise; ++i) {
            const T damping = magnitude(T(1 / h)) + magnitude(diagonal[i]);
            noise =
                magnitude(correction[i]) <= 4096 * epsilon<T>() * (sizes[i] + (fed[i] / damping));
        }
        return noise;
    }

    /// By how much the last correction was smaller than the one before.
    [[nodiscard]] const T& rate() const { return rate_; }

    /// That of the last correction, relative to the terms.
    [[nodiscard]] const T& size() const { return last_; }

  private:
    T last_ = std::numeric_limits<T>::max();
    T rate_ = 0;
};

/// Iterates to rounding, first with the Jacobian that is at hand. `start()` goes back to the first
/// guess. `improve(renew, convergence)` makes one correction, if `renew` with a Jacobian at the
/// present iterate, and returns whether that has settled.
template <class T, class Start, class Improve>
bool iterate_to_rounding(Start start, Improve improve) {
    for (int fresh = 0; fresh <= 2; fresh += 2) { // the iterations that get a new Jacobian anyway
        start();
        RoundingConvergence<T> convergence;
        T moved = 1; // since the Jacobian was made
        bool slow = false;
        for (int iteration = 0; iteration < 50 + (6 * std::numeric_limits<T>::digits10);
             ++iteration) {
            const bool renew = slow || iteration < fresh;
            if (improve(renew, convergence)) {
                return true;
            }
            const bool stalls = convergence.rate() > T(0.5);
            const bool above_noise = convergence.size() > 1000 * epsilon<T>();
            // A poor Jacobian may have thrown the iterate towards another solution.
            if (!is_finite(convergence.size()) ||
                (fresh == 0 && stalls && convergence.size() > T(0.001))) {
                break;
            }
            moved = (renew ? T(0) : moved) + convergence.size();
            slow = above_noise && (stalls || (convergence.rate() > T(0.05) && moved > T(0.001)));
        }
    }
    return false;
}

template <class T, std::size_t N>
Vector<T, N> summed_sizes(const Vector<T, N>& a, const Vector<T, N>& b) {
    return Vector<T, N>::generate(
        a.size(), [&](std::size_t i) -> T { return magnitude(a[i]) + magnitude(b[i]); });
}

/// What an implicit fixed step returns when its equations have no solution that it can find.
template <class T, std::size_t N>
Vector<T, N> unsolved(std::size_t size) {
    return Vector<T, N>::constant(size, std::numeric_limits<T>::quiet_NaN());
}

/// Solves x = known + gains f(t, x), entry by entry, by Newton's method from the state in `at`,
/// with a new Jacobian whenever the old one converges slowly. With a mass matrix the gains are
/// alike, and the equation is M (x - known) = gain f(t, x).
template <class Jacobian, class F, class T, std::size_t N>
[[gnu::noinline]] Vector<T, N> solve_implicit(F& f, Point<T, N> at, const Vector<T, N>& known,
                                              const Vector<T, N>& gains) {
    Linearisation<Jacobian, T, N> jacobian;
    LinearSolverFor<Jacobian, T, N> lu;
    RoundingConvergence<T> convergence;
    const T gain = largest_magnitude(gains);
    const auto shift =
        Vector<T, N>::generate(known.size(), [&](std::size_t i) -> T { return 1 / gains[i]; });
    for (int iteration = 0; iteration < 50 + std::numeric_limits<T>::digits10 && all_finite(at.x);
         ++iteration) {
        const Vector<T, N> slope = f(at.t, at.x);
        if (iteration < 2 || convergence.rate() > T(0.01)) {
            jacobian.update(f, at, slope, gain);
            if constexpr (WithMass<F>) {
                factor_shifted(f, lu, shift[0], jacobian.by_state());
            } else {
                lu.factor(shift, jacobian.by_state());
            }
        }
        const Vector<T, N> gap = mass_times(f, known - at.x);
        const Vector<T, N> correction = lu.solve(Vector<T, N>::generate(
            known.size(), [&](std::size_t i) -> T { return slope[i] + (shift[i] * gap[i]); }));
        at.x += correction;
        Vector<T, N> sizes = summed_sizes(at.x, known);
        if constexpr (WithMass<F>) {
            sizes += rounding_reach(f, lu, jacobian.by_state(), sizes);
        }
        if (convergence.settled(correction, sizes, jacobian.by_state(), gain)) {
            return at.x;
        }
    }
    return unsolved<T, N>(known.size());
}

} // namespace odelith::detail
