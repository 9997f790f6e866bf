#pragma once

#include <odelith/delay/break_tracker.hpp>
#include <odelith/delay/lookups.hpp>
#include <odelith/delay/overlap.hpp>
#include <odelith/delay/problem.hpp>
#include <odelith/solve/reduction.hpp>

#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// For the checks of a request, in which the degree has no part.
template <DelayedProblem P>
struct ReductionOf<P> {
    using Type = ProblemOfRun<P, 1, false>;
};

/// The method of steps. It cuts each of the driver's segments at the breaking points, solves each
/// part as a problem without delays, and keeps the steps as the past of later ones.
template <class P, class Method, class Stepping, class... Options>
class DelayStepping {
    using T = typename P::Scalar;
    static constexpr std::size_t size = dimension<P>;
    static constexpr bool fixed = std::same_as<Stepping, Step>;
    static constexpr bool keeps_floor = has_option<OptionKind::non_negative, Options...>;
    static constexpr std::size_t degree = degree_of_past<Method, fixed>();
    using RunLookups = Lookups<P, degree, keeps_floor>;
    using Undelayed = ProblemOfRun<P, degree, keeps_floor>;
    using Model = typename Undelayed::Model;
    using Inner = SteppingOf<Undelayed, Method, Stepping, Options...>;
    using Ends = StepEnds<T, size>;

  public:
    DelayStepping(const P& problem, const Method& method, const Stepping& stepping,
                  const std::tuple<Options...>& options)
        : lookups_(problem),
          reduced_(reduced_problem<Undelayed>(problem, {{}, {&problem.model, &lookups_}})),
          inner_(reduced_, method, stepping, options), buffers_(problem.initial),
          tracker_(no_points(problem)), longest_lag_(problem.longest_lag) {
        if constexpr (!fixed) {
            precision_ = min(max(stepping.relative / 100, precision_), 1e-8);
        }
        add_jumps_of_history(options);
    }

    static Failure check(const P& problem, const Stepping& stepping,
                         const std::tuple<Options...>& options) {
        const Failure failure = Requirements<Method>::check(lag_free(problem));
        return failure ? failure
                       : Inner::check(reduced_problem<Undelayed>(problem, {}), stepping, options);
    }

    [[nodiscard]] std::size_t fewest_steps(const Span<T>& span) const {
        return inner_.fewest_steps(span);
    }

    template <class F>
    Failure begin_segment(F& f, const Point<T, size>& start, const T& end) {
        const bool jumps = start.t == reduced_.span.start || differs_from_past(start);
        lookups_.solution.restart(start);
        tracker_.points.drop(start.t, std::numeric_limits<T>::max());
        tracker_.points.add({start.t, jumps ? 0 : tracker_.points.order()},
                            lookups_.longest_seen());
        end_ = part_end_ = end;
        aim_.reset();
        tries_ = 0;
        is_open_ = false;
        const Model model = model_of(f);
        auto g = reduced_system(model, f, f.window(), buffers_);
        lookups_.solution.set_slope(lookups_.survey(g, start, true));
        f.work() = g.work();
        if (!lookups_.fault) {
            tracker_.restart(lookups_, start.t);
        }
        return first_of(lookups_.fault.failure());
    }

    template <class F, class Context, class Until, class Visit>
    Failure advance(F& f, const Context& context, Ends& step, const Until& /*unvisited_until*/,
                    Visit visit) {
        const Model model = model_of(f);
        const RunContext<Undelayed, std::tuple<Options...>> inner_context{reduced_, context.options,
                                                                          context.warnings};
        bool goes_on = true;
        Failure failure;
        while (goes_on && !failure && step.to.t != end_) {
            const bool opens = !std::exchange(is_open_, true);
            if (opens) {
                plan_part(f.window(), step.to);
            }
            auto g = reduced_system(model, f, window_, buffers_);
            if (opens) {
                failure = inner_.begin_segment(g, step.to, part_end_);
            }
            const auto after_step = [&](decltype(g)& own, Ends& taken) {
                if (keep_step(own, taken)) {
                    f.work() = own.work();
                    goes_on = visit(f, taken);
                    own.work() = f.work();
                }
                return goes_on && is_open_ && !failure_;
            };
            if (!failure) {
                failure = inner_.advance(g, inner_context, step, EveryStep{}, after_step);
            }
            f.work() = g.work();
            failure = first_of(failure_ ? std::exchange(failure_, {}) : std::move(failure));
            goes_on = goes_on && !is_open_; // or else it has come to a jump of rhs
        }
        return failure;
    }

