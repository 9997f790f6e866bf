#pragma once

#include <odelith/core/names.hpp>
#include <odelith/core/text.hpp>

#include <fmt/format.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace odelith::detail {

/// Spells formulas as plain text or as LaTeX.
struct Notation {
    bool latex = false;

    [[nodiscard]] std::string number(const std::string& digits) const {
        const std::size_t e = digits.find('e');
        return !latex || e == std::string::npos
                   ? digits
                   : fmt::format("{} \\times 10^{{{}}}", digits.substr(0, e),
                                 std::stoi(digits.substr(e + 1)));
    }

    [[nodiscard]] std::string number(double value) const {
        return number(fmt::format("{}", value));
    }

    [[nodiscard]] std::string name(std::string_view field) const {
        std::string text;
        for (const char c : field) {
            text += latex && c == '_' ? "\\_" : std::string(1, c);
        }
        return latex ? "\\mathrm{" + text + '}' : text;
    }

    /// In LaTeX, an `aligned` environment.
    [[nodiscard]] std::string block(const std::vector<std::string>& lines) const {
        return latex ? "\\begin{aligned}\n" + joined(lines, " \\\\\n") + "\n\\end{aligned}"
                     : joined(lines, "\n");
    }
};

} // namespace odelith::detail
