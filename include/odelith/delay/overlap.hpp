#pragma once

#include <odelith/delay/lookups.hpp>
#include <odelith/delay/step_polynomial.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/stiff/newton.hpp>

#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>

// A step that is longer than a lag overlaps its own past. It is repeated, each time with the
// polynomial of the last try as that past, until the two agree (Bellen and Zennaro, Numerical
// Methods for Delay Differential Equations, 2003).
namespace odelith::detail {

template <class Method, class Stepper>
class OverlappingAdaptive : public Stepper {
  public:
    explicit OverlappingAdaptive(Stepper stepper) : Stepper(std::move(stepper)) {}

    template <class F, class Point>
    void restart(F& f, const Point& at) {
        auto& lookups = *f.model().source.lookups;
        lookups.fault = {};
        Stepper::restart(f, at);
        fault_ = lookups.fault;
    }

    template <class F, class T, std::size_t N>
    Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h, const ErrorScale<T, N>& scale) {
        auto& lookups = *f.model().source.lookups;
        lookups.solution.drop_guess();
        lookups.solution.set_slope(this->slope());
        lookups.begin_step(h);
        reach_ = to_double(min(T(lookups.shortest_lag() / h), T(1e6)));
        passes_ = 1;
        Trial<T, N> trial = pass(f, from, h, scale);
        if (lookups.looked_ahead) [[unlikely]] {
            repeat(f, from, h, scale, trial);
        }
        fault_ = lookups.fault;
        if (fault_) [[unlikely]] {
            return {.x = unsolved<T, N>(from.x.size())};
        }
        return trial;
    }

    /// An overlapping step costs about four others, so it must be that much longer than the lag.
    [[nodiscard]] double hold_step(double factor) const {
        if constexpr (HoldsSteps<Stepper>) {
            factor = Stepper::hold_step(factor);
        }
        factor = passes_ > 5 ? min(factor, 1.0) : factor;
        return factor > reach_ && factor < 4 * reach_ ? reach_ : factor;
    }

    [[nodiscard]] Failure failure() const {
        return fault_ ? fault_.failure() : failure_in(static_cast<const Stepper&>(*this));
    }

  private:
    /// One copy of the stages serves both callers.
    template <class F, class T, std::size_t N>
    [[gnu::noinline]] Trial<T, N> pass(F& f, const Point<T, N>& from, const T& h,
                                       const ErrorScale<T, N>& scale) {
        return Stepper::attempt(f, from, h, scale);
    }

    /// Makes the last trial the guess, and returns how far that moved it, in tolerances.
    template <class F, class T, std::size_t N>
    double improve_guess(F& f, const Point<T, N>& from, const Point<T, N>& to,
                         const ErrorScale<T, N>& scale) {
        auto& solution = f.model().source.lookups->solution;
        Stepper accepted = *this;
        accepted.accept(f, to);
        const auto polynomial =
            step_polynomial<Method, false>(accepted.interpolant(f, from), f, from, to);
        const double moved =
            std::sqrt(squared_size(solution.distance_to(polynomial), scale.weights(from.x, to.x)));
        solution.guess(polynomial);
        return moved;
    }

    template <class F, class T, std::size_t N>
    [[gnu::noinline]] void repeat(F& f, const Point<T, N>& from, const T& h,
                                  const ErrorScale<T, N>& scale, Trial<T, N>& trial) {
        constexpr double unsettled = 100; // a squared error that about halves the step
        double before = 0;
        for (; all_finite(trial.x) && trial.squared_error < infinite_error; ++passes_) {
            const double moved = improve_guess(f, from, {from.t + h, trial.x}, scale);
            const double rate = passes_ == 1 ? 0.5 : moved / before;
            // What another pass would change is of no account beside the error that is there.
            const double goal = 0.02 * max(1.0, std::sqrt(trial.squared_error));
            if (moved <= goal || (rate < 0.5 && moved * rate <= goal)) {
                return;
            }
            if (passes_ == 10 || (passes_ > 2 && !(rate < 0.8))) {
                trial.squared_error = max(trial.squared_error, moved > 1 ? unsettled : 0);
                return;
            }
            before = moved;
            trial = pass(f, from, h, scale);
        }
    }

    LagFault fault_;
    double reach_ = 1; ///< The shortest lag, in lengths of the last trial.
    int passes_ = 0;
};

/// It leaves the polynomial of each step as the guess.
template <class Method, class Stepper>
class OverlappingFixed : public Stepper {
  public:
    static constexpr bool steps_in_place = true;

    explicit OverlappingFixed(Stepper stepper) : Stepper(std::move(stepper)) {}

