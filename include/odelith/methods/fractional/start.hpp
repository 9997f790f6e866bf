#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/one_step.hpp>

#include <cstddef>

namespace odelith::detail {

struct FractionalFamily : NeedsHistory {
    using Equation = CaputoEquation;
};

/// A Caputo problem as x(t) = initial + derivative (t - start) + the kernel's integral of f.
template <class T, std::size_t N>
struct CaputoStart {
    Vector<T, N> initial;
    Vector<T, N> derivative;
    Vector<T, N> orders;
    Span<T> span;
};

template <class M, class T>
auto start_of(const CaputoProblem<M, T>& problem) {
    return CaputoStart<T, field_count<StateOf<M, T>>>{
        flatten(problem.initial),
        flatten(problem.initial_derivative.value_or(zeros_like<StateOf<M, T>>(problem.initial))),
        flatten(problem.orders), problem.span};
}

} // namespace odelith::detail
