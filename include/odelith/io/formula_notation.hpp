#pragma once

#include <odelith/core/text.hpp>
#include <odelith/io/notation.hpp>
#include <odelith/network/expression.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <string>
#include <utility>

namespace odelith::detail {

/// How tightly the outermost operation of a formula binds.
enum class Binding : std::uint8_t { logic, comparison, sum, product, power, atom };

/// A formula with its sign held apart, so that `a + -2*b` can become `a - 2*b`.
struct Phrase {
    std::string text{};
    Binding binding = Binding::atom;
    bool negative = false;
};

/// Spells one operation, with only the parentheses that its meaning needs.
struct FormulaNotation : Notation {
    std::string pi{}; ///< Its symbol, if it may have one.

    [[nodiscard]] Phrase constant(double value) const {
        const double size = std::abs(value);
        for (const int multiple : {1, 2, 4}) {
            if (size == multiple * std::numbers::pi && !pi.empty()) {
                const Phrase symbol{pi, Binding::atom, value < 0};
                return multiple == 1 ? symbol : product(constant(multiple), symbol);
            }
        }
        if (!std::isfinite(value)) {
            return {std::isnan(value) ? name("nan") : either("inf", "\\infty"), Binding::atom,
                    value < 0};
        }
        const std::string digits = number(size);
        return {digits, digits.find(' ') == std::string::npos ? Binding::atom : Binding::product,
                value < 0};
    }

    /// With its sign, and in parentheses if it binds less than `least`.
    [[nodiscard]] std::string whole(Phrase a, Binding least = Binding::logic) const {
        if (a.negative) {
            a = {'-' + unsigned_text(std::move(a), Binding::product), Binding::sum};
        }
        return unsigned_text(std::move(a), least);
    }

    [[nodiscard]] Phrase sum(Phrase a, Phrase b) const {
        std::string text = whole(std::move(a));
        if (b.negative) {
            text += " - " + unsigned_text(std::move(b), Binding::product);
        } else {
            text += b.text.starts_with('-') ? " - " + b.text.substr(1) : " + " + b.text;
        }
        return {std::move(text), Binding::sum};
    }

    [[nodiscard]] Phrase product(Phrase a, Phrase b) const {
        const bool negative = a.negative != b.negative;
        std::string text = unsigned_text(std::move(a), Binding::product);
        const std::string right = unsigned_text(std::move(b), Binding::product);
        // Side by side, two numbers would read as one.
        const char first = right[right.starts_with("\\frac{") ? 6 : 0];
        text += either("*", first >= '0' && first <= '9' ? " \\cdot " : " \\, ") + right;
        return {std::move(text), Binding::product, negative};
    }

    [[nodiscard]] Phrase apply(Operation operation, std::array<Phrase, 3> operands) const {
        auto& [a, b, c] = operands;
        switch (operation) {
        case Operation::negate:
            a.negative = !a.negative;
            return std::move(a);
        case Operation::subtract:
            b.negative = !b.negative;
            return sum(std::move(a), std::move(b));
        case Operation::add:
            return sum(std::move(a), std::move(b));
        case Operation::multiply:
            return product(std::move(a), std::move(b));
        case Operation::divide:
            return quotient(a, b);
        case Operation::pow:
            return {whole(a, Binding::atom) +
                        (latex ? "^{" + whole(b) + '}' : '^' + whole(b, Binding::atom)),
                    Binding::power};
        case Operation::exp:
            return call("exp", whole(a));
        case Operation::log:
            return call(either("log", "ln"), whole(a));
        case Operation::sin:
            return call("sin", whole(a));
        case Operation::cos:
            return call("cos", whole(a));
        case Operation::tanh:
            return call("tanh", whole(a));
        case Operation::sqrt:
            return {text_of(latex ? "\\sqrt{{{}}}" : "sqrt({})", whole(a))};
        case Operation::abs:
            return {text_of(latex ? "\\left|{}\\right|" : "abs({})", whole(a))};
        case Operation::min:
            return call("min", whole(a) + ", " + whole(b));
        case Operation::max:
            return call("max", whole(a) + ", " + whole(b));
        case Operation::where:
            return where(whole(a), whole(b), whole(c));
        default:
            return condition(operation, a, b);
        }
    }

  private:
    [[nodiscard]] std::string either(const char* as_text, const char* as_latex) const {
        return latex ? as_latex : as_text;
    }

    [[nodiscard]] std::string bracketed(const std::string& text) const {
        return latex ? "\\left(" + text + "\\right)" : '(' + text + ')';
    }

    [[nodiscard]] std::string unsigned_text(Phrase a, Binding least) const {
        return a.binding < least ? bracketed(a.text) : std::move(a.text);
    }

    [[nodiscard]] Phrase quotient(const Phrase& a, const Phrase& b) const {
        return {latex ? "\\frac{" + a.text + "}{" + b.text + '}'
                      : unsigned_text(a, Binding::product) + '/' + unsigned_text(b, Binding::power),
                Binding::product, a.negative != b.negative};
    }

    [[nodiscard]] Phrase call(const std::string& function, const std::string& arguments) const {
        // In LaTeX, a power of sin(x) would read as the sine of a power.
        return {either("", "\\") + function + bracketed(arguments),
                latex ? Binding::power : Binding::atom};
    }

    [[nodiscard]] Phrase where(const std::string& test, const std::string& a,
                               const std::string& b) const {
        return {text_of(latex
                            ? "\\left\\{{\\begin{{array}}{{ll}} {1} & \\text{{if }} {0} \\\\ {2} & "
                              "\\text{{otherwise}} \\end{{array}}\\right\\}}"
                            : "where({}, {}, {})",
                        test, a, b)};
    }

    [[nodiscard]] Phrase condition(Operation operation, const Phrase& a, const Phrase& b) const {
        const auto infix = [&](const char* as_text, const char* as_latex, Binding binding) {
            return Phrase{whole(a, Binding::comparison) + either(as_text, as_latex) +
                              whole(b, Binding::comparison),
                          binding};
        };
        switch (operation) {
        case Operation::less:
            return infix(" < ", " < ", Binding::comparison);
        case Operation::less_equal:
            return infix(" <= ", " \\le ", Binding::comparison);
        case Operation::greater:
            return infix(" > ", " > ", Binding::comparison);
        case Operation::greater_equal:
            return infix(" >= ", " \\ge ", Binding::comparison);
        case Operation::equal:
            return infix(" == ", " = ", Binding::comparison);
        case Operation::not_equal:
            return infix(" != ", " \\ne ", Binding::comparison);
        case Operation::logical_and:
            return infix(" and ", " \\text{ and } ", Binding::logic);
        case Operation::logical_or:
            return infix(" or ", " \\text{ or } ", Binding::logic);
        default:
            return {either("not", "\\text{not}") + bracketed(whole(a))};
        }
    }
};

} // namespace odelith::detail
