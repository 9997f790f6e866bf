#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/statistics.hpp>
#include <odelith/core/system.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/core/workspace.hpp>
#include <odelith/methods/sparse/structure.hpp>
#include <odelith/solve/consistency.hpp>
#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/non_negative.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/restarts.hpp>
#include <odelith/solve/run_checks.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/solve/schedule.hpp>
#include <odelith/solve/step_checks.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace odelith::detail {

/// The one loop behind `solve`, `steps` and `Integrator`. The problem and each option are held
/// by reference where the call outlives the driver, and by value otherwise.
///
/// A run is a row of segments, which end at stops and at events that act. What is due at a
/// segment's end waits until someone goes there, so that the last step can still be interpolated or
/// undone.
template <class HeldProblem, class Method, class Stepping, class... HeldOptions>
class Driver {
  public:
    using Problem = std::remove_cvref_t<HeldProblem>;
    using T = typename Problem::Scalar;
    using State = typename Problem::State;
    using Parameters = typename Problem::Parameters;
    using StepEnds = detail::StepEnds<T, dimension<Problem>>;

    template <OptionKind Kind>
    static constexpr bool has = has_option<Kind, HeldOptions...>;

    static constexpr bool fixed = std::same_as<Stepping, Step>;
    static constexpr bool non_negative = has<OptionKind::non_negative>;

    /// A fixed step finds an event at 0 from the way that it passes below 0, which must stay
    /// smooth.
    using F =
        SystemFor<typename Problem::Model, T, non_negative && !(fixed && has<OptionKind::event>)>;

    static constexpr bool has_mass = HasMassMatrix<typename Problem::Model>;

    /// Whether equations decide the state at the start of each segment.
    static constexpr bool solves_for_start =
        has_mass || DriverParts<EquationOf<Problem>>::derives_state;

    /// Whether the user's code may change the state or the parameters.
    static constexpr bool acts = has<OptionKind::action> || has<OptionKind::event>;

    /// Whether the state may jump at the end of a segment, as an algebraic unknown does at a stop.
    static constexpr bool intervenes = acts || solves_for_start;

    /// Checks all input, but takes no step.
    constexpr Driver(const Problem& problem, const Method& method, const Stepping& stepping,
                     const std::remove_cvref_t<HeldOptions>&... options)
        : problem_(problem), options_(options...), parameters_(problem.parameters),
          workspace_(scalar_count(problem.initial) * sizeof(T),
                     on_heap<T, dimension<Problem>> ? reserved_vectors : 0),
          buffers_(problem.initial), consistency_(problem, stepping),
          stepping_(problem, method, stepping, options_) {
        step_.from = step_.to = {.t = problem.span.start, .x = flatten(problem.initial)};
        failure_ = check_run<Method>(problem, stepping, options_);
        if (!std::is_constant_evaluated() && lacks_end(span())) [[unlikely]] {
            warnings_.add(WarningCode::span_without_end,
                          "the span has one number only, so it runs from {0} to 0. Give both "
                          "ends, as in .span = {{0, {0}}}",
                          to_double(span().start));
        }
        if constexpr (solves_for_start) {
            if (!failure_) {
                restarts().make_consistent();
            }
        }
    }

    [[nodiscard]] constexpr const Problem& problem() const { return problem_; }
    [[nodiscard]] constexpr const Span<T>& span() const { return problem_.span; }
    [[nodiscard]] constexpr const Parameters& parameters() const { return parameters_; }
    [[nodiscard]] constexpr const Statistics& statistics() const { return statistics_; }
    [[nodiscard]] constexpr const Failure& failure() const { return failure_; }
    [[nodiscard]] constexpr const Warnings& warnings() const { return warnings_; }
    [[nodiscard]] constexpr Limits limits() const { return option_or(options_, Limits{}); }

    [[nodiscard]] constexpr std::size_t fewest_steps() const {
        return has<OptionKind::event> ? 0 : stepping_.fewest_steps(span());
    }

    [[nodiscard]] constexpr const auto& output_times() const {
        return get_option<OptionKind::at>(options_).times;
    }
    [[nodiscard]] constexpr T output_time(std::size_t i) const {
        return snap_to(span(), output_times().template get<T>(i));
    }

