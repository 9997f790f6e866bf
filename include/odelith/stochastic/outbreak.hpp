#pragma once

#include <odelith/core/field_lookup.hpp>
#include <odelith/ensemble/sweep.hpp>
#include <odelith/stochastic/jump_events.hpp>
#include <odelith/stochastic/problem.hpp>

#include <cmath>
#include <cstddef>

namespace odelith {

/// The share of runs with a large outbreak, and Wilson's 95% interval for that chance.
struct OutbreakChance {
    double chance = 0;
    double low = 0;
    double high = 0;
    std::size_t large = 0;
    std::size_t runs = 0;
};

namespace detail {

inline OutbreakChance wilson_interval(std::size_t large, std::size_t runs) {
    constexpr double z = 1.959963984540054;
    const auto n = static_cast<double>(runs);
    const auto k = static_cast<double>(large);
    const double centre = (k + (z * z / 2)) / (n + (z * z));
    const double reach = z * std::sqrt((k * (n - k) / n) + (z * z / 4)) / (n + (z * z));
    return {k / n, large == 0 ? 0 : centre - reach, large == runs ? 1 : centre + reach, large,
            runs};
}

} // namespace detail

/// The chance that `observed` reaches `threshold` within the span. That is a compartment's name, a
/// member pointer, or a function of the state. Each run ends as soon as it does.
template <class Problems, class Observed, class... Choices>
OutbreakChance outbreak_chance(const Problems& runs, const Observed& observed, double threshold,
                               const Choices&... choices) {
    static_assert(detail::check_sweep<Problems, Choices...>());
    constexpr bool by_chance = detail::Stochastic<detail::MemberOf<Problems>>;
    static_assert(by_chance, "odelith: outbreak_chance takes replicates(problem, count, seed)");
    const auto count = static_cast<std::size_t>(std::size(runs));
    if (count == 0 || !detail::is_finite(threshold)) {
        detail::raise(ErrorCode::invalid_input,
                      "the chance of an outbreak needs at least one run and a finite threshold, "
                      "not {} runs and {}",
                      count, threshold);
    }
    const auto observe = detail::selector(observed, detail::element(runs, 0).initial);
    auto excess = [&](const typename detail::MemberOf<Problems>::State& x) {
        return static_cast<double>(observe(x)) - threshold;
    };
    std::size_t large = 0;
    const auto tally = [&](std::size_t member, const auto& result) {
        if (!result.ok()) {
            detail::raise(detail::in_context(result.error(), "member {} failed: ", member));
        }
        if (const double start = excess(detail::element(runs, member).initial); start >= 0) {
            detail::raise(ErrorCode::invalid_input,
                          "the threshold of a large outbreak is {}, but the run starts at {}",
                          threshold, start + threshold);
        }
        large += excess(result.value()) >= 0 ? 1U : 0U;
    };
    const std::size_t done = odelith::for_each_result(
        runs, tally, choices...,
        odelith::event(detail::Threshold<decltype(excess)>{excess}, Crossing::rising).end_run(),
        final_state);
    if (done < count) {
        detail::raise(ErrorCode::cancelled, "the sweep was cancelled after {} of {} members", done,
                      count);
    }
    return detail::wilson_interval(large, count);
}

} // namespace odelith
