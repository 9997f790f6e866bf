#pragma once

#include <odelith/core/system.hpp>
#include <odelith/core/with_past.hpp>
#include <odelith/delay/history.hpp>
#include <odelith/delay/lag_fault.hpp>
#include <odelith/delay/past_solution.hpp>

#include <cstddef>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

namespace odelith::detail {

/// What is known of one call of `past` in the model. Calls are told apart by their order.
template <class T>
struct Lookup {
    static T never() { return std::numeric_limits<T>::max(); }

    T lag = std::numeric_limits<T>::quiet_NaN();
    /// From here to `to`, the answer is in the step `step` or in one of its two neighbours. The
    /// stages of a method go back and forth, and seldom leave those.
    T from = never();
    T to = -never();
    T step_start{};
    T step_end{};
    std::size_t step = 0;
    /// The jumps of the solution on either side. A step stays between them, so that its stages see
    /// a smooth past.
    T low = -never();
    T high = never();
    bool varies = false;
    bool is_short = false; ///< Next to the step.
};

/// Answers the calls of `past` in one run of the problem `P`, from polynomials of this degree. With
/// `Floored`, the model sees 0 in place of a negative compartment.
template <class P, std::size_t Degree, bool Floored>
class Lookups {
    using T = typename P::Scalar;
    using State = typename P::State;
    using X = Flat<State>;
    using Cause = LagFault::Cause;

  public:
    PastSolution<T, dimension<P>, Degree> solution;
    std::vector<Lookup<T>> calls;
    LagFault fault;
    bool looked_ahead = false; ///< Into the step that is being taken.
    bool held_at_jump = false; ///< A call has been kept from crossing a jump.
    bool any_varies = false;

    explicit Lookups(const P& problem)
        : solution({problem.span.start, flatten(problem.initial)}), history_(problem.history),
          parameters_(problem.parameters), start_(problem.span.start),
          longest_(problem.longest_lag.value_or(Lookup<T>::never())) {}

    /// How far rounding may have moved t - lag, or a sum of lags.
    [[nodiscard]] T rounding(const T& t, const T& lag = 0) const {
        return 64 * epsilon<T>() * (magnitude(t) + magnitude(start_) + magnitude(lag));
    }

    /// The `past` of one call of the model.
    auto past(const T& t, const State& x) {
        next_ = 0;
        return [this, t, &x](const auto& lag) -> State {
            const X found = answer(t, x, static_cast<T>(lag));
            return unflatten(Floored ? floored(found) : found, x);
        };
    }

    /// Runs the model once, which leaves its lags in `calls`. A lag that is new in a later survey
    /// varies.
    template <class F>
    X survey(F& f, const Point<T, dimension<P>>& at, bool is_first = false) {
        if (is_first) {
            calls.clear();
            known_ = 0;
            any_varies = false;
        }
        fault = {};
        const T allowance = std::exchange(allowance_, allowance_ / 1000);
        is_first_survey_ = is_first;
        X slope = f(at.t, at.x);
        is_first_survey_ = false;
        allowance_ = allowance;
        for (const Lookup<T>& call : calls) {
            check_lag(at.t, call.lag, allowance / 1000);
            longest_seen_ = call.lag > longest_seen_ ? call.lag : longest_seen_;
        }
        return slope;
    }

    /// A stage is inexact, so a lag that vanishes may be just below 0 there.
    void begin_step(const T& h) {
        fault = {};
        looked_ahead = held_at_jump = false;
        allowance_ = any_varies ? T(h / 1000) : T(0);
        solution.begin_step(h);
        shortest_ = Lookup<T>::never();
        for (Lookup<T>& call : calls) {
            call.is_short = 8 * call.lag < h;
            call.from = call.is_short ? Lookup<T>::never() : call.from;
            shortest_ = call.lag > 0 && call.lag < shortest_ ? call.lag : shortest_;
        }
    }

    /// Of the lags above 0, at the start of the step.
    [[nodiscard]] const T& shortest_lag() const { return shortest_; }
    /// Below 0 if the model has not looked back yet.
    [[nodiscard]] const T& longest_seen() const { return longest_seen_; }

    /// After the steps, or the jumps around a call, have changed.
    void forget_places() {
        for (Lookup<T>& call : calls) {
            call.from = Lookup<T>::never();
        }
    }

  private:
    X answer(const T& t, const State& x, const T& lag) {
        const std::size_t j = next_++;
        if (j < known_) [[likely]] {
            const Lookup<T>& call = calls[j];
            const T time = t - lag;
            if (lag == call.lag && time > call.from && time < call.to) [[likely]] {
                std::size_t k = call.step;
                if (time > call.step_end) {
                    k = uncounted(k + 1);
                } else if (time < call.step_start) {
                    k = uncounted(k - 1);
                }
                return solution.steps().at(k, time);
            }
        }
        return search(t, flatten(x), lag, j);
    }

