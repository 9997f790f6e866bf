#pragma once

#include <odelith/io/formatting.hpp>
#include <odelith/io/formula_notation.hpp>
#include <odelith/io/symbol_names.hpp>
#include <odelith/network/conserved_totals.hpp>
#include <odelith/network/equations.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

/// Writes the shared terms, then the flows, then the derivatives.
class EquationWriter {
  public:
    EquationWriter(const RecordedModel& model, bool as_latex)
        : model_(&model), notation_{{as_latex}}, names_({as_latex}) {
        name_variables();
        name_flows();
        notation_.pi = names_.pi();
        const std::vector<std::string> results = spell_results();
        for (std::size_t k = 0; k < flows_.size(); ++k) {
            define(flows_[k], results[k]);
        }
        if (!as_latex && !lines_.empty()) {
            lines_.emplace_back();
        }
        const std::vector<std::string> slopes = model.has_flows ? sums_of_flows() : results;
        for (std::size_t i = 0; i < slopes.size(); ++i) {
            define(derivative(i), slopes[i]);
        }
    }

    [[nodiscard]] std::string text() const { return notation_.block(lines_); }

  private:
    /// A term of more symbols gets a name if it is used twice. Else a loop could double the
    /// length of a formula in each round.
    static constexpr std::size_t longest_repeated = 8;
    static constexpr std::size_t flows_in_a_row = 5;

    void define(const std::string& left, const std::string& right) {
        lines_.push_back(left + (notation_.latex ? " &= " : " = ") + right);
    }

    void name_variables() {
        variables_.push_back(names_.field("t", ""));
        for (const std::string& name : model_->compartments) {
            variables_.push_back(names_.field(name, "x."));
        }
        for (const std::string& name : model_->parameters) {
            variables_.push_back(names_.field(name, "p."));
        }
    }

    void name_flows() {
        std::map<std::string, std::vector<std::size_t>> by_name;
        for (std::size_t k = 0; k < model_->flows.size(); ++k) {
            by_name[model_->flows[k].name].push_back(k);
        }
        flows_.resize(model_->flows.size());
        for (const auto& [name, places] : by_name) {
            const std::string symbol = names_.flow(name);
            const std::vector<std::string> marks = marks_of(places);
            for (std::size_t k = 0; k < places.size(); ++k) {
                flows_[places[k]] =
                    places.size() == 1
                        ? symbol
                        : text_of(notation_.latex ? "{}_{{{}}}" : "{}[{}]", symbol, marks[k]);
            }
        }
    }

    /// What tells flows of one name apart: their sources, or their targets, or both, or a number.
    [[nodiscard]] std::vector<std::string> marks_of(const std::vector<std::size_t>& places) const {
        const auto first = [&](const std::vector<std::size_t>& end) {
            return end.empty() ? std::string() : variables_[end[0] + 1];
        };
        std::array<std::vector<std::string>, 4> choices;
        for (const std::size_t place : places) {
            const std::string from = first(model_->flows[place].inputs);
            const std::string to = first(model_->flows[place].outputs);
            choices[0].push_back(from);
            choices[1].push_back(to);
            choices[2].push_back(text_of(notation_.latex ? "{} \\to {}" : "{}->{}", from, to));
            choices[3].push_back(text_of("{}", choices[3].size()));
        }
        return *std::find_if(choices.begin(), choices.end(), [](const auto& marks) {
            const std::set<std::string> distinct(marks.begin(), marks.end());
            return distinct.size() == marks.size() && !distinct.contains("");
        });
    }

    [[nodiscard]] std::vector<std::size_t> count_uses() const {
        std::vector<std::size_t> uses(model_->expressions.size());
        for (const std::size_t result : model_->results) {
            ++uses[result];
        }
        for (std::size_t i = uses.size(); i-- > 0;) {
            const Expression& expression = model_->expressions[i];
            for (std::size_t k = 0; k < operand_count(expression.operation) && uses[i] > 0; ++k) {
                ++uses[expression.operands[k]];
            }
        }
        return uses;
    }

