#pragma once

#include <odelith/core/names.hpp>
#include <odelith/core/text.hpp>
#include <odelith/io/notation.hpp>

#include <algorithm>
#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <vector>

// The names in a model's equations, of which no two may look the same.
namespace odelith::detail {

/// A letter, digits, or a Greek letter's name, as LaTeX. Empty for any other word.
inline std::string latex_letter(const std::string& word) {
    constexpr std::string_view greek =
        " alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
        " upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ";
    if ((word.size() == 1 && word != "_") ||
        word.find_first_not_of("0123456789") == std::string::npos) {
        return word;
    }
    return greek.find(' ' + word + ' ') == std::string_view::npos ? "" : '\\' + word;
}

inline std::vector<std::string> split_name(std::string_view name, std::string_view separators) {
    std::vector<std::string> parts;
    while (!name.empty()) {
        const std::size_t end = std::min(name.find_first_of(separators), name.size());
        if (end > 0) {
            parts.emplace_back(name.substr(0, end));
        }
        name.remove_prefix(std::min(end + 1, name.size()));
    }
    return parts;
}

/// The innermost field is the symbol, and all else its subscript: `beta_h`, `I2`, `towns[3].I`.
inline std::string latex_symbol(std::string_view name) {
    const auto word = [](const std::string& text) {
        const std::string letter = latex_letter(text);
        return letter.empty() ? Notation{true}.name(text) : letter;
    };
    const std::size_t dot = name.rfind('.');
    const std::size_t first = dot == std::string_view::npos ? 0 : dot + 1;
    const std::size_t last = std::min(name.find('[', first), name.size());
    const std::string_view field = name.substr(first, last - first);

    std::string head(field.substr(0, field.find_first_of("_0123456789")));
    std::vector<std::string> subscripts;
    if (latex_letter(head).empty()) {
        head = field;
    } else {
        subscripts = split_name(field.substr(head.size()), "_");
    }
    for (const std::string_view rest : {name.substr(0, first), name.substr(last)}) {
        const std::vector<std::string> parts = split_name(rest, ".[]");
        subscripts.insert(subscripts.end(), parts.begin(), parts.end());
    }
    std::transform(subscripts.begin(), subscripts.end(), subscripts.begin(), word);
    return word(head) + (subscripts.empty() ? "" : "_{" + joined(subscripts, ",") + '}');
}

inline std::string latex_words(std::string_view words) {
    std::string text = "\\text{";
    for (const char c : words) {
        if (c == '\\' || c == '^' || c == '~') {
            text += c == '\\'  ? "\\textbackslash{}"
                    : c == '^' ? "\\textasciicircum{}"
                               : "\\textasciitilde{}";
        } else if (c == '<' || c == '>' || c == '|') {
            text += text_of("${}$", c);
        } else {
            text += std::string_view("_%&#${}").find(c) == std::string_view::npos ? "" : "\\";
            text += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
        }
    }
    return text + '}';
}

/// In quotes, unless it could be the name of a variable.
inline std::string plain_words(std::string_view words) {
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    const auto is_plain = [&](char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c);
    };
    if (!words.empty() && !is_digit(words[0]) &&
        std::all_of(words.begin(), words.end(), is_plain)) {
        return std::string(words);
    }
    std::string text = "\"";
    for (const char c : words) {
        text += c == '"' || c == '\\' ? "\\" : "";
        text += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
    return text + '"';
}

class SymbolNames {
  public:
    explicit SymbolNames(Notation notation) : notation_(notation) {}

    /// If its name is taken, the field gets that of its `owner` too, as in `p.t`.
    std::string field(std::string name, const char* owner) {
        while (!symbols_.insert(spelled(name)).second) {
            name.insert(0, owner);
        }
        stems_.insert(name.substr(0, name.find('[')));
        return spelled(name);
    }

    /// A flow often has the name of its rate, and is then told from it by an ending.
    std::string flow(std::string name) {
        const auto words = [&] { return notation_.latex ? latex_words(name) : plain_words(name); };
        while (stems_.contains(name) || !symbols_.insert(words()).second) {
            name += "_flow";
        }
        stems_.insert(name);
        return words();
    }

    /// A new name for a term that several formulas share.
    std::string shared_term() {
        std::string name;
        while (name.empty() || !is_free(name)) {
            name = text_of("u{}", ++shared_terms_);
        }
        return spelled(name);
    }

    /// Empty if the model has something else of that name.
    [[nodiscard]] std::string pi() const { return is_free("pi") ? spelled("pi") : ""; }

  private:
    [[nodiscard]] std::string spelled(const std::string& name) const {
        return notation_.latex ? latex_symbol(name) : name;
    }

    [[nodiscard]] bool is_free(const std::string& name) const {
        return !stems_.contains(name) && !symbols_.contains(spelled(name));
    }

    Notation notation_;
    std::set<std::string> stems_;   ///< The names without their indices.
    std::set<std::string> symbols_; ///< As they are printed.
    std::size_t shared_terms_ = 0;
};

} // namespace odelith::detail
