#pragma once

#include <odelith/core/error.hpp>
#include <odelith/solve/defaults.hpp>
#include <odelith/solve/driver.hpp>
#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/request.hpp>
#include <odelith/solve/sample.hpp>

#include <type_traits>
#include <utility>
#include <vector>

namespace odelith {

/// A solve that its host advances. It keeps no trajectory, and its own copy of every argument.
///
/// Construction never throws an `Error`: bad input shows in `ok()`, and in the first attempt to
/// advance. Each `try_` function returns false where its twin would throw.
template <class P, class Method, class Stepping, class... Options>
class Integrator {
    static_assert(detail::check_request<P, Method, Stepping, Options...>());
    static_assert(!detail::has_option<detail::OptionKind::at, Options...>,
                  "odelith: an Integrator keeps no output: call advance_to(t) instead of passing "
                  "at(times)");

    using Driver = detail::Driver<P, Method, Stepping, detail::Owned<Options>...>;

  public:
    using Scalar = typename P::Scalar;
    using State = typename P::State;
    using Parameters = typename P::Parameters;

    // The method's type is hidden from deduction, where clang 19 would ignore the constraint.
    constexpr Integrator(const P& problem, const std::type_identity_t<Method>& method,
                         const Stepping& stepping, const Options&... options)
        requires detail::complete<Method, Stepping>
        : driver_(problem, method, stepping, detail::owned(options)...),
          now_{problem.span.start, problem.initial}, refused_(driver_.failure()) {
        if constexpr (Driver::solves_for_start) {
            detail::assign(now_, driver_.here());
        }
    }

    /// With the method or the tolerance that `solve` would choose.
    template <class... Choices>
        requires(!detail::complete<Choices...>)
    explicit Integrator(const P& problem, const Choices&... choices)
        : Integrator(detail::with_defaults<P>(
              [&](const auto&... all) { return Integrator(problem, all...); }, choices...)) {}

    [[nodiscard]] constexpr const Scalar& time() const { return now_.t; }
    [[nodiscard]] constexpr const State& state() const { return now_.x; }
    [[nodiscard]] constexpr const Parameters& parameters() const { return driver_.parameters(); }
    [[nodiscard]] constexpr const Statistics& statistics() const { return driver_.statistics(); }

    /// Reasons to doubt the run so far.
    [[nodiscard]] const std::vector<Warning>& warnings() const { return driver_.warnings().list(); }

    /// The run has come to its end without failing.
    [[nodiscard]] constexpr bool done() const {
        return !driver_.failure() && !driver_.running() && now_.t == driver_.here().t;
    }

    /// Neither the run nor the last call has failed.
    [[nodiscard]] constexpr bool ok() const { return !failure(); }
    [[nodiscard]] const Error& error() const { return failure().error(); }

    /// Moves to the end of the next step. False if there is none.
    constexpr bool step() {
        const bool moved = try_step();
        failure().raise_if_any();
        return moved;
    }

    [[nodiscard]] constexpr bool try_step() {
        bad_call_ = {};
        while (now_.t == driver_.here().t && driver_.move_once()) {
        }
        if (!ok()) {
            return false;
        }
        const bool moves = now_.t != driver_.here().t;
        driver_.reach(Scalar(driver_.here().t)); // so that what is due there is done
        detail::assign(now_, driver_.here());
        return moves && ok();
    }

    /// Moves to exactly `t`, unless an event ends the run before. The steps are those of `solve`,
    /// so the last may run past `t`.
    constexpr const State& advance_to(const Scalar& t) {
        if (!try_advance_to(t)) {
            failure().raise_if_any();
        }
        return state();
    }

    [[nodiscard]] constexpr bool try_advance_to(const Scalar& time) {
        [[maybe_unused]] const auto scope = driver_.use_workspace();
        const Scalar t = detail::snap_to(driver_.span(), time);
        bad_call_ = driver_.failure() ? detail::Failure() : check_target(t);
        if (ok()) {
            if (const auto point =
                    driver_.point_at(Scalar(driver_.reach(t) ? t : driver_.here().t))) {
                detail::assign(now_, *point);
            }
        }
        return ok();
    }

    /// Carries on from another state. The method starts afresh, and a failed run may resume.
    constexpr void set_state(const State& x) {
        if (!try_set_state(x)) {
            failure().raise_if_any();
        }
    }

    [[nodiscard]] constexpr bool try_set_state(const State& x) {
        static_assert(
            !detail::HasMemory<P>,
            "odelith: the state of a fractional problem cannot be set, since its whole past "
            "decides it; change its parameters instead");
        return restart(x, parameters(), driver_.restarts().check_new_state(now_.t, x), true);
    }

    /// Carries on with other parameters, in the same way.
    constexpr void set_parameters(const Parameters& p) {
        if (!try_set_parameters(p)) {
            failure().raise_if_any();
        }
    }

    [[nodiscard]] constexpr bool try_set_parameters(const Parameters& p) {
        return restart(state(), p, driver_.restarts().check_new_parameters(p), false);
    }

  private:
    [[nodiscard]] constexpr const detail::Failure& failure() const {
        return bad_call_ ? bad_call_ : driver_.failure();
    }

    [[nodiscard]] constexpr detail::Failure check_target(const Scalar& t) const {
        if (detail::precedes(driver_.span(), t, now_.t)) {
            return detail::fail(ErrorCode::invalid_time,
                                "the time {} has passed: the integrator is already at {}",
                                detail::to_double(t), detail::to_double(now_.t));
        }
        return detail::check_inside(driver_.span(), t, "the time");
    }

    constexpr bool restart(const State& x, const Parameters& p, detail::Failure objection,
                           [[maybe_unused]] bool state_is_given) {
        bad_call_ = std::move(objection);
        if (!bad_call_ && !refused_) {
            now_.x = x;
            driver_.restart(detail::to_point(now_), p);
            if constexpr (Driver::solves_for_start) {
                const auto unchanged = flatten(x);
                driver_.restarts().make_consistent(state_is_given ? nullptr : &unchanged);
                detail::assign(now_, driver_.here());
            }
        }
        return ok();
    }

    Driver driver_;
    Sample<State> now_;
    bool refused_;
    detail::Failure bad_call_; // leaves the run itself intact
};

template <class P, class Method, class Stepping, class... Options>
    requires detail::complete<Method, Stepping>
Integrator(P, Method, Stepping, Options...) -> Integrator<P, Method, Stepping, Options...>;

template <detail::AnyProblem P, detail::Option... Options>
Integrator(P, Options...) -> Integrator<P, detail::DefaultMethod<P>, Tolerance, Options...>;

template <detail::AnyProblem P, class First, detail::Option... Options>
    requires(!detail::Option<First>)
Integrator(P, First, Options...)
    -> Integrator<P, std::conditional_t<detail::NoMethod<First>, detail::DefaultMethod<P>, First>,
                  std::conditional_t<detail::NoMethod<First>, First, Tolerance>, Options...>;

} // namespace odelith
