#pragma once

#include "support/catch.hpp"

#include <initializer_list>
#include <string>
#include <string_view>

namespace support {

inline void check_text(const std::string& text, std::initializer_list<std::string_view> parts) {
    INFO(text);
    for (const std::string_view part : parts) {
        INFO("missing: " << part);
        CHECK(text.find(part) != std::string::npos);
    }
}

} // namespace support
