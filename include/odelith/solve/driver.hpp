#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/statistics.hpp>
#include <odelith/core/system.hpp>
#include <odelith/solve/fixed_stepping.hpp>
#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/sample.hpp>

#include <cstddef>
#include <tuple>
#include <type_traits>

namespace odelith::detail {

/// The one loop behind `solve`, `steps` and `Integrator`. The problem and each option are held
/// by reference where the call outlives the driver, and by value otherwise.
template <class HeldProblem, class Method, class Stepping, class... HeldOptions>
class Driver {
  public:
    using Problem = std::remove_cvref_t<HeldProblem>;
    using T = typename Problem::Scalar;
    using State = typename Problem::State;
    using Parameters = typename Problem::Parameters;
    using F = System<typename Problem::Model, T>;
    using Stride = detail::Stride<T, dimension<Problem>>;

    template <OptionKind Kind>
    static constexpr bool has = has_option<Kind, HeldOptions...>;

    /// Checks all input, but allocates nothing and does not call `rhs`.
    constexpr Driver(const Problem& problem, const Method& method, const Stepping& stepping,
                     const std::remove_cvref_t<HeldOptions>&... options)
        : problem_(problem), options_(options...), parameters_(problem.parameters),
          stepping_(problem, method, stepping) {
        stride_.from = stride_.to = {.t = problem.span.start, .x = flatten(problem.initial)};
        failure_ = check_input();
    }

    [[nodiscard]] constexpr const Problem& problem() const { return problem_; }
    [[nodiscard]] constexpr const Span<T>& span() const { return problem_.span; }
    [[nodiscard]] constexpr const Parameters& parameters() const { return parameters_; }
    [[nodiscard]] constexpr const Window<T>& window() const { return window_; }
    [[nodiscard]] constexpr const Statistics& statistics() const { return statistics_; }
    [[nodiscard]] constexpr const Failure& failure() const { return failure_; }
    [[nodiscard]] constexpr Limits limits() const { return option_or(options_, Limits{}); }
    [[nodiscard]] constexpr std::size_t fewest_steps() const {
        return stepping_.fewest_steps(span());
    }

    [[nodiscard]] constexpr const auto& output_times() const {
        return get_option<OptionKind::at>(options_).times;
    }
    [[nodiscard]] constexpr T output_time(std::size_t i) const {
        return snap_to(span(), output_times().template get<T>(i));
    }

    /// The furthest point computed.
    [[nodiscard]] constexpr const PointOf<State>& here() const { return stride_.to; }

    [[nodiscard]] constexpr bool running() const { return !failure_ && here().t != span().end; }

    constexpr void abandon(Failure failure) { failure_ = std::move(failure); }

    /// Steps while `visit(f, stride)` returns true, at most to the end of the present leg.
    template <class Visit>
    constexpr void march(Visit visit) {
        march(span().start, visit);
    }

    /// The same, but steps that end before `unwatched_until` may go unvisited.
    template <class Visit>
    constexpr void march(const T& unwatched_until, Visit visit) {
        if (!in_leg_) {
            window_ = window_of(span());
            stepping_.begin_leg(here(), span().end);
            in_leg_ = true;
        }
        F f = system();
        if (Failure failure = stepping_.march(f, stride_, unwatched_until, visit)) {
            abandon(std::move(failure));
        }
        statistics_ = f.work();
    }

    constexpr void finish() {
        while (running()) {
            march(span().end, [](F& /*f*/, const Stride& /*stride*/) { return true; });
        }
    }

    /// Steps until the last step covers `t`. False if the run ends before that.
    constexpr bool reach(const T& t) {
        const auto short_of = [t, span = span()](const T& time) { return precedes(span, time, t); };
        while (running() && short_of(here().t)) {
            march(t, [&](F& /*f*/, const Stride& stride) { return short_of(stride.to.t); });
        }
        return !short_of(here().t);
    }

    /// The state at a time within the last step.
    constexpr PointOf<State> point_at(const T& t) {
        if (t == here().t) {
            return here();
        }
        F f = system();
        const PointOf<State> point{.t = t,
                                   .x = interpolant(f, stride_)(f, stride_.from, here(), t)};
        statistics_ = f.work();
        if (!all_finite(point.x)) {
            abandon(non_finite_between<State>(point));
        }
        return point;
    }

    constexpr auto interpolant(F& f, const Stride& stride) {
        return stepping_.interpolant(f, stride);
    }

    /// Carries on from a point within the last step, with nothing remembered of the way there.
    constexpr void restart(const PointOf<State>& point, const Parameters& parameters) {
        stride_.from = stride_.to = point;
        parameters_ = parameters;
        failure_ = {};
        in_leg_ = false;
    }

  private:
    constexpr F system() const { return F(problem_.model, parameters_, window_, statistics_); }

    constexpr Failure check_input() const {
        if (Failure failure = check_problem(problem())) {
            return failure;
        }
        if (Failure failure = stepping_.check(span(), limits())) {
            return failure;
        }
        if constexpr (has<OptionKind::at>) {
            if (Failure failure = check_sample_count(output_times().size(), limits().samples)) {
                return failure;
            }
            return check_output_times(output_times(), span());
        } else {
            return {};
        }
    }

    HeldProblem problem_;
    std::tuple<HeldOptions...> options_;
    Parameters parameters_;
    FixedStepping<Problem, Method> stepping_;
    Stride stride_{};
    Window<T> window_{};
    Statistics statistics_;
    Failure failure_;
    bool in_leg_ = false;
};

} // namespace odelith::detail
