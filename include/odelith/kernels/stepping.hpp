#pragma once

#include <odelith/kernels/problem.hpp>
#include <odelith/kernels/substitution.hpp>
#include <odelith/solve/reduction.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>

namespace odelith::detail {

template <class M, class T>
struct ReductionOf<KernelProblem<CaputoFabrizioEquation, M, T>> {
    using Type = Problem<Substituted<M, T>, T>;
};
template <class M, class T>
struct ReductionOf<KernelProblem<AtanganaBaleanuEquation, M, T>> {
    using Type = CaputoProblem<Substituted<M, T>, T>;
};

/// Lets the method step in w, and shows the driver each step in x.
template <class P, class Method, class Stepping, class... Options>
class KernelStepping {
    using T = typename P::Scalar;
    using F = System<typename P::Model, T>;
    using Model = Substituted<typename P::Model, T>;
    using Inner = SteppingOf<Reduced<P>, Method, Stepping, Options...>;
    static constexpr std::size_t size = dimension<P>;
    using X = Vector<T, size>;
    using Ends = StepEnds<T, size>;
    using Root = typename Substitution<T, size>::Root;

    static constexpr bool floors = has_option<OptionKind::non_negative, Options...>;
    static_assert(!floors, "odelith: non_negative cannot be used with the Caputo-Fabrizio or the "
                           "Atangana-Baleanu derivative, as their methods step another variable");

  public:
    KernelStepping(const P& problem, const Method& method, const Stepping& stepping,
                   const std::tuple<Options...>& options)
        : substitution_(substitution_for(problem, stepping)), reduced_(start_in_w(problem)),
          inner_(reduced_, method, stepping, options), buffers_(problem.initial),
          parameters_(problem.parameters) {
        step_.from = step_.to = {problem.span.start, flatten(reduced_.initial)};
    }

    static Failure check(const P& problem, const Stepping& stepping,
                         const std::tuple<Options...>& options) {
        return Inner::check(reduced_problem<Reduced<P>>(problem, {}), stepping, options);
    }

    [[nodiscard]] std::size_t fewest_steps(const Span<T>& span) const {
        return inner_.fewest_steps(span);
    }

    /// w is continuous, so x jumps where f does. This finds it for the segment that starts here.
    Failure derive_state(F& f, Point<T, size>& point, Warnings& warnings) {
        cut_step(f, point.t);
        const X slope = f(point.t, point.x);
        if (!all_finite(slope)) {
            return explain_bad_slope(f, point, slope);
        }
        const bool is_first = !std::exchange(has_started_, true);
        substitution_.equation.forget_jacobian();
        Root root{step_.to.x, point.x, slope};
        const bool solved = substitution_.equation.solve(f, point.t, root);
        if (solved && first_change(point.x, root.x) == point.x.size()) {
            substitution_.keep(root);
            return {};
        }
        if (is_first || !solved || !is_as_predicted(point.x, point.x, root.x)) {
            const auto principal =
                principal_root(f, point.t, root.w, substitution_.equation.weights());
            if (!principal) {
                return explain_no_state(point.t);
            }
            root = *principal;
        }
        if (is_first && first_change(point.x, root.x) < point.x.size()) {
            const std::size_t i = largest_jump(f, point.x, root.x);
            warnings.add(WarningCode::initial_jump,
                         {"without_initial_jump",
                          "For the continuous variant, solve without_initial_jump(problem)"},
                         "the solution jumps at the start, {} from {:.6g} to {:.6g}. With the {} "
                         "derivative it does so unless rhs is 0 there",
                         f.name(i), to_double(point.x[i]), to_double(root.x[i]),
                         EquationOf<P>::name);
        }
        substitution_.keep(root);
        point.x = root.x;
        return {};
    }

    Failure begin_segment(F& f, const Point<T, size>& start, const T& end) {
        cut_step(f, start.t);
        parameters_ = f.parameters();
        window_ = f.window();
        return in_w(f, [&](auto& g) { return inner_.begin_segment(g, step_.to, end); });
    }

    template <class Context, class Until, class Visit>
    Failure advance(F& f, const Context& context, Ends& step, const Until& /*unvisited_until*/,
                    Visit visit) {
        const RunContext<Reduced<P>, std::tuple<Options...>> inner_context{
            reduced_, context.options, context.warnings};
        bool lost = false;
        Ends steps_in_w = step_;
        const Failure failure = in_w(f, [&](auto& g) {
            const auto after_step = [&](std::decay_t<decltype(g)>& own, Ends& taken) {
                lost = !follow(f, taken, step);
                copy_work(own.work(), f.work());
                return !lost && visit(f, step);
            };
            return inner_.advance(g, inner_context, steps_in_w, EveryStep{}, after_step);
        });
        return lost || (failure && substitution_.unsolved) ? explain_no_state(step.to.t) : failure;
    }

    std::optional<T> take_jump() { return inner_.take_jump(); }

    auto interpolant(F& f, const Ends& /*step*/) {
        auto piece = in_w(f, [&](auto& g) { return inner_.interpolant(g, step_); });
        return SubstitutedPiece<decltype(piece), T, size>{
            std::move(piece), step_, substitution_.equation.weights(), substitution_.rates};
    }

