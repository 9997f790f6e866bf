#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/stiff/conserved_sums.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>

#include <cmath>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// What the past says about the end of a step. The step's equation for its change z is
/// f(x + z) = slope + shift M (z - change), where `slope` includes any mass matrix M.
template <class T, std::size_t N>
struct BdfGuess {
    Vector<T, N> change{};
    Vector<T, N> slope{};
    Vector<T, N> weights{}; ///< One over the error allowed.
    T shift{};
};

/// Solves that equation by Newton's method. It keeps the Jacobian and the factors from step to
/// step, and with them the rate of convergence, so that most steps need one iteration.
template <class Jacobian, class T, std::size_t N>
class BdfCorrector {
    using X = Vector<T, N>;

  public:
    void restart(std::size_t size) {
        change_ = end_.x = residual_ = X::zeros(size);
        linearised_for_ = 0;
    }

    [[nodiscard]] const X& change() const { return change_; }
    [[nodiscard]] const X& end() const { return end_.x; }
    /// That at the last point tried, which is within the tolerance of the end.
    X take_slope() { return std::move(slope_); }

    void forget_rate() { unmeasured_ = longest_trust; }

    /// `goal` is the error that may be left, in tolerances.
    template <class F>
    bool solve(F& f, const Point<T, N>& from, const T& h, const BdfGuess<T, N>& guess, double goal,
               const ErrorScale<T, N>& scale) {
        end_.t = from.t + h;
        // A far longer step means that whatever shaped the Jacobian has passed.
        bool renew = ++age_ > 70 || rate_ > 0.4 || !(magnitude(h) < 1000 * linearised_for_);
        while (!iterate(f, from, h, guess, goal, renew)) {
            if (std::exchange(renew, true)) {
                return give_up(from);
            }
        }
        sums_.restore(f, from, change_, slope_, h, jacobian_.by_state(), scale);
        // No step could leave an end where f is undefined, which is mostly just below 0.
        const bool crossed = count_where(change_.size(), [&](std::size_t i) {
                                 return (end_.x[i] < 0) != (from.x[i] + change_[i] < 0);
                             }) > 0;
        move_end(from);
        if (crossed) {
            slope_ = f(end_.t, end_.x);
        }
        return !crossed || all_finite(slope_) || give_up(from);
    }

  private:
    static constexpr int longest_trust = 10; ///< In a rate, in trials.

    void move_end(const Point<T, N>& from) {
        update_entries(end_.x, [&](std::size_t i) -> T { return from.x[i] + change_[i]; });
    }

    /// Leaves an end that shows which compartments are not finite.
    bool give_up(const Point<T, N>& from) {
        linearised_for_ = 0;
        end_.x = from.x + (all_finite(slope_) ? change_ : slope_);
        return false;
    }

    template <class F>
    bool iterate(F& f, const Point<T, N>& from, const T& h, const BdfGuess<T, N>& guess,
                 double goal, bool renew) {
        update_entries(change_, [&](std::size_t i) -> T { return guess.change[i]; });
        double last = 0;
        for (int iteration = 0; iteration < 4; ++iteration) {
            move_end(from);
            slope_ = f(end_.t, end_.x);
            const auto residual = residual_of(f, guess);
            if (iteration == 0 ? !prepare(f, h, guess.shift, renew)
                               : !renew && stalls(f, residual, h, guess.weights)) {
                return false;
            }
            update_entries(residual_, residual);
            // Factors for another shift leave fast modes right, and slow ones off by the ratio of
            // the shifts. The gain shares that error between them.
            const T gain = 2 * factored_for_ / (factored_for_ + guess.shift);
            const double mismatch = to_double(magnitude(T(gain - 1)));
            const double size = correct(gain, guess.weights);
            double rate = rate_ + mismatch;
            if (iteration > 0) {
                unmeasured_ = 0;
                if (size < goal / 1000) { // its ratio to the last may be that of rounding
                    return true;
                }
                rate = size / last;
                rate_ = max(0.3 * rate_, rate - mismatch);
            }
            if (size * rate <= goal * (1 - rate) &&
                (iteration > 0 || renew || trusts_rate(f, h, guess.weights))) {
                return true;
            }
            if (!is_finite(size) || (iteration > 0 && !(rate < 0.9))) {
                return renew && size < goal; // what is left may be rounding
            }
            last = size;
        }
        return false;
    }

