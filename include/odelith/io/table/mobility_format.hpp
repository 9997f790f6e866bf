#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace odelith {

/// The answers to whatever a mobility table leaves open.
struct MobilityFormat {
    /// Divides the values from each district by their sum: for counts, hours, bare percentages, or
    /// shares that were rounded coarsely. The value for staying at home must be among them.
    bool normalise = false;

    /// The columns of a list, in any letter case, where they have other names than the usual ones.
    std::string from{};
    std::string to{};
    std::string value{};

    std::optional<char> decimal_mark = std::nullopt;
    std::optional<char> delimiter = std::nullopt;
    std::size_t max_bytes = 16'000'000;
};

} // namespace odelith