    std::optional<T> take_jump() { return inner_.take_jump(); }

    template <class F>
    auto interpolant([[maybe_unused]] F& f, [[maybe_unused]] const Ends& step) {
        if constexpr (fixed && HasOrders<P>) {
            return inner_.interpolant(f, step);
        } else {
            auto polynomial = lookups_.solution.steps().polynomial(lookups_.solution.count() - 1);
            if constexpr (keeps_floor && !fixed) {
                return FlooredPiece<decltype(polynomial)>{std::move(polynomial)};
            } else {
                return polynomial;
            }
        }
    }

  private:
    /// The default may take a pair of order 8. With memory each point starts a layer, which is dear
    /// to resolve, and step control copes with the milder ones.
    static BreakingPoints<T> no_points([[maybe_unused]] const P& problem) {
        const std::size_t usual = fixed ? 2000 : 32;
        if constexpr (HasOrders<P>) {
            double lowest = 1;
            for (const T& order : flatten(problem.orders)) {
                lowest = min(lowest, to_double(order));
            }
            return {lowest, fixed ? 2.0 : 3.0, usual};
        } else {
            return {1, has_safeguards<Method> ? 8.0 : order_or_two<Method>(), usual};
        }
    }

    /// Stops before the start say where the history jumps.
    void add_jumps_of_history(const std::tuple<Options...>& options) {
        std::vector<T> times;
        for_each_option<OptionKind::stops>(options, [&](std::size_t /*index*/, const auto& option) {
            for (std::size_t i = 0; i < option.times.size(); ++i) {
                const T t = option.times.template get<T>(i);
                times.insert(std::upper_bound(times.begin(), times.end(), t),
                             t < reduced_.span.start ? 1 : 0, t);
            }
        });
        for (const T& t : times) {
            tracker_.points.add({t, 0}, 0);
        }
    }

    template <class F>
    Model model_of(const F& f) {
        return {{}, {&f.model(), &lookups_}};
    }

    /// An `rhs` that has changed a size is the cause of whatever else went wrong.
    [[nodiscard]] Failure first_of(Failure failure) const {
        if constexpr (NeedsBuffers<Model, T>) {
            return buffers_.failure ? buffers_.failure : failure;
        } else {
            return failure;
        }
    }

    [[nodiscard]] bool differs_from_past(const Point<T, size>& point) const {
        const auto past = lookups_.solution.at(point.t);
        return count_where(past.size(), [&](std::size_t i) {
                   return magnitude(T(past[i] - point.x[i])) >
                          64 * epsilon<T>() * magnitude(point.x[i]);
               }) > 0;
    }

    void plan_part(const Window<T>& whole, const Point<T, size>& start) {
        lookups_.solution.restart(start);
        lookups_.forget_places();
        limit_ = tracker_.pass_constant_lags(lookups_, start.t, end_);
        part_end_ = aim_ && *aim_ > start.t ? min(*aim_, limit_) : limit_;
        aim_.reset();
        window_ = {max(whole.earliest, start.t), min(whole.latest, part_end_), whole.slack};
        window_.earliest = min(window_.earliest, window_.latest);
    }

    /// Adds a step to the past, or takes it back and returns false.
    template <class G>
    [[gnu::noinline]] bool keep_step(G& g, Ends& step) {
        if constexpr (!fixed) {
            lookups_.solution.guess(
                step_polynomial<Method, false>(inner_.interpolant(g, step), g, step.from, step.to));
        }
        is_open_ = step.to.t != part_end_;
        if ((fixed && lookups_.looked_ahead && lookups_.any_varies) ||
            (lookups_.any_varies && !follow_varying_lags(g, step))) [[unlikely]] {
            step.to = step.from;
            --g.work().steps;
            ++g.work().rejected;
            is_open_ = false;
            return false;
        }
        lookups_.solution.keep_guess(step.to);
        if (lookups_.solution.steps().is_full()) [[unlikely]] {
            make_room(step.from.t);
        }
        return true;
    }

