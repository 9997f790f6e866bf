#pragma once

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstddef>
#include <map>
#include <numbers>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Evaluates printed equations by the usual rules of precedence. It uses nothing of the library.
namespace support {

using Values = std::map<std::string, double>;

class FormulaReader {
  public:
    FormulaReader(std::string_view text, const Values& values) : rest_(text), values_(&values) {}

    double all() {
        const double value = logic();
        expect(rest_.empty());
        return value;
    }

  private:
    void expect(bool holds) const {
        if (!holds) {
            throw std::runtime_error("cannot read " + std::string(rest_));
        }
    }

    bool skip(std::string_view token) {
        const bool found = rest_.starts_with(token);
        rest_.remove_prefix(found ? token.size() : 0);
        return found;
    }

    static double truth(bool holds) { return holds ? 1 : 0; }

    double logic() {
        const double a = comparison();
        if (skip(" and ")) {
            return std::min(a, comparison());
        }
        return skip(" or ") ? std::max(a, comparison()) : a;
    }

    double comparison() {
        const double a = sum();
        return skip(" < ")    ? truth(a < sum())
               : skip(" <= ") ? truth(a <= sum())
               : skip(" > ")  ? truth(a > sum())
               : skip(" >= ") ? truth(a >= sum())
                              : a;
    }

    double sum() {
        double value = skip("-") ? -product() : product();
        while (rest_.starts_with(" + ") || rest_.starts_with(" - ")) {
            const bool plus = skip(" + ");
            skip(" - ");
            value += plus ? product() : -product();
        }
        return value;
    }

    double product() {
        double value = power();
        while (rest_.starts_with('*') || rest_.starts_with('/')) {
            const bool times = skip("*");
            skip("/");
            value = times ? value * power() : value / power();
        }
        return value;
    }

    double power() {
        const double base = atom();
        return skip("^") ? std::pow(base, power()) : base;
    }

    double atom() {
        if (skip("(")) {
            const double value = logic();
            expect(skip(")"));
            return value;
        }
        if (skip("frac")) {
            const double numerator = atom();
            return numerator / atom();
        }
        expect(!rest_.empty());
        std::size_t size = 0;
        if (std::isdigit(static_cast<unsigned char>(rest_[0])) != 0) {
            const double value = std::stod(std::string(rest_.substr(0, 40)), &size);
            rest_.remove_prefix(size);
            return value;
        }
        size = rest_[0] == '"' ? rest_.find('"', 1) : 0;
        size = std::min(rest_.find_first_of(" */^(),", size), rest_.size());
        const std::string name(rest_.substr(0, size));
        rest_.remove_prefix(size);
        if (skip("(")) {
            return call(name);
        }
        return name == "pi" ? std::numbers::pi : values_->at(name);
    }

    double call(const std::string& name) {
        std::vector<double> a{logic()};
        while (skip(", ")) {
            a.push_back(logic());
        }
        expect(skip(")"));
        a.resize(3);
        return Values{{"exp", std::exp(a[0])},
                      {"log", std::log(a[0])},
                      {"sqrt", std::sqrt(a[0])},
                      {"sin", std::sin(a[0])},
                      {"cos", std::cos(a[0])},
                      {"tanh", std::tanh(a[0])},
                      {"abs", std::abs(a[0])},
                      {"not", 1 - a[0]},
                      {"min", std::min(a[0], a[1])},
                      {"max", std::max(a[0], a[1])},
                      {"where", a[0] != 0 ? a[1] : a[2]},
                      {"cases", a[1] != 0 ? a[0] : a[2]}}
            .at(name);
    }

    std::string_view rest_;
    const Values* values_;
};

/// Adds the left side of each line, which must be new, with the value of its right side.
inline Values evaluate_lines(const std::string& text, Values values) {
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
        if (const std::size_t sign = line.find(" = "); sign != std::string::npos) {
            const double value =
                FormulaReader(std::string_view(line).substr(sign + 3), values).all();
            if (!values.emplace(line.substr(0, sign), value).second) {
                throw std::runtime_error("a name is used twice: " + line);
            }
        }
    }
    return values;
}

/// LaTeX as the reader's text, for a model whose names are single letters.
inline std::string without_latex(std::string text) {
    const std::vector<std::pair<std::string, std::string>> spellings{
        {R"(\left\{\begin{array}{ll} )", "cases("},
        {R"( & \text{if } )", ", "},
        {R"( \\ )", ", "},
        {R"( & \text{otherwise} \end{array}\right\})", ")"},
        {R"( \\)", ""},
        {R"(\text{ and })", "and"},
        {R"(\text{ or })", "or"},
        {R"(\text{not})", "not"},
        {R"(\left|)", "abs("},
        {R"(\right|)", ")"},
        {R"(\left)", ""},
        {R"(\right)", ""},
        {R"( \, )", "*"},
        {R"( \cdot )", "*"},
        {R"( \times )", "*"},
        {R"(\le)", "<="},
        {R"(\ge)", ">="},
        {R"(\ln)", "log"},
        {R"(\frac{dy}{dt})", "dy/dt"},
        {"&=", "="},
        {"\\", ""}};
    for (const auto& [from, to] : spellings) {
        for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at)) {
            text.replace(at, from.size(), to);
        }
    }
    for (std::size_t at = text.find("_{"); at != std::string::npos; at = text.find("_{", at)) {
        text.erase(text.find('}', at), 1).erase(at, 2);
    }
    std::replace(text.begin(), text.end(), '{', '(');
    std::replace(text.begin(), text.end(), '}', ')');
    return text;
}

} // namespace support
