#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/statistics.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/solve/result.hpp>
#include <odelith/solve/tolerance.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>

// A tolerance bounds the error of each step. Over many epidemic waves a model can multiply those
// errors without bound, and only a second solve shows that.
namespace odelith::detail {

/// Calls `visit(x, y)` with the states of two runs, at times spread over them. An event may have
/// ended one a little sooner than the other.
template <class Value, class Visit>
void for_shared_times(const Result<Value>& a, const Result<Value>& b, Visit visit) {
    if constexpr (!Fields<Value>) {
        using T = typename Value::Scalar;
        constexpr std::size_t count = 32;
        const Value& x = a.value();
        const Value& y = b.value();
        const std::size_t shared = std::min(x.size(), y.size());
        for (std::size_t k = 0; k < count && shared > 0; ++k) {
            const T t = x.interpolates() ? T(x[0].t + ((x.back().t - x[0].t) * static_cast<T>(k) /
                                                       static_cast<T>(count)))
                                         : x[k * shared / count].t;
            if (contains(Span<T>{y[0].t, y.back().t}, t)) {
                visit(flatten(x(t)), flatten(y(t)));
            }
        }
    }
    visit(flatten(a.reached().x), flatten(b.reached().x));
}

/// The largest relative difference between two runs, in compartments that hold a billionth of the
/// largest or more. One that changes sign is measured against its own largest size.
template <class Value>
double disagreement(const Result<Value>& a, const Result<Value>& b) {
    if (!b.ok()) {
        return HUGE_VAL;
    }
    using X = decltype(flatten(a.reached().x));
    X peaks = X::zeros(flatten(a.reached().x).size());
    X lows = X::zeros(flatten(a.reached().x).size());
    for_shared_times(a, b, [&](const X& x, const X& /*y*/) {
        for (std::size_t i = 0; i < x.size(); ++i) {
            peaks[i] = max(peaks[i], magnitude(x[i]));
            lows[i] = min(lows[i], x[i]);
        }
    });
    double largest = 0;
    for_shared_times(a, b, [&](const X& x, const X& y) {
        for (std::size_t i = 0; i < x.size(); ++i) {
            const double size = to_double(lows[i] < 0 ? peaks[i] : x[i]) +
                                (1e-9 * to_double(largest_magnitude(peaks)));
            largest = x[i] == y[i]
                          ? largest
                          : max(largest, magnitude(to_double(x[i]) - to_double(y[i])) / size);
        }
    });
    return largest;
}

/// 1500 steps of order 5 go about as far as 500 of order 8, which take twice the calls of `rhs`
/// each. So do stiff steps, which make up a run that has switched once.
constexpr bool is_long(const Statistics& work) {
    const bool of_order_eight = work.evaluations >= 9 * work.steps && work.switches != 1;
    return work.steps >= (of_order_eight ? 500 : 1500);
}

inline constexpr double refinement_factor = 100;
/// The tighter of the two runs is then off by about 1e-5.
inline constexpr double acceptable_disagreement = 1e-3;

constexpr bool is_default(const Tolerance& tolerance) {
    return tolerance.relative == Tolerance{}.relative && tolerance.absolute == Tolerance{}.absolute;
}

constexpr Tolerance scaled(const Tolerance& tolerance, double factor) {
    return {tolerance.relative * factor, tolerance.absolute};
}

/// `solve(tolerance)` at the default tolerance. A long run is held against one that is a hundred
/// times looser, and is repeated a hundred times tighter while the two disagree.
template <class Solve>
auto solve_and_refine(Tolerance tolerance, const Solve& solve) {
    auto result = solve(tolerance);
    if (!is_default(tolerance) || !result.ok() || !is_long(result.statistics())) {
        return result;
    }
    auto other = solve(scaled(tolerance, refinement_factor));
    double gap = disagreement(result, other);
    // After a first refinement, runs that still have no digit in common will not gain four.
    for (int round = 0; gap > acceptable_disagreement && round < (gap < 0.1 ? 2 : 1); ++round) {
        tolerance = scaled(tolerance, 1 / refinement_factor);
        other = solve(tolerance);
        if (!other.ok()) {
            break;
        }
        std::swap(result, other);
        gap = disagreement(result, other);
    }
    if (gap > acceptable_disagreement) {
        RunAccess::warn(
            result, WarningCode::sensitive,
            text_of("the model multiplies small errors, as a chaotic one does: solves at two "
                    "tolerances differ by {:.2g}%. Late values may be wrong. Shorten the span, or "
                    "use only averages over time",
                    100 * gap));
    }
    return result;
}

} // namespace odelith::detail
