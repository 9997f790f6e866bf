#pragma once

#include <odelith/odelith.hpp>

#include <algorithm>
#include <type_traits>
#include <vector>

namespace bench {

/// The end of a problem that is not stiff, from a tight solve in long double. That a peer then
/// meets a goal shows that the two agree.
template <class M>
std::vector<double> precise_end(const odelith::Problem<M>& problem) {
    using Precise = odelith::Problem<M, long double>;
    const auto widen = [](auto& to, const auto& from) {
        auto wide = odelith::flatten(to);
        std::ranges::copy(odelith::flatten(from), wide.begin());
        to = odelith::unflatten<std::remove_cvref_t<decltype(to)>>(wide);
    };
    Precise precise{.span = {problem.span.start, problem.span.end}};
    widen(precise.initial, problem.initial);
    widen(precise.parameters, problem.parameters);
    const auto end =
        odelith::flatten(odelith::solve(precise, odelith::DormandPrince853{},
                                        odelith::Tolerance{1e-16, 1e-22}, odelith::final_state));
    return {end.begin(), end.end()};
}

} // namespace bench
