#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/core/warning.hpp>

#include <cstddef>

namespace odelith {

/// The state `x` at the time `t`.
template <Fields State>
struct Sample {
    detail::ScalarOf<State> t{};
    State x{};
};

namespace detail {

template <Fields State>
using PointOf = Point<ScalarOf<State>, field_count<State>>;

/// The step taken last. Before the first of a segment, `from` and `to` are at the same time.
template <class T, std::size_t N>
struct StepEnds {
    Point<T, N> from;
    Point<T, N> to;
};

/// What the steps of a segment need of the run as a whole.
template <class P, class Options>
struct RunContext {
    const P& problem;
    const Options& options;
    Warnings& warnings;
};

/// Stands for the time until which steps may go unvisited, where none may.
struct EveryStep {};

template <Fields State>
constexpr void assign(Sample<State>& sample, const PointOf<State>& point) {
    sample.t = point.t;
    assign(sample.x, point.x);
}

template <Fields State>
constexpr PointOf<State> to_point(const Sample<State>& sample) {
    return {.t = sample.t, .x = flatten(sample.x)};
}

} // namespace detail
} // namespace odelith