    /// As a function of the row.
    template <class F>
    [[nodiscard]] auto residual_of([[maybe_unused]] const F& f, const BdfGuess<T, N>& guess) const {
        if constexpr (WithMass<F>) {
            return [all = X(slope_ - guess.slope -
                            (guess.shift * mass_times(f, change_ - guess.change)))](
                       std::size_t i) -> T { return all[i]; };
        } else {
            return [this, &guess, shift = guess.shift](std::size_t i) -> T {
                return (slope_[i] - guess.slope[i]) - (shift * (change_[i] - guess.change[i]));
            };
        }
    }

    /// Returns the size of the correction, in tolerances.
    double correct(const T& gain, const X& weights) {
        const X correction = lu_.solve(residual_);
        update_entries(
            change_, [&, gain](std::size_t i) -> T { return change_[i] + (gain * correction[i]); });
        return std::sqrt(squared_size(correction, weights));
    }

    template <class F>
    bool prepare(F& f, const T& h, const T& shift, bool renew) {
        if (renew) {
            if (!all_finite(slope_)) {
                return false;
            }
            jacobian_.update(f, end_, slope_, h);
            linearised_for_ = magnitude(h);
            age_ = unmeasured_ = 0;
            rate_ = 0.05;
        } else if (const double ratio = to_double(T(factored_for_ / shift));
                   ratio > 0.7 && ratio < 1 / 0.7) {
            return true;
        } else {
            rate_ *= max(ratio, 1.0); // a longer step leans more on the Jacobian
        }
        factor_shifted(f, lu_, shift, jacobian_.by_state());
        factored_for_ = shift;
        return true;
    }

    /// A Jacobian that has become far too stiff gives small corrections however wrong the guess is.
    /// So a residual that could hide a large error gets a second iteration.
    template <class F>
    bool trusts_rate(const F& f, const T& h, const X& weights) {
        return ++unmeasured_ < longest_trust &&
               count_where(
                   weights.size(),
                   [&, most = T(10 / magnitude(h))](std::size_t i) {
                       return odelith::abs(residual_[i]) * weights[i] > in_row_unit(f, i, most);
                   }) == 0;
    }

    /// Whether the last correction has left a large residual as it was. In the size of the
    /// corrections, the other compartments would hide that.
    template <class F, class Residual>
    [[nodiscard]] bool stalls(const F& f, const Residual& residual, const T& h,
                              const X& weights) const {
        return count_where(weights.size(), [&, most = T(3 / magnitude(h))](std::size_t i) {
                   const T moved = odelith::abs(T(residual(i) - residual_[i]));
                   // A constraint's residual that has not moved at all is rounding.
                   return !(is_constraint(f, i) && moved == 0) &&
                          (odelith::abs(residual_[i]) - (20 * moved)) * weights[i] >
                              in_row_unit(f, i, most);
               }) > 0;
    }

    Linearisation<Jacobian, T, N> jacobian_;
    LinearSolverFor<Jacobian, T, N> lu_;
    ConservedSums<Jacobian, T, N> sums_;
    Point<T, N> end_{};
    X change_{};
    X slope_{};
    X residual_{};
    T linearised_for_{}; ///< The length of the Jacobian's first step; 0 if it is out of date.
    T factored_for_{};   ///< The shift.
    double rate_ = 0;    ///< Of convergence, as far as the Jacobian's error sets it.
    int age_ = 0;        ///< Of the Jacobian, in trials.
    int unmeasured_ = 0; ///< Trials since the rate was measured.
};

} // namespace odelith::detail
