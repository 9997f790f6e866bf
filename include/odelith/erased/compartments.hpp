#pragma once

#include <odelith/core/names.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace odelith::detail {

/// The compartments with those names. That of an array or a struct stands for all that it holds,
/// and "towns.I" for the I of every town.
template <class = void>
std::vector<std::size_t> compartments_named(const std::vector<std::string>& names,
                                            const std::vector<std::string>& wanted) {
    std::vector<std::size_t> found;
    for (const std::string_view stem : wanted) {
        const std::size_t before = found.size();
        for (std::size_t i = 0; i < names.size(); ++i) {
            if (is_part_of(names[i], stem)) {
                found.push_back(i);
            }
        }
        if (found.size() == before) {
            found.push_back(name_index(names, stem, "field"));
        }
    }
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

} // namespace odelith::detail
