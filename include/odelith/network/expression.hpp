#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

// Formulas as a model wrote them. Unlike a `Tape` they keep the parameters, and are for reading.
namespace odelith::detail {

/// In the order of their operands' count.
enum class Operation : std::uint8_t {
    number,
    variable,
    negate,
    exp,
    log,
    sqrt,
    sin,
    cos,
    tanh,
    abs,
    logical_not,
    add,
    subtract,
    multiply,
    divide,
    pow,
    min,
    max,
    less,
    less_equal,
    greater,
    greater_equal,
    equal,
    not_equal,
    logical_and,
    logical_or,
    where
};

constexpr std::size_t operand_count(Operation operation) {
    return operation < Operation::negate  ? 0
           : operation < Operation::add   ? 1
           : operation < Operation::where ? 2
                                          : 3;
}

struct Expression {
    Operation operation = Operation::number;
    std::array<std::size_t, 3> operands{}; ///< Earlier expressions, or a variable's own position.
    double number = 0;
};

/// What a model did that no formula can hold.
struct RecordingFault {
    bool branches = false; ///< Or else it took a plain value.
    std::size_t variable = 0;
};

/// Holds each distinct expression once.
class ExpressionRecorder {
  public:
    std::size_t add(const Expression& expression) {
        const auto& [a, b, c] = expression.operands;
        const Key key{static_cast<std::uint64_t>(expression.operation), a, b, c,
                      std::bit_cast<std::uint64_t>(expression.number)};
        const auto [entry, is_new] = places_.try_emplace(key, all_.size());
        if (is_new) {
            all_.push_back(expression);
        }
        return entry->second;
    }

    /// `ode::min` and `ode::max` arrive as a `where`, with a test that passes NaN on.
    std::size_t add_where(std::size_t condition, std::size_t a, std::size_t b) {
        Expression test = all_[condition];
        if (test.operation == Operation::logical_or &&
            is(all_[test.operands[1]], Operation::not_equal, a, a)) {
            test = all_[test.operands[0]];
        }
        if (is(test, Operation::less, a, b)) {
            return add({Operation::min, {b, a}});
        }
        if (is(test, Operation::less, b, a)) {
            return add({Operation::max, {b, a}});
        }
        return add({Operation::where, {condition, a, b}});
    }

    /// Keeps the first fault, with one variable that the expression depends on.
    void report(bool branches, std::size_t expression) {
        if (fault_) {
            return;
        }
        while (all_[expression].operation != Operation::variable) {
            const auto& operands = all_[expression].operands;
            expression = operands[all_[operands[0]].operation == Operation::number ? 1 : 0];
        }
        fault_ = RecordingFault{branches, all_[expression].operands[0]};
    }

    [[nodiscard]] const std::optional<RecordingFault>& fault() const { return fault_; }
    [[nodiscard]] const std::vector<Expression>& expressions() const { return all_; }

  private:
    using Key = std::array<std::uint64_t, 5>;

    static bool is(const Expression& given, Operation operation, std::size_t a, std::size_t b) {
        return given.operation == operation && given.operands[0] == a && given.operands[1] == b;
    }

    std::vector<Expression> all_;
    std::map<Key, std::size_t> places_;
    std::optional<RecordingFault> fault_;
};

} // namespace odelith::detail
