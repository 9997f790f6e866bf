#pragma once

#include <odelith/core/names.hpp>

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace odelith::detail {

template <class>
std::vector<std::string> nearest_names(std::span<const std::string> known, std::string_view name) {
    constexpr std::size_t longest = 80;
    const std::string wanted = lower_case(name.substr(0, longest));
    std::vector<std::string> nearest;
    std::size_t best = 1 + (wanted.size() / 4);
    for (const std::string& each : known) {
        const std::string lower = lower_case(std::string_view(each).substr(0, longest));
        const bool part = lower.ends_with('.' + wanted) ||
                          (wanted.size() > 2 && lower.find(wanted) != std::string::npos);
        const std::size_t distance = part ? 0 : edit_distance(wanted, lower);
        if (distance < best) {
            nearest.clear();
            best = distance;
        }
        if (distance == best && nearest.size() < 4) {
            nearest.push_back(each);
        }
    }
    return nearest;
}

template <class>
Failure unknown_name(std::span<const std::string> known, std::string_view name,
                     std::string_view what) {
    constexpr std::size_t most_listed = 70;
    const std::vector<std::string> nearest = nearest_names(known, name);
    return fail(ErrorCode::unknown_name, "no {} is named \"{}\"{} The names are: {}{}", what, name,
                nearest.empty() ? "." : "; did you mean " + joined(nearest, " or ") + '?',
                joined(known.first(std::min(known.size(), most_listed))),
                known.size() > most_listed ? ", ..." : "");
}

} // namespace odelith::detail
