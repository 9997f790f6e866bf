#pragma once

#include <odelith/closed_form/formula.hpp>
#include <odelith/io/format.hpp>
#include <odelith/io/notation.hpp>

#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace odelith {
namespace detail {

struct ClosedFormNotation : Notation {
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
        return block(all);
    }
};

} // namespace detail

/// An `aligned` environment, for use in display math.
template <class M>
std::string latex(const ClosedForm<M>& form) {
    return detail::ClosedFormNotation{{true}}.lines(form);
}

} // namespace odelith

/// `S(t) = 0.99 - 0.00297*t`, a line for each compartment.
template <class M>
struct fmt::formatter<odelith::ClosedForm<M>, char> : odelith::detail::PlainFormat {
    static auto format(const odelith::ClosedForm<M>& form, fmt::format_context& context) {
        return put(odelith::detail::ClosedFormNotation{}.lines(form), context);
    }
};
