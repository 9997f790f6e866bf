#pragma once

#include <odelith/core/flow_agreement.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/solve/input_checks.hpp>

#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string>

namespace odelith {

/// A Markov jump process: the compartments are head counts, and the amount of each flow is the rate
/// at which it moves one individual.
template <class M>
struct StochasticProblem {
    static_assert(detail::check_structs<M, double>());

    using Model = M;
    using Scalar = double;
    using State = typename detail::Structs<M, double>::State;
    using Parameters = typename detail::Structs<M, double>::Parameters;

    State initial{};
    Parameters parameters{};
    Span<double> span{};
    M model{};
    std::uint64_t seed = 0;
    std::uint64_t replicate = 0; ///< Runs that differ in this or in the seed are independent.
};

template <detail::AnyProblem P>
StochasticProblem<typename P::Model> stochastic(const P& problem, std::uint64_t seed) {
    constexpr bool is_ordinary = detail::Ordinary<P>;
    constexpr bool in_double = std::same_as<typename P::Scalar, double>;
    static_assert(is_ordinary, "odelith: stochastic takes a plain Problem, with no order or seed");
    static_assert(in_double, "odelith: stochastic takes a problem in double");
    if constexpr (is_ordinary && in_double) {
        return {problem.initial, problem.parameters, problem.span, problem.model, seed};
    } else {
        return {};
    }
}

namespace detail {

struct StochasticEquation : EquationKind {
    static constexpr bool is_continuous = false;

    template <class Method>
    static constexpr void refuse_method() {
        static_assert(sizeof(Method) == 0, "odelith: a stochastic problem needs Gillespie, TauLeap "
                                           "or BinomialChain; any other method is deterministic");
    }
    template <class P>
    static constexpr void refuse_problem() {
        static_assert(sizeof(P) == 0, "odelith: this method needs a problem with a seed: pass "
                                      "stochastic(problem, seed) or replicates(problem, n, seed)");
    }
};

template <class M>
struct EquationOfProblem<StochasticProblem<M>> {
    using Type = StochasticEquation;
};

template <class P>
concept Stochastic = std::same_as<EquationOf<P>, StochasticEquation>;

/// Well below 2^53, from where on a double skips whole numbers.
inline constexpr double largest_count = 1e15;

/// The first flow that has this compartment, or nothing.
template <class M>
std::string flow_through(const M& model, double t, const StateOf<M>& x, const ParametersOf<M>& p,
                         std::size_t compartment) {
    std::string found;
    const CompartmentFinder<StateOf<M>> finder(x);
    const auto look = [&](const FlowName& name, const auto& end) {
        for (const double* const each : end) {
            if (found.empty() && finder.index(each) == compartment) {
                found = name.text;
            }
        }
    };
    for_each_flow(model, t, x, p,
                  [&](const FlowName& name, const auto& from, const auto& to, double) {
                      look(name, from);
                      look(name, to);
                  });
    return found;
}

template <class M>
[[gnu::cold, gnu::noinline]] Failure explain_bad_count(const M& model, double t,
                                                       const StateOf<M>& x,
                                                       const ParametersOf<M>& p, std::size_t i) {
    const std::string flow = flow_through(model, t, x, p, i);
    return fail(ErrorCode::invalid_input,
                "{} is {} at t = {:.13g}, but {} whole individuals. Give head counts, as whole "
                "numbers from 0 to {:g}",
                field_name(x, i), flatten(x)[i], t,
                flow.empty() ? "a stochastic run counts" : text_of("the flow \"{}\" moves", flow),
                largest_count);
}

template <class M>
Failure check_counts(const M& model, double t, const StateOf<M>& x, const ParametersOf<M>& p) {
    std::size_t bad = no_compartment;
    walk<double>(x, 0, Unnamed{}, [&](double count, std::size_t i, Unnamed) {
        const bool good = count >= 0 && count <= largest_count && count == std::floor(count);
        bad = good || bad < i ? bad : i;
    });
    return bad == no_compartment ? Failure() : explain_bad_count(model, t, x, p, bad);
}

template <class M>
Failure check_equation(const StochasticEquation& /*kind*/, const StochasticProblem<M>& problem) {
    if (problem.span.end < problem.span.start) {
        return fail(ErrorCode::invalid_input,
                    "the span runs backward, from {} to {}, but a stochastic run goes forward only",
                    problem.span.start, problem.span.end);
    }
    if constexpr (HasFlows<M>) {
        if (Failure failure = check_flows_agree(problem)) {
            return failure;
        }
        return check_counts(problem.model, problem.span.start, problem.initial, problem.parameters);
    } else {
        return {};
    }
}

} // namespace detail
} // namespace odelith
