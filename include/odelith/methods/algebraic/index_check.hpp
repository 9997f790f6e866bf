#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/consistent_state.hpp>
#include <odelith/methods/algebraic/constraints.hpp>

#include <cstddef>
#include <optional>

namespace odelith::detail {

/// Finds a point inside a step where the Jacobian G of the constraints by the algebraic unknowns
/// passes through a singular matrix. There the solution has a pole or is no longer unique, and an
/// error estimate may show neither.
///
/// It keeps the factors of some earlier G0. Nothing is to find while G / G0 has its eigenvalues
/// near 1. The sign of a determinant would miss two districts that get there together.
template <class T, std::size_t N>
class IndexCheck {
    using X = Vector<T, N>;
    using At = Point<T, N>;
    using Scale = ErrorScale<T, N>;

  public:
    /// Takes G0 from the factors of `f`, which are for this point.
    template <class F>
    void restart(const F& f, const At& at, const Scale& scale) {
        reference_ = f.constraints();
        choose_probe(f, at, scale);
        cleared_.reset();
    }

    /// G may be the same on both sides of a pole of even order. A `coarse` step, which no tight
    /// tolerance shortens before such a pole, is examined in its middle too.
    template <class F>
    Failure operator()(F& f, const At& from, const At& to, const Scale& scale, bool coarse) {
        if (changes_little(f, from, to, scale)) {
            if (!coarse || agrees(f, between(from, to, 0.5))) {
                return {};
            }
            move_to(f, from, scale);
        }
        return follow(f, from, to, scale);
    }

    /// A stepper's estimate uses G of the step's start, and is far too low if G has shrunk since.
    /// If G has changed much, this is the squared distance of `to` from the constraints, in
    /// tolerances.
    template <class F>
    double hidden_error(F& f, const At& from, const At& to, const Scale& scale) {
        if (changes_little(f, from, to, scale)) {
            return 0;
        }
        auto& constraints = f.constraints();
        const X value = f(to.t, to.x);
        constraints.linearise(f, to, value);
        const X left = constraints.residuals(f, to.x, value, consistent_roundings);
        return squared_size(constraints.correction(f, left), scale.weights(from.x, to.x));
    }

  private:
    /// Of a constraint's terms: far above rounding, but too small to show curvature.
    static T probe_share() { return odelith::pow(epsilon<T>(), T(0.6)); }

    static At between(const At& from, const At& to, double share) {
        const T part = static_cast<T>(share);
        return {from.t + (part * (to.t - from.t)), from.x + (part * (to.x - from.x))};
    }

    template <class F>
    void choose_probe(const F& f, const At& at, const Scale& scale) {
        residuals_ = probe_share() * reference_.typical_residuals(
                                         f, X::generate(at.x.size(), [&](std::size_t j) -> T {
                                             return magnitude(at.x[j]) + scale.absolute[j];
                                         }));
        move_ = reference_.correction(f, residuals_);
    }

    template <class F>
    void move_to(F& f, const At& at, const Scale& scale) {
        reference_.linearise(f, at, f(at.t, at.x));
        choose_probe(f, at, scale);
    }

    /// The entry that is largest next to the probe's own residual, in that unit and with its sign.
    [[nodiscard]] T largest(const X& residuals) const {
        T found = 0;
        for (std::size_t i = 0; i < residuals.size(); ++i) {
            const T share = residuals_[i] != 0 ? T(residuals[i] / residuals_[i]) : T(0);
            found = magnitude(share) <= magnitude(found) || !is_finite(found) ? found : share;
        }
        return found;
    }

    /// Whether Newton's method with G0 converges well at this point.
    template <class F>
    [[gnu::noinline]] bool agrees(F& f, const At& at) const {
        const X value = f(at.t, at.x);
        X move = move_;
        for (int iteration = 0; iteration < 5; ++iteration) {
            const X left = residuals_ + (f(at.t, at.x + move) - value);
            if (const T size = magnitude(largest(left)); !(size >= T(0.02) && size < 1000)) {
                return size < 1;
            }
            move += reference_.correction(f, left);
        }
        return false;
    }

    /// If not, it leaves G0 at `from`.
    template <class F>
    bool changes_little(F& f, const At& from, const At& to, const Scale& scale) {
        if (cleared_ != to.t && !agrees(f, to)) {
            move_to(f, from, scale);
            if (!agrees(f, to)) {
                return false;
            }
        }
        cleared_ = to.t;
        return true;
    }

