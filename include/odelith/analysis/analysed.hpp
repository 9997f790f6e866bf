#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/erased/erasure.hpp>
#include <odelith/solve/input_checks.hpp>

namespace odelith::detail {

/// The checked problem in `double`, without any orders.
template <AnyProblem P, class M = typename P::Model>
Problem<M> plain_problem(const P& problem) {
    static_assert(!HasDelays<M>, "odelith: a delayed problem has only equilibrium, equilibria, r0, "
                                 "next_generation and r0_elasticities");
    static_assert(Ordinary<P> || HasOrders<P> || HasDelays<M>,
                  "odelith: this kind of problem has no analysis");
    static_assert(check_model<M, double>());
    check_problem(problem).raise_if_any();
    return {.initial = convert_fields<StateOf<M>>(problem.initial),
            .parameters = convert_fields<ParametersOf<M>>(problem.parameters),
            .span = {to_double(problem.span.start), to_double(problem.span.end)},
            .model = problem.model};
}

/// A problem in the forms that an analysis needs.
template <class M>
struct Analysed {
    Problem<M> plain;
    Erasure erasure{plain, AlsoOn<ErasedDual>{}};
    ErasedProblem erased;

    template <AnyProblem P>
    explicit Analysed(const P& problem)
        : plain(plain_problem(problem)), erased(erasure.problem(problem)) {}
};

} // namespace odelith::detail