    [[gnu::noinline]] X search(const T t, const X x, const T lag, std::size_t j) {
        if ((j >= calls.size() || lag != calls[j].lag) && !note_lag(t, lag, j)) [[unlikely]] {
            return no_answer();
        }
        Lookup<T>& call = calls[j];
        if (lag > 0 && !call.is_short) [[likely]] {
            return value(call, t);
        }
        // A short lag acts almost as none, and the stage must feel that as the method expects. The
        // correction vanishes on the solution.
        looked_ahead = looked_ahead || lag > 0;
        X found = lag > 0 ? value(call, t) + (x - solution.at(t)) : x;
        call.from = Lookup<T>::never();
        return found;
    }

    [[gnu::noinline]] bool note_lag(const T& t, const T& lag, std::size_t j) {
        if (j >= calls.size()) {
            calls.resize(known_ = j + 1);
        }
        calls[j].varies = !is_first_survey_;
        any_varies = any_varies || calls[j].varies;
        const bool good = check_lag(t, lag, allowance_);
        calls[j].lag = good ? lag : calls[j].lag;
        return good;
    }

    bool check_lag(const T& t, const T& lag, const T& allowance) {
        const bool valid = is_finite(lag) && lag >= -(allowance + rounding(t));
        const bool within = valid && lag - (allowance + rounding(t, lag)) <= longest_;
        if (!within) {
            note_fault(valid ? Cause::above_longest : Cause::bad_lag, t, lag, longest_);
        }
        return within;
    }

    void note_fault(Cause cause, const T& t, const T& lag, const T& limit) {
        if (!fault) {
            fault = {cause, to_double(t), to_double(lag), to_double(limit)};
        }
    }

    X value(Lookup<T>& call, const T& t) {
        const T wanted = t - call.lag;
        const T time = min(max(wanted, call.low), call.high);
        const T slack = rounding(t, call.lag);
        held_at_jump = held_at_jump || magnitude(T(time - wanted)) > slack;
        if (time < start_ || call.high <= start_) {
            return from_history(
                call, t, min(max(time, T(call.low + slack)), T(min(call.high, start_) - slack)));
        }
        const T& end = solution.end().t;
        if (time >= end && call.high > end) {
            looked_ahead = looked_ahead || time > end + slack;
            return solution.at(time);
        }
        const auto& steps = solution.steps();
        std::size_t k = steps.find(time, solution.count(), call.step);
        k -= k > 0 && steps.start(k) >= call.high ? 1U : 0U;
        if (time < steps.start(k) || steps.start(k) >= call.high) [[unlikely]] {
            note_fault(Cause::not_kept, t, call.lag, T(t - steps.start(k)));
            return no_answer();
        }
        call.step = k;
        call.step_start = steps.start(k);
        call.step_end = solution.end_of(k);
        call.from = max(steps.start(k - (k > 0 ? 1 : 0)), call.low);
        call.to = min(solution.end_of(k + 1), call.high);
        return steps.at(k, time);
    }

    X from_history([[maybe_unused]] const Lookup<T>& call, [[maybe_unused]] const T& t,
                   const T& time) {
        if (!history_covers(history_, time)) {
            note_fault(Cause::short_history, t, call.lag, 0);
            return no_answer();
        }
        X found = flatten(history_at<State>(history_, time, parameters_));
        if (found.size() != solution.end().x.size() || !all_finite(found)) {
            note_fault(Cause::bad_history, t, call.lag, 0);
            return no_answer();
        }
        return found;
    }

    [[nodiscard]] X no_answer() const {
        return X::constant(solution.end().x.size(), std::numeric_limits<T>::quiet_NaN());
    }

    decltype(P::history) history_;
    typename P::Parameters parameters_; ///< As the problem gives them, for the history.
    T start_;
    T longest_;
    T longest_seen_ = -1;
    T shortest_ = 0;
    T allowance_ = 0; ///< By which a lag may be below 0.
    std::size_t next_ = 0;
    std::size_t known_ = 0; ///< The size of `calls`, without a division.
    bool is_first_survey_ = false;
};

/// The `Source` of a run's past. It has no derivatives, so Jacobians come from differences.
template <class RunLookups, class P>
struct PastOfRun {
    static constexpr bool reals_only = true;

    const typename P::Model* given_model = nullptr;
    RunLookups* lookups = nullptr;

    [[nodiscard]] const typename P::Model& model() const { return *given_model; }

    [[nodiscard]] auto past(const typename P::Scalar& t, const typename P::State& x) const {
        return lookups->past(t, x);
    }
};

/// The problem without delays that a method is given.
template <class P, std::size_t Degree, bool Floored,
          class Model = WithPast<typename P::Model, PastOfRun<Lookups<P, Degree, Floored>, P>>>
using ProblemOfRun = std::conditional_t<HasOrders<P>, CaputoProblem<Model, typename P::Scalar>,
                                        Problem<Model, typename P::Scalar>>;

} // namespace odelith::detail