    /// The furthest point computed.
    [[nodiscard]] constexpr const PointOf<State>& here() const { return step_.to; }

    [[nodiscard]] constexpr bool running() const {
        return !failure_ && (actions_due_ || (!ended_ && here().t != span().end));
    }

    /// While the result lives, vectors of run-time size take their memory from this solve.
    constexpr auto use_workspace() { return typename OwnWorkspace::Scope(workspace_); }

    constexpr void abandon(Failure failure) { failure_ = std::move(failure); }
    constexpr void log_events(std::vector<Occurrence<State>>& log) { events_.keep_log(log); }

    /// Tells a stepping whose limits depend on the memory that its steps take.
    constexpr void keep_every_step() {
        if constexpr (Parts::state_jumps) {
            stepping_.keep_every_step(options_);
        }
    }

    /// Steps while `visit(f, step)` returns true, at most to the end of the present segment. A jump
    /// of the state is visited as a step that takes no time.
    template <class Visit>
    constexpr void advance(Visit visit) {
        advance(EveryStep{}, visit);
    }

    /// The same, but steps that end before `unvisited_until` may go unvisited.
    template <class Until, class Visit>
    constexpr void advance(const Until& unvisited_until, Visit visit) {
        [[maybe_unused]] const auto scope = use_workspace();
        if constexpr (intervenes) {
            if (actions_due_) {
                if (F f = system(); restarts().apply_actions()) {
                    visit(f, step_);
                }
                return;
            }
        }
        if (!in_segment_) {
            begin_segment();
        }
        F f = system();
        if (!failure_) {
            const RunContext<Problem, decltype(options_)> context{problem_, options_, warnings_};
            if constexpr (checks_each_step) {
                keep(stepping_.advance(f, context, step_, EveryStep{},
                                       [&](F& own_f, StepEnds& step) {
                                           return StepChecks<Driver>(*this).accept(own_f, step) &&
                                                  visit(own_f, step) && !events_.interrupted();
                                       }));
            } else {
                keep(stepping_.advance(f, context, step_, unvisited_until, visit));
            }
        }
        finish_with(f);
        in_segment_ = here().t != segment_end_ && !events_.interrupted();
        actions_due_ = intervenes && !in_segment_ && !failure_;
        if constexpr (!fixed && HasMemory<Problem>) {
            if (const std::optional<T> far_side = stepping_.take_jump()) {
                open_segment(
                    {.earliest = *far_side, .latest = window_.latest, .slack = window_.slack});
            }
        }
    }

    /// Takes one step or one jump. False if none is left.
    constexpr bool move_once() {
        bool moved = false;
        while (!moved && running()) {
            advance([&](F& /*f*/, const StepEnds& /*step*/) { return !(moved = true); });
        }
        return moved;
    }

    constexpr void finish() {
        while (running()) {
            advance(span().end, [](F& /*f*/, const StepEnds& /*step*/) { return true; });
        }
    }

    /// Steps until the last step covers `t`, and does what is due there. False if the run ends
    /// before that.
    constexpr bool reach(const T& t) {
        const auto short_of = [t, span = span()](const T& time) { return precedes(span, time, t); };
        if constexpr (Parts::state_jumps) {
            stepping_.end_a_step_at(t);
        }
        while (running() && (short_of(here().t) || (actions_due_ && here().t == t))) {
            advance(t, [&](F& /*f*/, const StepEnds& step) { return short_of(step.to.t); });
        }
        return !short_of(here().t);
    }

    /// The state at a time within the last step. If it is unfit, the run fails and there is none.
    constexpr std::optional<PointOf<State>> point_at(const T& t) {
        if (t == here().t) {
            return here();
        }
        [[maybe_unused]] const auto scope = use_workspace();
        F f = system();
        const PointOf<State> point{.t = t,
                                   .x = stepping_.interpolant(f, step_)(f, step_.from, here(), t)};
        statistics_ = f.work();
        return keep(all_finite(point.x) ? check_sign(point)
                                        : non_finite_between(point, problem_.initial))
                   ? std::optional(point)
                   : std::nullopt;
    }

    constexpr auto interpolant(F& f, const StepEnds& step) {
        return stepping_.interpolant(f, step);
    }