    template <class F, class T, std::size_t N>
    Vector<T, N> step(F& f, const Point<T, N>& from, const T& h) {
        return take(f, from, h, false);
    }

    template <class F, class T, std::size_t N>
    Vector<T, N> odd_step(F& f, const Point<T, N>& from, const T& h) {
        return take(f, from, h, true);
    }

    [[nodiscard]] Failure failure() const {
        if (fault_) {
            return fault_.failure();
        }
        if (unsettled_) {
            return fail(ErrorCode::not_converged,
                        "the step from t = {:.13g} is longer than a lag, and the iteration for the "
                        "past within it does not converge. Take a shorter step, or an adaptive "
                        "method",
                        *unsettled_);
        }
        return failure_in(static_cast<const Stepper&>(*this));
    }

  private:
    /// `looked_ahead` stays set only if the step overlaps against expectation, and must be taken
    /// again.
    template <class F, class T, std::size_t N>
    [[gnu::noinline]] Vector<T, N> take(F& f, const Point<T, N>& from, const T& h, bool odd) {
        auto& lookups = *f.model().source.lookups;
        lookups.solution.drop_guess();
        lookups.begin_step(h);
        unsettled_.reset();
        const bool may_overlap =
            lookups.any_varies || h - (lookups.rounding(from.t, h) / 2) > lookups.shortest_lag();
        Vector<T, N> x = may_overlap ? repeat(f, from, h, odd) : pass(f, from, h, odd, nullptr);
        fault_ = lookups.fault;
        return fault_ || unsettled_ ? unsolved<T, N>(x.size()) : x;
    }

    template <class F, class T, std::size_t N>
    [[gnu::noinline]] Vector<T, N> pass(F& f, const Point<T, N>& from, const T& h, bool odd,
                                        std::type_identity_t<Vector<T, N>>* moved) {
        auto& solution = f.model().source.lookups->solution;
        const Point<T, N> to{from.t + h,
                             odd ? Stepper::odd_step(f, from, h) : Stepper::step(f, from, h)};
        const auto polynomial =
            step_polynomial<Method, true>(this->interpolant(f, from), f, from, to);
        if (moved != nullptr) {
            *moved = solution.distance_to(polynomial);
        }
        solution.guess(polynomial);
        return to.x;
    }

    /// With no tolerance, it goes on until only rounding, or the noise of the method, is left.
    template <class F, class T, std::size_t N>
    Vector<T, N> repeat(F& f, const Point<T, N>& from, const T& h, bool odd) {
        auto& lookups = *f.model().source.lookups;
        const Stepper before = *this;
        Vector<T, N> moved = from.x;
        T least = std::numeric_limits<T>::max();
        for (int stalls = 0, passes = 0;; ++passes) {
            Vector<T, N> x = pass(f, from, h, odd, &moved);
            if (!std::exchange(lookups.looked_ahead, false) || !all_finite(x)) {
                return x;
            }
            const Vector<T, N> sizes = summed_sizes(from.x, x);
            const T floor =
                (epsilon<T>() * largest_magnitude(sizes)) + std::numeric_limits<T>::min();
            const T size = largest_magnitude(Vector<T, N>::generate(
                x.size(), [&](std::size_t i) -> T { return moved[i] / (sizes[i] + floor); }));
            stalls = size < T(0.9) * least ? 0 : stalls + 1;
            least = min(least, size);
            if (size <= 16 * epsilon<T>() ||
                (stalls > 1 && largest_magnitude(moved) <=
                                   odelith::sqrt(epsilon<T>()) * largest_magnitude(sizes))) {
                return x;
            }
            if (stalls > 8 || passes > 10 * std::numeric_limits<T>::digits10) {
                unsettled_ = to_double(from.t);
                return x;
            }
            restore(before);
        }
    }

    void restore([[maybe_unused]] const Stepper& before) {
        // A one-step method keeps nothing that it needs, and a user's may not be assignable.
        if constexpr (!WithoutHistory<Method> || std::is_copy_assignable_v<Stepper>) {
            static_cast<Stepper&>(*this) = before;
        }
    }

    LagFault fault_;
    std::optional<double> unsettled_;
};

template <class M, class RunLookups, class P>
struct StepperFor<WithPast<M, PastOfRun<RunLookups, P>>> {
    template <class Method, class Stepper>
    using Fixed = OverlappingFixed<Method, Stepper>;
    template <class Method, class Stepper>
    using ToTolerance = OverlappingAdaptive<Method, Stepper>;
};

} // namespace odelith::detail