    /// False if the step must be taken again, as a delayed time crosses a breaking point inside it.
    template <class G>
    bool follow_varying_lags(G& g, const Ends& step) {
        const auto survey = [&](const T& t) {
            lookups_.survey(g, {t, t == step.to.t ? step.to.x : lookups_.solution.at(t)});
        };
        const bool held = lookups_.held_at_jump;
        survey(step.to.t);
        failure_ = lookups_.fault.failure();
        if (failure_) {
            return false;
        }
        const T h = step.to.t - step.from.t;
        // A step that was aimed at a crossing may have ended just short of it.
        const T reach = is_open_ ? step.to.t : min(T(step.to.t + (h / 16)), limit_);
        const auto crossing =
            held || reach != step.to.t || tracker_.any_has_crossed(lookups_, step.to.t)
                ? tracker_.first_crossing(lookups_, survey, step.from.t, reach)
                : std::nullopt;
        const T slack = crossing ? slack_of(*crossing, h) : T(0);
        if (!crossing || magnitude(T(crossing->t - step.to.t)) <= slack) {
            if (held || crossing || reach != step.to.t) {
                survey(step.to.t);
            }
            tracker_.settle(lookups_, step.to.t);
            if (crossing) {
                tracker_.pass(lookups_, *crossing, step.to.t);
                is_open_ = false;
            }
            tries_ = crossing || part_end_ == limit_ ? 0 : tries_;
            return true;
        }
        if (crossing->t - step.from.t <= slack) {
            survey(step.from.t);
            tracker_.pass(lookups_, *crossing, step.from.t);
        } else {
            aim_ = crossing->t;
        }
        if (++tries_ > 32 + (2 * lookups_.calls.size())) {
            failure_ = fail(ErrorCode::step_too_small,
                            "near t = {:.9g} a delayed time stays at {:.9g}, where the solution "
                            "jumps, and is pushed back from both sides. The equation has no "
                            "solution beyond that",
                            to_double(crossing->t), to_double(crossing->point.time));
        }
        return false;
    }

    /// The milder the point, the less exactly a step must end there.
    [[nodiscard]] T slack_of(const BreakCrossing<T>& crossing, const T& h) const {
        const double loosened =
            precision_ * std::pow(10.0, std::clamp(static_cast<double>(tries_) - 4, 0.0, 4.0));
        return max(T(h * static_cast<T>(
                             min(std::pow(loosened, 1 / max(crossing.point.power, 1.0)), 1e-2))),
                   T(16 * lookups_.rounding(crossing.t)));
    }

    /// An action may lengthen a lag, so a run that has one keeps all the past unless it is told
    /// otherwise.
    [[gnu::noinline]] void make_room(const T& t) {
        constexpr bool acts = (Acts<std::remove_cvref_t<Options>> || ...);
        const T seen = lookups_.longest_seen();
        const T needed = longest_lag_       ? *longest_lag_
                         : acts || seen < 0 ? std::numeric_limits<T>::max()
                                            : T(4 * seen);
        lookups_.solution.make_room(t - needed - lookups_.rounding(t, min(needed, seen)));
        lookups_.forget_places();
        const T oldest = lookups_.solution.steps().start(0);
        tracker_.points.drop(reduced_.span.start,
                             max(reduced_.span.start, T(oldest - lookups_.rounding(oldest))));
    }

    RunLookups lookups_;
    Undelayed reduced_; ///< Its model is valid only during construction.
    Inner inner_;
    [[no_unique_address]] RhsBuffers<Model, T> buffers_;
    BreakTracker<T, RunLookups> tracker_;
    std::optional<T> longest_lag_;
    std::optional<T> aim_; ///< Where the next part must end, for a lag that varies.
    Window<T> window_{};
    T end_{};      ///< Of the segment.
    T limit_{};    ///< The same, or an earlier breaking point that constant lags make.
    T part_end_{}; ///< The same, or an earlier aim.
    Failure failure_;
    double precision_ = 4096 * to_double(epsilon<T>()); ///< Of a crossing's time, in steps.
    std::size_t tries_ = 0;                             ///< Steps taken back for one crossing.
    bool is_open_ = false;
};

template <EquationWithDelays Equation>
struct DriverParts<Equation> : DriverParts<OrdinaryEquation> {
    template <class P, class Method, class Stepping, class... Options>
    using Steps = DelayStepping<P, Method, Stepping, Options...>;
};

} // namespace odelith::detail