    /// Carries on from a point within the last step, with nothing remembered of the way there.
    constexpr void restart(const PointOf<State>& point, const Parameters& parameters) {
        actions_due_ = actions_due_ && point.t == here().t;
        step_.from = step_.to = point;
        parameters_ = parameters;
        failure_ = {};
        events_.disarm(span(), point.t);
        in_segment_ = ended_ = false;
    }

    /// For a state or parameters that do not come from the method.
    constexpr DriverRestarts<Driver> restarts() { return DriverRestarts<Driver>(*this); }

  private:
    friend DriverRestarts<Driver>;
    friend StepChecks<Driver>;

    using Parts = DriverParts<EquationOf<Problem>>;
    using OwnWorkspace =
        std::conditional_t<F::is_buffered || (dimension<Problem> * rows_per_compartment<Method>() >
                                              largest_inline_matrix),
                           Workspace, NoWorkspace>;
    /// More than any explicit step has in use at once.
    static constexpr std::size_t reserved_vectors = 64;
    using Steps = SteppingOf<Problem, Method, Stepping, HeldOptions...>;

    static constexpr bool checks_each_step =
        has<OptionKind::event> || (fixed && non_negative) || has_mass;

    static constexpr bool keeps_sparsity =
        F::is_large && (Implicit<Method> || rows_per_compartment<Method>() > 0);
    struct NoSparsity {};

    constexpr F system() {
        F f(problem_.model, parameters_, window_, statistics_, buffers_);
        f.warn_in(warnings_);
        if constexpr (keeps_sparsity) {
            sparsity_.matrix_rows =
                limits().matrix_rows / std::max<std::size_t>(rows_per_compartment<Method>(), 1);
            f.keep_sparsity_in(sparsity_);
        }
        if constexpr (has_mass) {
            consistency_.attach_to(f);
        }
        return f;
    }

    /// A Jacobian above the limit, or an `rhs` that has changed a size, is the cause of whatever
    /// else went wrong.
    constexpr void finish_with(F& f) {
        statistics_ = f.work();
        if constexpr (keeps_sparsity && (rows_per_compartment<Method>() > 0 || has_mass)) {
            if (sparsity_.exceeds_limit) {
                keep(check_matrices<Method>(problem_, limits()));
            }
        }
        if constexpr (F::is_buffered) {
            keep(buffers_.failure);
        }
    }

    constexpr auto schedule() const {
        return Schedule<Problem, decltype(options_)>{problem_, options_};
    }

    /// Fails the run if there is a failure, and otherwise returns true.
    constexpr bool keep(Failure failure) {
        const bool good = !failure;
        if (!good) {
            abandon(std::move(failure));
        }
        return good;
    }

    constexpr Failure
    check_sign(const PointOf<State>& point,
               const char* advice =
                   "take a shorter step or an adaptive method, or correct its rhs") const {
        return non_negative ? check_not_negative(point, problem_.initial, advice) : Failure();
    }

    constexpr void begin_segment() {
        const Span<T> segment = schedule().segment_from(here().t);
        segment_end_ = segment.end;
        open_segment(schedule().window(segment));
    }

    constexpr void open_segment(const Window<T>& window) {
        window_ = window;
        F f = system();
        keep(stepping_.begin_segment(f, here(), segment_end_));
        finish_with(f);
    }

    HeldProblem problem_;
    std::tuple<HeldOptions...> options_;
    Parameters parameters_;
    OwnWorkspace workspace_;
    RhsBuffers<typename Problem::Model, T> buffers_;
    [[no_unique_address]] std::conditional_t<keeps_sparsity, Sparsity, NoSparsity> sparsity_;
    [[no_unique_address]] IfMassMatrix<Problem, Consistency<Problem>> consistency_;
    Steps stepping_;
    typename Parts::template Events<Problem, HeldOptions...> events_;
    StepEnds step_{};
    Window<T> window_{};
    T segment_end_{};
    Statistics statistics_;
    Failure failure_;
    Warnings warnings_;
    bool in_segment_ = false;
    bool actions_due_ = has<OptionKind::action>;
    bool ended_ = false;
};

} // namespace odelith::detail
