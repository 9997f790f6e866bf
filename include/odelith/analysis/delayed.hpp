#pragma once

#include <odelith/analysis/delay_terms.hpp>
#include <odelith/analysis/equilibrium.hpp>
#include <odelith/analysis/reproduction.hpp>
#include <odelith/delay/stepping.hpp>

#include <cstddef>
#include <type_traits>
#include <vector>

// Equilibria and R0 of a delayed problem. A constant solution does not feel the lags, so those come
// from the problem without them. Stability does feel them.
namespace odelith {
namespace detail {

/// The checked problem in `double`, whose model still takes `past`.
template <DelayedProblem P, class M = typename P::Model>
Problem<M> plain_delay_problem(const P& problem) {
    check_problem(problem).raise_if_any();
    const auto plain = plain_problem(lag_free(problem));
    return {plain.initial, plain.parameters, plain.span, problem.model};
}

template <DelayedProblem P>
auto lag_free_with_orders(const P& problem) {
    const auto bare = without_history(problem);
    return with_equation_of(EquationOf<std::decay_t<decltype(bare)>>{}, bare, lag_free(problem),
                            [](const auto& state, int /*each*/) { return state; });
}

template <class M, class From>
Equilibrium<M> with_delays(const Equilibrium<From>& lag_free_one, const Problem<M>& problem) {
    Equilibrium<M> steady = with_problem(lag_free_one, problem);
    const DelayTerms linear(problem, steady.state);
    check_history_free(steady.context.conserved, linear.terms, to_column(steady.state),
                       to_column(problem.initial));
    const DelayVerdict found = linear.vary_in_time || (steady.context.orders.array() != 1).any()
                                   ? DelayVerdict{}
                                   : judge_with_delays(linear.terms, steady.conserved_totals);
    steady.eigenvalues = found.roots;
    steady.verdict = found.verdict;
    steady.stable = found.verdict == Stability::stable;
    return steady;
}

/// A delayed loss, such as recovery after a fixed time, would pass for an immediate one.
template <class M>
void check_delays_only_add(const Problem<M>& problem,
                           const NextGeneration<WithoutDelay<M>>& found) {
    const DelayTerms linear(problem, found.disease_free);
    if (linear.vary_in_time) {
        raise(ErrorCode::unsupported,
              "a lag or its term changes with time, so R0 has no single next-generation matrix");
    }
    for (std::size_t k = 1; k < linear.terms.size(); ++k) {
        const Jacobian<StateOf<M>> term{linear.terms[k].matrix, found.disease_free};
        for (const std::string& to : found.infected) {
            for (const std::string& from : found.infected) {
                if (term(to, from) < -1e-9 * term.matrix.cwiseAbs().maxCoeff()) {
                    raise(ErrorCode::unsupported,
                          "{0} loses members after a delay, so the next-generation matrix does not "
                          "give R0. If {0} infects nobody, leave it out of `infected`",
                          to);
                }
            }
        }
    }
}

} // namespace detail

/// `eigenvalues` are the rightmost roots of the characteristic equation, and give the verdict. With
/// a fractional order, or lags that change with time, there are none and it is undecided.
template <detail::DelayedProblem P>
Equilibrium<typename P::Model> equilibrium(const P& problem) {
    const auto plain = detail::plain_delay_problem(problem);
    return detail::with_delays(odelith::equilibrium(detail::lag_free_with_orders(problem)), plain);
}

template <detail::DelayedProblem P>
std::vector<Equilibrium<typename P::Model>> equilibria(const P& problem,
                                                       std::size_t starts = detail::usual_starts) {
    const auto plain = detail::plain_delay_problem(problem);
    std::vector<Equilibrium<typename P::Model>> all;
    for (const auto& steady : odelith::equilibria(detail::lag_free_with_orders(problem), starts)) {
        all.push_back(detail::with_delays(steady, plain));
    }
    return all;
}

template <detail::DelayedProblem P>
NextGeneration<typename P::Model> next_generation(const P& problem, const Counted& counted = {}) {
    const auto plain = detail::plain_delay_problem(problem);
    const auto found = odelith::next_generation(detail::lag_free(problem), counted);
    detail::check_delays_only_add(plain, found);
    return {found.r0, found.disease_free, found.infected, found.matrix};
}

template <detail::DelayedProblem P>
double r0(const P& problem, const Counted& counted = {}) {
    return odelith::next_generation(problem, counted).r0;
}

template <detail::DelayedProblem P>
ParametersOf<typename P::Model> r0_elasticities(const P& problem, const Counted& counted = {}) {
    odelith::next_generation(problem, counted);
    return odelith::r0_elasticities(detail::lag_free(problem), counted);
}

} // namespace odelith
