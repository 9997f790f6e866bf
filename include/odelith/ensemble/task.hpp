#pragma once

#include <odelith/solve/run_checks.hpp>
#include <odelith/solve/solve.hpp>
#include <odelith/solve/times.hpp>

#include <cstddef>
#include <span>
#include <tuple>
#include <type_traits>

namespace odelith::detail {

template <Indexable Problems>
using MemberOf = std::remove_cvref_t<decltype(element(std::declval<const Problems&>(), 0))>;

/// What to do with each member of a sweep: the arguments of `try_solve` after the problem.
template <class P, class MethodType, class SteppingType, class... Options>
struct Task {
    using Problem = P;
    using Method = MethodType;
    using Stepping = SteppingType;
    using Outcome = ResultOf<P, Options...>;

    template <OptionKind... Kinds>
    static constexpr std::size_t count = (std::size_t{option_count<Kinds, Options...>} + ...);
    static constexpr std::size_t options_given = sizeof...(Options);

    const Method& method;
    const Stepping& stepping;
    std::tuple<const Options&...> options;

    [[nodiscard, gnu::noinline]] Outcome solve(const P& problem) const {
        return std::apply(
            [&](const Options&... all) {
                return odelith::try_solve(problem, method, stepping, all...);
            },
            options);
    }

    [[nodiscard]] bool input_is_good(const P& problem) const {
        return !check_run<Method>(problem, stepping, options);
    }
};

} // namespace odelith::detail