    /// Moves G0 along the step's chord, by pieces over which it changes little.
    template <class F>
    [[gnu::noinline]] Failure follow(F& f, const At& from, const At& to, const Scale& scale) {
        if (!agrees(f, from)) { // the constraints are too noisy to tell
            return {};
        }
        double done = 0;
        double length = 0.5;
        for (int tries = 0; done < 1 && tries < 200; ++tries) {
            const double next = min(done + length, 1.0);
            if (!agrees(f, between(from, to, next)) ||
                !agrees(f, between(from, to, (done + next) / 2))) {
                if (length > 1.0 / 4096) {
                    length /= 2;
                    continue;
                }
                if (Failure failure = examine(f, from, to, done, scale)) {
                    return failure;
                }
            }
            done = next;
            length *= 2;
            move_to(f, between(from, to, done), scale);
        }
        return {};
    }

    /// G changes much within a short piece after this `share` of the step. That is harmless at a
    /// jump of `rhs`, and mostly where G only touches 0, as that of z |z| does.
    template <class F>
    Failure examine(F& f, const At& from, const At& to, double share, const Scale& scale) const {
        const auto response = [&](double where, const X& residuals) -> X {
            const At at = between(from, to, where);
            return f(at.t, at.x) - f(at.t, at.x + reference_.correction(f, residuals));
        };
        // One power iteration leaves the direction in which G has shrunk.
        const double before = share - 0.125;
        const X grown = response(before, residuals_);
        const X direction = grown / largest(grown);
        const T left = largest(response(before, direction));
        const auto has_turned = [&](double where) {
            return largest(direction - (response(where, direction) / left)) > 1;
        };
        const std::size_t unknown = most_moved(reference_.correction(f, direction), from, scale);
        const At at = between(from, to, share);
        const bool crosses = has_turned(share + 0.125) && (share > 0.875 || has_turned(1)) &&
                             !is_noise(from.x, to.x, unknown, scale);
        if (!(magnitude(left) > 4) || !(crosses || is_pole(f, at, from.x, to.x, unknown, scale))) {
            return {};
        }
        return fail(ErrorCode::step_too_small,
                    "no step can follow the algebraic unknown {} beyond about t = {:.4g}, where "
                    "the algebraic equations no longer determine it. It has a pole there, or the "
                    "index rises above 1",
                    f.name(unknown), to_double(at.t));
    }

    /// Whether the constraints have a solution at this point that is far beyond the step's ends.
    template <class F>
    bool is_pole(F& f, const At& at, const X& from, const X& to, std::size_t unknown,
                 const Scale& scale) const {
        const X value = f(at.t, at.x);
        const X change = reference_.correction(f, value);
        const T size = magnitude(change[unknown]);
        const T ends = max(magnitude(from[unknown]), magnitude(to[unknown]));
        // For an unknown near 0 the chord's own error looks alike. It leaves a small residual, or
        // the unknown at rest.
        const bool may_be_error = ends <= 1000 * scale.absolute[unknown] &&
                                  (10000 * probe_share() * magnitude(largest(value)) <= 1 ||
                                   4 * magnitude(T(to[unknown] - from[unknown])) <= ends);
        return !may_be_error && size > 100 * ends &&
               10 * magnitude(reference_.correction(f, f(at.t, at.x + change))[unknown]) < size;
    }

    /// A compartment that has decayed to its absolute tolerance may have either sign, and so may G.
    static bool is_noise(const X& from, const X& to, std::size_t unknown, const Scale& scale) {
        return magnitude(T(to[unknown] - from[unknown])) <=
                   (10 * scale.absolute[unknown]) + (magnitude(from[unknown]) / 10) &&
               count_where(from.size(), [&](std::size_t i) {
                   return (from[i] < 0) != (to[i] < 0) &&
                          min(magnitude(from[i]), magnitude(to[i])) <= 10 * scale.absolute[i];
               }) > 0;
    }

    static std::size_t most_moved(const X& move, const At& at, const Scale& scale) {
        const X weights = scale.weights(at.x, at.x);
        std::size_t most = 0;
        for (std::size_t i = 0; i < move.size(); ++i) {
            most =
                magnitude(move[i]) * weights[i] > magnitude(move[most]) * weights[most] ? i : most;
        }
        return most;
    }

    Constraints<T, N> reference_;
    X residuals_{};
    X move_{};                 ///< By G0, it takes those residuals away.
    std::optional<T> cleared_; ///< The end of the last step that needed no search.
};

} // namespace odelith::detail
