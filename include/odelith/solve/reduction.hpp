#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/core/system.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/solve/run_checks.hpp>

#include <type_traits>

// What the kinds of problem share that are solved by reducing them to an ordinary or a Caputo one.
namespace odelith::detail {

/// The problem as an `R`, which has the given model.
template <class R, class P>
R reduced_problem(const P& problem, const typename R::Model& model) {
    R reduced{problem.initial, problem.parameters, problem.span, model};
    if constexpr (HasOrders<R>) {
        reduced.orders = problem.orders;
        if constexpr (requires { problem.initial_derivative; }) {
            reduced.initial_derivative = problem.initial_derivative;
        }
    }
    return reduced;
}

/// The system of `model` that takes the place of `f`, with its parameters and its counts of work.
template <class Model, class M, class T, bool Floored>
System<Model, T, Floored> reduced_system(const Model& model, System<M, T, Floored>& f,
                                         const Window<T>& window, RhsBuffers<Model, T>& buffers) {
    System<Model, T, Floored> reduced(model, f.parameters(), window, f.work(), buffers);
    if constexpr (System<M, T, Floored>::is_large) {
        if (Sparsity* const known = f.sparsity()) {
            reduced.keep_sparsity_in(*known);
        }
    }
    return reduced;
}

} // namespace odelith::detail
