#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/stiff/conserved_sums.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>
#include <odelith/methods/stiff/rosenbrock_matrix.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace odelith::detail {

/// The Jacobian for the Newton iterations of a step, kept for later steps while it serves. `Tape`
/// is a `TapeFor` of the system.
template <class Jacobian, class T, std::size_t N, class Tape = NoTape>
class KeptJacobian {
    using X = Vector<T, N>;
    static constexpr bool taped = !std::same_as<Tape, NoTape>;
    /// A new one, with its factors, then costs less than the check of an old one.
    static constexpr bool is_cheap = N <= 4 || requires { requires Tape::unrolls; };

  public:
    /// Before the first step, and after the problem has changed.
    void restart() {
        age_ = Age::unfit;
        has_constants_ = false;
    }

    [[nodiscard]] decltype(auto) by_state() const {
        if constexpr (taped) {
            return from_tape_ ? tape_.jacobian.by_state() : linearisation_.by_state();
        } else {
            return linearisation_.by_state();
        }
    }

    /// Whether the matrix has the tape's pattern.
    [[nodiscard]] bool is_from_tape() const { return from_tape_; }

    /// Changes with the matrix.
    [[nodiscard]] std::size_t version() const { return version_; }

    /// `slope` is f at that point.
    template <class F>
    [[gnu::noinline]] void update(F& f, const Point<T, N>& at, const X& slope, const T& h) {
        ++version_;
        if constexpr (taped) {
            if (!has_constants_) {
                tape_.constants = tape_constants(f.model(), f.parameters());
                has_constants_ = true;
            }
            from_tape_ = read_tape(f, at);
        }
        if (!from_tape_) {
            linearisation_.update(f, at, slope, h);
        }
    }

    /// Before the stages of a fixed step. `slope` is f at its start.
    template <class F>
    void begin_fixed_step(F& f, const Point<T, N>& from, const X& slope, const T& h) {
        if (age_ == Age::unfit || !still_holds(f, from, slope, h)) {
            update(f, from, slope, h);
        }
        age_ = Age::old;
    }

    /// An adaptive step's trial. `take_stages()` returns it, and leaves f at its end in
    /// `end_slope`. If its equations stay unsolved with an old Jacobian, it gets a new one.
    template <class F, class TakeStages>
    Trial<T, N> attempt(F& f, const Point<T, N>& from, const X& slope, const X& end_slope,
                        const T& h, TakeStages take_stages) {
        // After a trial that was not accepted, a Jacobian from its end is not this point's.
        age_ = age_ == Age::ahead ? Age::old : age_;
        for (;; age_ = Age::unfit) {
            if (age_ == Age::unfit) {
                update(f, from, slope, h);
                age_ = Age::fresh;
            }
            iterations_ = 0;
            squared_rate_ = 0;
            Trial<T, N> trial = take_stages();
            if (trial.squared_error <= 1 && !move_to(f, {from.t + h, trial.x}, end_slope, h)) {
                trial.squared_error = infinite_error;
                return trial;
            }
            if (age_ != Age::old || is_finite(trial.squared_error)) {
                return trial;
            }
        }
    }

    void accept() { age_ = age_ == Age::ahead ? Age::fresh : Age::old; }

    /// Of one system of equations in a trial.
    void note_iterations(int count, double squared_rate = 0) {
        iterations_ = std::max(iterations_, count);
        squared_rate_ = std::max(squared_rate_, squared_rate);
    }

    [[nodiscard]] bool opens_trial() const { return iterations_ == 0; }

    /// The worst that was noted in this trial, or 0.
    [[nodiscard]] double squared_rate() const { return squared_rate_; }

    /// A step that stays as it is keeps its factors too.
    [[nodiscard]] double hold_step(double factor) const {
        return age_ == Age::old && factor > 0.95 && factor < 1.2 ? 1 : factor;
    }

    /// See `ConservedSums`.
    template <class F>
    void keep_sums(F& f, const Point<T, N>& from, X& change, const X& slope, const T& h,
                   const ErrorScale<T, N>& scale) {
        sums_.restore(f, from, change, slope, h, by_state(), scale);
    }

  private:
    /// Made at the step's start, at another point, at the last trial's end, or still to be made.
    enum class Age : std::uint8_t { fresh, old, ahead, unfit };

    template <class F>
    bool read_tape(F& f, const Point<T, N>& at) {
        if (!tape_.constants.fit ||
            tape_.jacobian.update(tape_.constants, {f.window().confine(at.t), at.x}) != 0) {
            return false;
        }
        ++f.work().jacobians;
        ++f.work().evaluations;
        return true;
    }

    template <class F>
    bool still_holds([[maybe_unused]] F& f, [[maybe_unused]] const Point<T, N>& at,
                     [[maybe_unused]] const X& slope, [[maybe_unused]] const T& h) const {
        if constexpr (is_cheap) {
            return false;
        } else {
            return jacobian_holds(by_state(), f, at, slope, h);
        }
    }

    /// Makes a new Jacobian at the end of a good trial, unless the old one will do. False if the
    /// trial cannot be trusted after all: if stiffness has vanished in it, the old matrix made
    /// every correction and error look small.
    template <class F>
    bool move_to(F& f, const Point<T, N>& to, const X& slope, const T& h) {
        if (age_ == Age::fresh) {
            fresh_iterations_ = std::min(iterations_, 3);
            extra_iterations_ = 0;
        }
        // A new one is worth its cost once the old one has cost as much in iterations.
        extra_iterations_ += std::max(iterations_ - fresh_iterations_, 0);
        if (extra_iterations_ < 2 && still_holds(f, to, slope, h)) {
            return true;
        }
        const X before = by_state().diagonal();
        update(f, to, slope, h);
        const bool trusted = !stiffness_vanished(f, before, by_state().diagonal(), h);
        age_ = trusted ? Age::ahead : Age::unfit;
        return trusted;
    }

    Linearisation<Jacobian, T, N> linearisation_;
    Tape tape_;
    ConservedSums<Jacobian, T, N> sums_;
    std::size_t version_ = 0;
    double squared_rate_ = 0;
    int iterations_ = 0;
    int fresh_iterations_ = 0;
    int extra_iterations_ = 0;
    Age age_ = Age::unfit;
    bool has_constants_ = false;
    bool from_tape_ = false;
};

} // namespace odelith::detail
