#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/consistent_state.hpp>
#include <odelith/solve/rounding_noise.hpp>

#include <cstddef>
#include <optional>
#include <utility>

namespace odelith::detail {

/// Looks after the algebraic compartments of an adaptive run. Two errors in them do not shrink with
/// the step, and would bring it to a halt: the rounding of the constraints, and a start that is off
/// the constraints.
template <class T, std::size_t N>
class AlgebraicControl {
    using X = Vector<T, N>;

  public:
    explicit AlgebraicControl(const ErrorScale<T, N>& scale)
        : given_(scale.absolute), least_(given_), noise_(X::zeros(given_.size())) {}

    /// Finds the rounding at this point.
    template <class F>
    [[gnu::noinline]] void measure(F& f, const Point<T, N>& at) {
        trials_ = 0;
        at_pole_.reset();
        if (f.mass().is_singular()) {
            f.constraints().move_to(f, at);
            const X reach = f.constraints().reach(f, at.x);
            least_ = X::generate(reach.size(), [&](std::size_t i) -> T {
                return max(max(given_[i], noise_[i]), T(100 * epsilon<T>() * reach[i]));
            });
            measured_size_ = largest_magnitude(at.x);
            first_size_ = first_size_ > 0 ? first_size_ : measured_size_;
            for (std::size_t i = 0; i < reach.size(); ++i) {
                if (f.mass().is_algebraic(i) && has_grown(magnitude(at.x[i])) &&
                    10000 * epsilon<T>() * reach[i] > measured_size_) {
                    at_pole_ = i;
                }
            }
        }
    }

    /// An unknown that has grown until little but rounding is left of it. Its tolerance would be
    /// wide enough for a step across the pole.
    [[nodiscard]] std::optional<std::size_t> at_pole() const { return at_pole_; }

    /// After a rejected step from the time `t`.
    void reject(const T& t) {
        rejections_ = std::exchange(rejected_at_, t) == t ? rejections_ + 1 : 1;
    }

    /// Before each trial. It returns true if it has moved `at` back onto the constraints, which it
    /// may do if `may_move`, and will if the point was `cut_off` at 0.
    template <class F>
    bool prepare(F& f, Point<T, N>& at, const ErrorScale<T, N>& scale, bool may_move,
                 bool cut_off) {
        const bool stuck = rejections_ % 8 == 2 && rejected_at_ == at.t;
        if (!(++trials_ > trials_between_measurements || stuck || cut_off || has_new_size(at.x)) ||
            !f.mass().is_singular()) [[likely]] {
            return false;
        }
        measure_noise(f, at);
        measure(f, at);
        return may_move && (stuck || cut_off) && project(f, at, scale);
    }

    /// Sets their absolute tolerances. With `keeps_larger`, another control has set them first.
    template <class F>
    void apply(const F& f, ErrorScale<T, N>& scale, bool keeps_larger) const {
        for (std::size_t i = 0; i < least_.size(); ++i) {
            if (f.mass().is_algebraic(i) && !(keeps_larger && scale.absolute[i] > least_[i])) {
                scale.absolute[i] = least_[i];
            }
        }
    }

  private:
    static constexpr int trials_between_measurements = 64;

    [[nodiscard]] bool has_grown(const T& size) const { return size > 1000000 * first_size_; }

    /// Near a pole, the rounding changes by many digits in a few steps.
    [[nodiscard]] bool has_new_size(const X& x) const {
        const T size = largest_magnitude(x);
        const T larger = max(size, measured_size_);
        return has_grown(larger) && larger > 16 * min(size, measured_size_);
    }

    /// The Jacobian shows neither the rounding of time, nor that of a constant as in exp(z) - 1.
    template <class F>
    [[gnu::noinline]] void measure_noise(F& f, const Point<T, N>& at) {
        f.constraints().move_to(f, at);
        const X moved = f.constraints().correction(f, slope_noise(f, at, T(0), ++measurements_));
        const T most = odelith::pow(epsilon<T>(), T(0.6)) * max(largest_magnitude(at.x), 1);
        // One measurement can be far too low by chance.
        update_entries(noise_, [&](std::size_t i) -> T {
            const T found = 16 * magnitude(moved[i]);
            return max(found < most ? found : T(0), T(noise_[i] / 4));
        });
    }

    /// A point that moves far has gone to another solution.
    template <class F>
    [[gnu::noinline]] bool project(F& f, Point<T, N>& at, ErrorScale<T, N> scale) const {
        apply(f, scale, true);
        Point<T, N> moved = at;
        if (!solve_constraints(f, moved, scale) || moved.x == at.x ||
            squared_size(moved.x - at.x, scale.weights(at.x, at.x)) > 1e12) {
            return false;
        }
        at = std::move(moved);
        return true;
    }

    X given_;
    X least_;
    X noise_;
    T rejected_at_{};
    T first_size_{}; ///< Of the largest compartment, once that is not 0.
    T measured_size_{};
    std::optional<std::size_t> at_pole_;
    unsigned measurements_ = 0;
    int trials_ = 0;
    int rejections_ = 0; ///< In a row.
};

template <class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] Failure explain_impasse(const F& f, const Point<T, N>& at,
                                                     std::size_t unknown) {
    return fail(
        ErrorCode::step_too_small,
        "no step can follow the algebraic unknown {} beyond t = {:.13g}, where it is {:.3g}. "
        "Its equation may have no solution after that, or the index may rise above 1 there. "
        "If rhs jumps there, declare a stop",
        f.name(unknown), to_double(at.t), to_double(at.x[unknown]));
}

/// Why no step from `at` will do, if an algebraic compartment has the largest `slope`.
template <class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] Failure explain_impasse(const F& f, const Point<T, N>& at,
                                                     const Vector<T, N>& slope,
                                                     const Vector<T, N>& weights) {
    const auto speed = [&](std::size_t i) -> T { return magnitude(T(slope[i] * weights[i])); };
    std::size_t fastest = all_finite(slope) ? 0 : f.constraints().undetermined(f, slope.size());
    for (std::size_t i = 0; all_finite(slope) && i < slope.size(); ++i) {
        fastest = speed(i) > speed(fastest) ? i : fastest;
    }
    if (fastest == slope.size() || !f.mass().is_algebraic(fastest)) {
        return {};
    }
    return explain_impasse(f, at, fastest);
}

} // namespace odelith::detail
