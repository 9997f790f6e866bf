#pragma once

#include <odelith/closed_form/formula.hpp>
#include <odelith/core/algebraic.hpp>
#include <odelith/core/model.hpp>
#include <odelith/scalars/polynomial.hpp>
#include <odelith/solve/grid.hpp>
#include <odelith/solve/input_checks.hpp>

#include <concepts>
#include <cstddef>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

namespace odelith {

/// The most terms that one compartment's formula, or a product on the way to it, may have.
struct TermLimit {
    std::size_t terms = 2500;
};

namespace detail {

struct Restarts {
    Step length;
};

struct UnitMultipliers {};

template <Fields State>
struct MultiplierRates {
    State rates;
};

inline constexpr std::size_t piece_limit = 10'000;

/// The options of an iteration, applied in turn to the plan for it.
template <class M>
struct IterationPlan {
    using State = StateOf<M>;

    Iteration iteration;
    std::optional<Step> restarts;

    IterationPlan(const Problem<M>& problem, int count) {
        static_assert(RunsOn<M, Polynomial>,
                      "odelith: a closed form runs rhs on a symbolic scalar, so rhs must be a "
                      "template and the model not reals_only");
        static_assert(!HasMassMatrix<M>, "odelith: a closed form takes rhs for a slope, so the "
                                         "model may have no algebraic equations or mass matrix");
        static_assert(check_static_sizes<State>() && check_static_sizes<ParametersOf<M>>());
        check_problem(problem).raise_if_any();
        if (count < 0 || count > 1000) {
            raise(ErrorCode::invalid_input,
                  "the number of iterations is {}, but it must lie in [0, 1000]", count);
        }
        using Symbols = StateOf<M, Polynomial>;
        const auto slopes =
            flatten(slope_of(problem.model, Polynomial::variable(field_count<State>),
                             unflatten<Symbols>(Flat<Symbols>::generate(Polynomial::variable)),
                             convert_fields<ParametersOf<M, Polynomial>>(problem.parameters)));
        for (std::size_t i = 0; i < slopes.size(); ++i) {
            for (const auto& [monomial, c] : slopes[i].terms()) {
                if (!is_finite(c)) {
                    raise(ErrorCode::non_finite, "the slope of {} has a coefficient of {}",
                          field_name<State>(i), c);
                }
            }
        }
        iteration = {{slopes.begin(), slopes.end()}, std::nullopt, count, TermLimit{}.terms};
    }

    void apply(const TermLimit& limit) { iteration.term_limit = limit.terms; }
    void apply(const Restarts& option) { restarts = option.length; }
    void apply(UnitMultipliers /*option*/) { apply(MultiplierRates<State>{}); }
    void apply(const MultiplierRates<State>& option) {
        check_finite(option.rates, "the multiplier's rate for {} is {}, but it must be finite")
            .raise_if_any();
        const auto rates = flatten(option.rates);
        iteration.rates.emplace(rates.begin(), rates.end());
    }

    [[nodiscard]] ClosedForm<M> run(const Problem<M>& problem) const {
        Grid<double> grid;
        if (restarts) {
            check_step(problem.span, *restarts, std::numeric_limits<std::size_t>::max())
                .raise_if_any();
            grid = Grid<double>(problem.span, *restarts);
        }
        if (grid.steps > piece_limit) {
            raise(ErrorCode::limit_reached,
                  "restarts would give {} pieces, above the limit of {}; make them longer",
                  grid.steps, piece_limit);
        }
        std::vector<Formula<State>> pieces;
        for (std::size_t k = 0; k == 0 || k < grid.steps; ++k) {
            const auto start = flatten(k == 0 ? problem.initial : pieces.back()(grid.time(k)));
            pieces.emplace_back(
                iteration, grid.steps == 0 ? problem.span : Span<>{grid.time(k), grid.time(k + 1)},
                std::vector(start.begin(), start.end()));
        }
        return ClosedForm<M>(std::move(pieces));
    }
};

} // namespace detail

/// Iterate afresh on successive pieces of this length, each from the end of the last.
constexpr detail::Restarts restart_every(double length) { return {Step(length)}; }

/// The multiplier -1, with which the variational iteration is Picard's.
inline constexpr detail::UnitMultipliers unit_multipliers{};

/// The multipliers -exp(rate (s - t)), with a rate for each compartment.
template <Fields State>
constexpr detail::MultiplierRates<State> multiplier_rates(const State& rates) {
    return {rates};
}

/// u[n+1](t) = u(0) + the integral of f(u[n]), from the constant u(0).
template <class M, class... Options>
ClosedForm<M> picard(const Problem<M>& problem, int iterations, const Options&... options) {
    static_assert(
        ((std::same_as<Options, TermLimit> || std::same_as<Options, detail::Restarts>) && ...),
        "odelith: the options of picard are restart_every(length) and TermLimit");
    detail::IterationPlan<M> plan(problem, iterations);
    (plan.apply(options), ...);
    return plan.run(problem);
}

/// u[n+1](t) = u[n](t) + the integral of multiplier(s) (u[n]' - f(u[n])). Unless told otherwise,
/// each compartment's multiplier is exact for its own linear term.
template <class M, class... Options>
ClosedForm<M> variational_iteration(const Problem<M>& problem, int iterations,
                                    const Options&... options) {
    using State = StateOf<M>;
    detail::IterationPlan<M> plan(problem, iterations);
    plan.apply(multiplier_rates(unflatten<State>(Flat<State>::generate(
        [&](std::size_t i) { return -plan.iteration.slopes[i].coefficient({i}); }))));
    (plan.apply(options), ...);
    return plan.run(problem);
}

} // namespace odelith
