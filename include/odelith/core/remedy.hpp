#pragma once

#include <string>
#include <string_view>

namespace odelith {

/// The end of a message, if it recommends an option or a method. A program with settings of its own
/// can replace it.
struct Remedy {
    std::string option; ///< Such as "Limits::steps". Empty if there is no remedy.
    std::string text;

    friend bool operator==(const Remedy&, const Remedy&) = default;
};

namespace detail {

struct RemedyText {
    const char* option = "";
    const char* text = "";
};

inline std::string with_remedy(std::string_view cause, std::string_view remedy) {
    std::string message;
    message.reserve(cause.size() + 2 + remedy.size());
    message.append(cause).append(remedy.empty() ? "" : ". ").append(remedy);
    return message;
}

inline std::string_view without_remedy(std::string_view message, const Remedy& remedy) {
    const bool has_remedy = !remedy.text.empty() && message.size() >= remedy.text.size() + 2;
    return has_remedy ? message.substr(0, message.size() - remedy.text.size() - 2) : message;
}

} // namespace detail
} // namespace odelith