    /// Operands come before their uses, so a long sum needs no recursion.
    std::vector<std::string> spell_results() {
        std::vector<std::size_t> uses = count_uses();
        std::vector<std::size_t> lengths(uses.size());
        std::vector<Phrase> phrases(uses.size());
        const auto take = [&](std::size_t i) {
            return --uses[i] == 0 ? std::exchange(phrases[i], {}) : phrases[i];
        };
        for (std::size_t i = 0; i < uses.size(); ++i) {
            if (uses[i] == 0) {
                continue;
            }
            const auto& [operation, places, number] = model_->expressions[i];
            std::array<Phrase, 3> operands;
            for (std::size_t k = 0; k < operand_count(operation); ++k) {
                operands[k] = take(places[k]);
                lengths[i] += lengths[places[k]];
            }
            lengths[i] += operand_count(operation) < 2 ? 1U : 0U;
            phrases[i] = operation == Operation::number ? notation_.constant(number)
                         : operation == Operation::variable
                             ? Phrase{variables_[places[0]]}
                             : notation_.apply(operation, std::move(operands));
            if (uses[i] > 1 && lengths[i] > longest_repeated) {
                const std::string name = names_.shared_term();
                define(name, notation_.whole(std::exchange(phrases[i], {name})));
                lengths[i] = 1;
            }
        }
        std::vector<std::string> results;
        results.reserve(model_->results.size());
        for (const std::size_t result : model_->results) {
            results.push_back(notation_.whole(take(result)));
        }
        return results;
    }

    [[nodiscard]] std::vector<std::string> sums_of_flows() const {
        std::vector<std::string> sums(model_->compartments.size());
        std::vector<std::size_t> counts(sums.size());
        for (std::size_t k = 0; k < flows_.size(); ++k) {
            for (const auto& [i, change] : net_change(model_->flows[k])) {
                Phrase term{flows_[k], Binding::atom, change < 0};
                if (change != 1 && change != -1) {
                    term = notation_.product(notation_.constant(static_cast<double>(change)),
                                             {flows_[k]});
                }
                if (notation_.latex && counts[i] > 0 && counts[i] % flows_in_a_row == 0) {
                    sums[i] += " \\\\\n  &\\quad";
                }
                sums[i] = counts[i]++ == 0 ? notation_.whole(term)
                                           : notation_.sum({std::move(sums[i])}, term).text;
            }
        }
        std::replace(sums.begin(), sums.end(), std::string(), std::string("0"));
        return sums;
    }

    [[nodiscard]] std::string derivative(std::size_t i) const {
        const std::string& name = variables_[i + 1];
        if (model_->orders.empty() || model_->orders[i] == 1) {
            return text_of(notation_.latex ? "\\frac{{d{}}}{{dt}}" : "d{}/dt", name);
        }
        return text_of(notation_.latex ? "{{}}^{{C}}D^{{{}}} {}" : "D^{} {}",
                       notation_.number(model_->orders[i]), name);
    }

    const RecordedModel* model_;
    FormulaNotation notation_;
    SymbolNames names_;
    std::vector<std::string> variables_;
    std::vector<std::string> flows_;
    std::vector<std::string> lines_;
};

} // namespace detail

/// An `aligned` environment, for use in display math.
inline std::string latex(const Equations& equations) {
    return detail::EquationWriter(equations.recorded, true).text();
}

} // namespace odelith

/// `infection = beta*S*I`, a line for each flow, and `dS/dt = -infection` for each compartment.
template <>
struct fmt::formatter<odelith::Equations, char> : odelith::detail::PlainFormat {
    static auto format(const odelith::Equations& equations, fmt::format_context& context) {
        return put(odelith::detail::EquationWriter(equations.recorded, false).text(), context);
    }
};

/// `P + 2 Q`
template <>
struct fmt::formatter<odelith::ConservedTotal, char> : odelith::detail::PlainFormat {
    static auto format(const odelith::ConservedTotal& total, fmt::format_context& context) {
        return put(total.text, context);
    }
};
