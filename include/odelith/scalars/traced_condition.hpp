#pragma once

#include <odelith/scalars/tape.hpp>

#include <concepts>

namespace odelith::detail {

/// A comparison of parameters. It can choose in `where`, but not in an `if`, since a tape is
/// recorded before any parameter is known.
template <class Traced>
struct TracedCondition {
    using Selected = Traced;

    Traced truth; ///< 1 or 0.

    [[nodiscard]] constexpr Traced select(const Traced& a, const Traced& b) const {
        return Traced::choose(truth, a, b);
    }

    constexpr operator bool() const { // NOLINT(google-explicit-constructor): lets `if` compile
        truth.report(TapeFault::branches);
        return false;
    }

    friend constexpr TracedCondition operator!(const TracedCondition& a) { return {1 - a.truth}; }
    friend constexpr TracedCondition operator&&(const TracedCondition& a,
                                                const TracedCondition& b) {
        return {a.truth * b.truth};
    }
    friend constexpr TracedCondition operator||(const TracedCondition& a,
                                                const TracedCondition& b) {
        return !(!a && !b);
    }

    template <class A, class B>
        requires(std::same_as<A, bool> && std::same_as<B, TracedCondition>) ||
                (std::same_as<A, TracedCondition> && std::same_as<B, bool>)
    friend constexpr TracedCondition operator&&(const A& a, const B& b) {
        return {Traced(a) * Traced(b)};
    }
    template <class A, class B>
        requires(std::same_as<A, bool> && std::same_as<B, TracedCondition>) ||
                (std::same_as<A, TracedCondition> && std::same_as<B, bool>)
    friend constexpr TracedCondition operator||(const A& a, const B& b) {
        return !(!a && !b);
    }
};

} // namespace odelith::detail
