#pragma once

#include <odelith/closed_form/formula.hpp>
#include <odelith/io/format.hpp>

#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace odelith {
namespace detail {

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

    /// A factor of 1 is left out.
    [[nodiscard]] std::string times(const std::string& factor, const std::string& rest) const {
        return factor == "1"    ? rest
               : factor == "-1" ? '-' + rest
                                : factor + (latex ? " \\, " : "*") + rest;
    }

    /// Without its sign.
    [[nodiscard]] std::string term(const Term& term, const std::string& time) const {
        std::string text = number(term.digits.substr(term.digits.starts_with('-') ? 1 : 0));
        if (term.power > 0) {
            const std::string power =
                latex ? fmt::format("^{{{}}}", term.power) : fmt::format("^{}", term.power);
            text = times(text, term.power == 1 ? time : time + power);
        }
        if (term.rate != 0) {
            const std::string exponent = times(number(-term.rate), time);
            text = times(text, latex ? "e^{" + exponent + '}' : "exp(" + exponent + ')');
        }
        return text;
    }

    [[nodiscard]] std::string sum(const std::vector<Term>& terms, double origin) const {
        const std::string time = origin == 0 ? "t"
                                             : fmt::format("(t {} {})", origin < 0 ? '+' : '-',
                                                           number(std::abs(origin)));
        std::string text;
        for (std::size_t k = 0; k < terms.size(); ++k) {
            const bool negative = terms[k].digits.starts_with('-');
            text += latex && k > 0 && k % 2 == 0 ? " \\\\\n  &\\quad" : "";
            text += (k == 0 ? (negative ? "-" : "") : (negative ? " - " : " + ")) +
                    term(terms[k], time);
        }
        return terms.empty() ? "0" : text;
    }

    template <class M>
    [[nodiscard]] std::string lines(const ClosedForm<M>& form) const {
        std::vector<std::string> all;
        for (const auto& piece : form.pieces()) {
            if (form.pieces().size() > 1) {
                all.push_back(
                    fmt::format(fmt::runtime(latex ? "&\\text{{from }} t = {} \\text{{ to }} {}"
                                                   : "from t = {} to {}"),
                                number(piece.span().start), number(piece.span().end)));
            }
            for (const std::string& field : field_names<StateOf<M>>()) {
                all.push_back(name(field) + (latex ? "(t) &= " : "(t) = ") +
                              sum(piece.terms(field), piece.span().start));
            }
        }
        std::string text;
        for (const std::string& line : all) {
            text += (text.empty() ? "" : latex ? " \\\\\n" : "\n") + line;
        }
        return text;
    }
};

} // namespace detail

/// An `aligned` environment, for use in display math.
template <class M>
std::string latex(const ClosedForm<M>& form) {
    return "\\begin{aligned}\n" + detail::Notation{true}.lines(form) + "\n\\end{aligned}";
}

} // namespace odelith

/// `S(t) = 0.99 - 0.00297*t`, a line for each compartment.
template <class M>
struct fmt::formatter<odelith::ClosedForm<M>, char> : odelith::detail::PlainFormat {
    static auto format(const odelith::ClosedForm<M>& form, fmt::format_context& context) {
        return put(odelith::detail::Notation{}.lines(form), context);
    }
};
