#pragma once

#include "support/catch.hpp"

#include <odelith/io/table/read_observations.hpp>

#include <initializer_list>
#include <string>
#include <string_view>

namespace support {

using Words = std::initializer_list<std::string_view>;

inline void check_words(const std::string& message, Words words) {
    for (const std::string_view word : words) {
        INFO(message << "\nmissing: " << word);
        CHECK(message.find(word) != std::string::npos);
    }
}

/// The call must fail, and name this option as its remedy.
template <class Call>
void check_asks(Call call, std::string_view option, Words words) {
    try {
        static_cast<void>(call());
        FAIL("no error was thrown");
    } catch (const odelith::Error& error) {
        INFO(error.what());
        CHECK(error.remedy().option == option);
        check_words(error.what(), words);
    }
}

inline void check_asks(std::string_view text, const odelith::TableFormat& format,
                       std::string_view option, Words words = {}) {
    INFO(text);
    check_asks([&] { return odelith::parse_observations(text, format); }, option, words);
}

} // namespace support
