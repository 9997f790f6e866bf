#pragma once

#include <odelith/analysis/reproduction.hpp>
#include <odelith/cli/fit_input.hpp>
#include <odelith/cli/progress_line.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace odelith::detail {

struct NamedDerived {
    std::string name;
    Derived value;
    bool asked = true; ///< One that was not asked for is left out where it has no meaning.
};

/// A product or quotient of settings and numbers, as in `beta/gamma`.
inline Derived product_of(const std::string& text, const std::vector<Setting>& settings) {
    struct Factor {
        std::optional<std::size_t> place;
        double number;
        bool divides;
    };
    std::vector<Factor> factors;
    for (std::size_t first = 0; first <= text.size();) {
        const std::size_t end = std::min(text.find_first_of("*/", first), text.size());
        const std::string word = text.substr(first, end - first);
        const bool number = !word.empty() && (is_digit(word[0]) || word[0] == '.');
        factors.push_back({number ? std::nullopt
                                  : std::optional(place_of_name(
                                        settings, word,
                                        "value for --derive, which only multiplies and divides,")),
                           number ? Arguments::to_number("--derive", word) : 0,
                           first > 0 && text[first - 1] == '/'});
        first = end + 1;
    }
    return [factors](const std::vector<double>& values) {
        double product = 1;
        for (const Factor& factor : factors) {
            const double value = factor.place ? values[*factor.place] : factor.number;
            product = factor.divides ? product / value : product * value;
        }
        return product;
    };
}

/// Those of `--derive`, and R0 if the model names its infections.
inline std::vector<NamedDerived>
derived_of(const Arguments& arguments, const ScenarioProblem& scenario, const FitInput& input) {
    std::vector<NamedDerived> all;
    for (const std::string& word : arguments.all("--derive")) {
        const auto sides = split(word, '=');
        if (sides.size() != 2 || sides[0].empty()) {
            raise(ErrorCode::invalid_input,
                  "--derive takes a name and a formula, as in ratio=beta/gamma, not \"{}\"", word);
        }
        if (std::ranges::count(input.model.settings, sides[0], &Setting::name) +
                std::ranges::count(all, sides[0], &NamedDerived::name) >
            0) {
            raise(ErrorCode::invalid_input, "--derive needs a new name, and {} is taken", sides[0]);
        }
        all.push_back({sides[0], product_of(sides[1], input.model.settings)});
    }
    if (const auto epidemic = scenario.epidemic(input.problem);
        epidemic && std::ranges::count(all, "R0", &NamedDerived::name) +
                            std::ranges::count(input.model.settings, "R0", &Setting::name) ==
                        0) {
        const auto r0 = [base = *epidemic, refusal = scenario.check_infections(input.problem),
                         usual = setting_values(input.problem)](const std::vector<double>& values) {
            refusal.raise_if_any();
            std::vector<double> all_values = usual; // a fit without memory has no orders
            std::ranges::copy(values, all_values.begin());
            ErasedEpidemic moved = base;
            moved.problem = with_setting_values(base.problem, all_values);
            return find_next_generation(moved).r0;
        };
        all.push_back({"R0", r0, false});
    }
    return all;
}

/// Calls `use(derived)`, and only says why not if it was not asked for and cannot be had.
template <class Use>
void try_derived(const NamedDerived& derived, const Console& console, ProgressLine& line, Use use) {
    try {
        use(derived);
    } catch (const Error& error) {
        if (derived.asked) {
            throw;
        }
        line.wipe();
        console.err << fmt::format("{} is left out: {}\n", derived.name, error.what());
    }
}

} // namespace odelith::detail
