#pragma once

#include <string_view>

namespace odelith {

/// The release, as major.minor.patch.
inline constexpr std::string_view version = "0.1.0";

} // namespace odelith
