#pragma once

#include <odelith/calendar/calendar.hpp>
#include <odelith/cli/requests.hpp>
#include <odelith/core/names.hpp>
#include <odelith/ensemble/between.hpp>
#include <odelith/io/table/numbers.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace odelith::detail {

inline std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> parts(1);
    for (const char c : text) {
        if (c == separator) {
            parts.emplace_back();
        } else {
            parts.back() += c;
        }
    }
    return parts;
}

/// The options of a command line, read as what they stand for.
class Arguments {
  public:
    std::map<std::string, std::vector<std::string>> given;
    std::vector<Arguments> series{}; ///< The options of a table that follow each `--series`.

    [[nodiscard]] const std::vector<std::string>& all(const std::string& option) const {
        static const std::vector<std::string> none;
        const auto found = given.find(option);
        return found == given.end() ? none : found->second;
    }

    [[nodiscard]] bool has(const std::string& option) const { return !all(option).empty(); }

    [[nodiscard]] std::string text(const std::string& option, const std::string& usual = "") const {
        return has(option) ? all(option).back() : usual;
    }

    [[nodiscard]] std::optional<double> number(const std::string& option) const {
        return has(option) ? std::optional(to_number(option, text(option))) : std::nullopt;
    }

    [[nodiscard]] std::size_t count(const std::string& option, std::size_t usual,
                                    double least = 1) const {
        const double value = number(option).value_or(static_cast<double>(usual));
        if (value < least || value > 9e15 || value != std::floor(value)) {
            raise(ErrorCode::invalid_input,
                  "{} is {}, but it must be a whole number from {} to 9e15", option, text(option),
                  least);
        }
        return static_cast<std::size_t>(value);
    }

    /// The place of the option's value among the words; unset, that of the first.
    template <class Enum>
    [[nodiscard]] Enum choice(const std::string& option,
                              const std::vector<std::string>& words) const {
        return static_cast<Enum>(
            name_index(words, lower_case(text(option, words[0])), "choice of " + option));
    }

    [[nodiscard]] std::optional<char> character(const std::string& option) const {
        const std::string word = text(option);
        if (has(option) && word.size() != 1 && word != "tab") {
            raise(ErrorCode::invalid_input, "{} takes one character, not \"{}\"", option, word);
        }
        return has(option) ? std::optional(word == "tab" ? '\t' : word[0]) : std::nullopt;
    }

    /// Each `name=value`.
    [[nodiscard]] std::vector<std::pair<std::string, double>>
    assignments(const std::string& option) const {
        std::vector<std::pair<std::string, double>> pairs;
        for (const std::string& word : all(option)) {
            const auto sides = split(word, '=');
            if (sides.size() != 2) {
                raise(ErrorCode::invalid_input, "{} takes name=value, not \"{}\"", option, word);
            }
            pairs.emplace_back(sides[0], to_number(option + ' ' + sides[0], sides[1]));
        }
        return pairs;
    }

    /// Each `name=low:high`, with `:log` after it for a logarithmic one.
    [[nodiscard]] std::vector<Between> ranges(const std::string& option) const {
        std::vector<Between> found;
        for (const std::string& word : all(option)) {
            const auto sides = split(word, '=');
            const auto parts = split(sides.back(), ':');
            if (sides.size() != 2 || parts.size() < 2 || parts.size() > 3 ||
                (parts.size() == 3 && parts[2] != "log")) {
                raise(ErrorCode::invalid_input,
                      "{} takes name=low:high or name=low:high:log, not \"{}\"", option, word);
            }
            found.push_back({sides[0], to_number(option, parts[0]), to_number(option, parts[1]),
                             parts.size() == 3 ? Spacing::logarithmic : Spacing::linear});
        }
        return found;
    }

    /// A number, or with a calendar also a date.
    [[nodiscard]] std::optional<double> time(const std::string& option,
                                             const std::optional<Calendar>& calendar) const {
        if (const std::string word = text(option);
            calendar && word.size() == 4 && std::ranges::all_of(word, is_digit) &&
            std::abs(to_number(option, word) - int{date_of(calendar->clock().origin).year()}) <
                100) {
            raise(
                ErrorCode::invalid_time,
                "{0} {1} is ambiguous: write {1}-01-01 for the year, or {1}.0 for the model's time",
                option, word);
        }
        if (!has(option) || !starts_with_year(text(option)) || parse_number(text(option), '.')) {
            return number(option);
        }
        if (!calendar) {
            raise(ErrorCode::invalid_time,
                  "{} takes a number here, since no date is time 0; for a date, give --origin",
                  option);
        }
        return calendar->time(text(option));
    }

    [[nodiscard]] RunRequest run_request(const std::optional<Calendar>& calendar = {}) const {
        return {assignments("--set"),  number("--order"), time("--until", calendar),
                text("--method"),      number("--step"),  number("--rtol"),
                number("--atol"),      number("--every"), all("--total"),
                count("--seed", 1, 0), kernel(),          assignments("--initial-derivative")};
    }

    [[nodiscard]] KernelChoice kernel() const {
        KernelChoice chosen{
            choice<KernelKind>("--kernel", {"caputo", "caputo-fabrizio", "atangana-baleanu"}),
            lower_case(text("--normalisation")) == "gamma"
                ? std::nullopt
                : std::optional(number("--normalisation").value_or(1)),
            has("--continuous")};
        for (const char* const option : {"--normalisation", "--continuous"}) {
            if (has(option) && chosen.is_caputo()) {
                raise(ErrorCode::invalid_input,
                      "{} needs --kernel caputo-fabrizio or atangana-baleanu", option);
            }
        }
        return chosen;
    }

    static double to_number(const std::string& option, const std::string& word) {
        const auto value =
            word.find_first_of(", '") == std::string::npos ? parse_number(word, '.') : std::nullopt;
        if (!value) {
            raise(ErrorCode::invalid_input,
                  "{} takes a finite number such as 0.25 or 1e-6, not \"{}\"", option, word);
        }
        return *value;
    }
};

} // namespace odelith::detail