  private:
    /// Differences of the slope must give the Jacobian. A method that iterates needs few of its
    /// digits, but a Rosenbrock method needs all.
    static Substitution<T, size> substitution_for(const P& problem,
                                                  [[maybe_unused]] const Stepping& stepping) {
        const X orders = flatten(problem.orders);
        const X b = normalisations(problem);
        T goal = 0;
        if constexpr (has_safeguards<Method> && is_tolerance<Stepping>) {
            goal = min(static_cast<T>(stepping.relative), odelith::sqrt(epsilon<T>())) / 1000;
        }
        return {X::generate(b.size(), [&](std::size_t i) -> T { return (1 - orders[i]) / b[i]; }),
                X::generate(b.size(), [&](std::size_t i) -> T { return orders[i] / b[i]; }), goal};
    }

    /// The input is checked only after this is made.
    [[nodiscard]] Reduced<P> start_in_w(const P& problem) const {
        auto reduced = reduced_problem<Reduced<P>>(problem, {});
        if (problem.continuous && !check_problem(problem)) {
            RhsBuffers<typename P::Model, T> buffers(problem.initial);
            F f(problem.model, problem.parameters, window_of(problem.span), {}, buffers);
            const X x = flatten(problem.initial);
            const X slope = f(problem.span.start, x);
            set_each(reduced.initial, [&](std::size_t i) -> T {
                return x[i] - (substitution_.equation.weights()[i] * slope[i]);
            });
        }
        return reduced;
    }

    /// The calls of the model are counted in `f`, and all other work in the system of w.
    static void copy_work(const Statistics& of_w, Statistics& all) {
        const std::size_t evaluations = all.evaluations;
        all = of_w;
        all.evaluations = evaluations;
    }

    /// Calls `use` with the system of w.
    template <class Use>
    auto in_w(F& f, const Use& use) {
        const Model model{&f, &substitution_};
        System<Model, T> g(model, f.parameters(), f.window(), f.work(), buffers_);
        auto result = use(g);
        copy_work(g.work(), f.work());
        return result;
    }

    /// Makes `step` the step that was `taken` in w. False if x has left its branch.
    [[gnu::noinline]] bool follow(F& f, const Ends& taken, Ends& step) {
        const Root* const root = substitution_.find(f, taken.to.t, taken.to.x);
        if (root == nullptr) {
            return false;
        }
        if (!keeps_signs(step.to.x, root->x)) [[unlikely]] {
            const auto principal =
                principal_root(f, taken.to.t, root->w, substitution_.equation.weights());
            if (principal && !keeps_signs(principal->x, root->x)) {
                return false;
            }
        }
        substitution_.keep(*root);
        step_ = taken;
        step.from = std::move(step.to);
        step.to = {taken.to.t, root->x};
        return true;
    }

    /// After an event or a restart within the last step, with the parameters of that step.
    void cut_step(F& f, const T& t) {
        if (t == step_.from.t) {
            step_.to = step_.from;
        } else if (t != step_.to.t) {
            RhsBuffers<typename P::Model, T> buffers(reduced_.initial);
            F before(f.model(), parameters_, window_, {}, buffers);
            step_.to = {t, in_w(before, [&](auto& g) -> X {
                            return inner_.interpolant(g, step_)(g, step_.from, step_.to, t);
                        })};
        }
    }

    /// The first compartment that differs by more than Newton's method may err, or the size.
    static std::size_t first_change(const X& a, const X& b) {
        const T noise = 64 * epsilon<T>() * largest_magnitude(a);
        const T share = odelith::pow(epsilon<T>(), T(0.6));
        std::size_t i = 0;
        while (i < a.size() && magnitude(T(a[i] - b[i])) <= noise + (share * magnitude(a[i]))) {
            ++i;
        }
        return i;
    }

    /// For its size at the start, so an empty compartment counts only if no other has changed.
    static std::size_t largest_jump([[maybe_unused]] const F& f, const X& from, const X& to) {
        std::size_t count = from.size();
        if constexpr (is_erased<typename P::Model>) { // sensitivities may follow the values
            count = std::min(count, f.model().table->value_count);
        }
        const auto share = [&](std::size_t i) -> T {
            return from[i] == 0 ? T(0) : magnitude(T((to[i] - from[i]) / from[i]));
        };
        std::size_t found = first_change(from, to);
        for (std::size_t i = found; i < count; ++i) {
            found = share(i) > share(found) + odelith::sqrt(epsilon<T>()) ? i : found;
        }
        return found;
    }

    static Failure explain_no_state(const T& t) {
        return fail(ErrorCode::singular,
                    "the {} problem has no solution that goes on from t = {:.13g}: the equation "
                    "x = w + (1 - order) rhs(x) / B for its state has none there. That happens "
                    "where a rate of growth reaches B / (1 - order). Take an order nearer to 1{}",
                    EquationOf<P>::name, to_double(t),
                    std::same_as<Stepping, Step> ? ", or a shorter step" : "");
    }

    Substitution<T, size> substitution_;
    Reduced<P> reduced_;
    Inner inner_;
    [[no_unique_address]] RhsBuffers<Model, T> buffers_;
    typename P::Parameters parameters_; ///< Of the last step, as is the window.
    Window<T> window_{};
    Ends step_{}; ///< The last one, in w.
    bool has_started_ = false;
};

template <KernelEquation Equation>
struct DriverParts<Equation> : DriverParts<OrdinaryEquation> {
    static constexpr bool derives_state = true;

    template <class P, class Method, class Stepping, class... Options>
    using Steps = KernelStepping<P, Method, Stepping, Options...>;
};

} // namespace odelith::detail
