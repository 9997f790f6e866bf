#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/network/expression.hpp>

#include <cmath>
#include <concepts>
#include <cstddef>
#include <type_traits>

namespace odelith::detail {

class Symbol;
class SymbolCondition;

template <class C>
concept SymbolConstant = Arithmetic<C> || (std::is_class_v<C> && Real<C>);

template <class A>
concept MixesWithSymbol =
    std::same_as<A, Symbol> || std::same_as<A, SymbolCondition> || SymbolConstant<A>;

template <class A, class B>
concept SymbolOperands = (std::same_as<A, Symbol> && MixesWithSymbol<B>) ||
                         (std::same_as<B, Symbol> && MixesWithSymbol<A>);

/// The scalar that records formulas. It carries its value too, so a model that branches or loops on
/// it runs just as it does on reals, and can be told afterwards why it has no formula.
class Symbol {
  public:
    using Underlying = double;

    constexpr Symbol() = default;

    template <class C>
        requires(!std::same_as<C, Symbol> && SymbolConstant<C>)
    constexpr Symbol(const C& constant) // NOLINT(google-explicit-constructor): constants mix in
        : value_(static_cast<double>(constant)) {}

    // NOLINTNEXTLINE(google-explicit-constructor): as a bool is a number
    Symbol(const SymbolCondition& condition);

    static Symbol variable(ExpressionRecorder& recorder, std::size_t position, double value) {
        return {&recorder, recorder.add({Operation::variable, {position}}), value};
    }

    std::size_t expression_in(ExpressionRecorder& recorder) const {
        return is_constant() ? recorder.add({.number = value_}) : expression_;
    }

    /// Lets a model that calls `std::` functions compile.
    constexpr operator double() const { // NOLINT(google-explicit-constructor)
        report(false);
        return value_;
    }

    /// A flow has named a compartment that is no part of the state.
    [[noreturn]] void report_copy() const {
        raise(ErrorCode::invalid_input, "a compartment of a flow is a copy, or is no part of x. "
                                        "Name it as x.S, or hold it as const auto&");
    }

    // The operators are templates so that they match better than the built-in ones, which the
    // conversion above would otherwise make ambiguous.
    template <class A, SymbolOperands<A> B>
    friend constexpr Symbol operator+(const A& a, const B& b) {
        return sum(a, b);
    }
    template <class A, SymbolOperands<A> B>
    friend constexpr Symbol operator-(const A& a, const B& b) {
        return difference(a, b);
    }
    template <class A, SymbolOperands<A> B>
    friend constexpr Symbol operator*(const A& a, const B& b) {
        return product(a, b);
    }
    template <class A, SymbolOperands<A> B>
    friend constexpr Symbol operator/(const A& a, const B& b) {
        return quotient(a, b);
    }
    friend constexpr Symbol operator-(const Symbol& a) {
        return a.unary(Operation::negate, -a.value_);
    }
    friend constexpr Symbol operator+(const Symbol& a) { return a; }

    constexpr Symbol& operator+=(const Symbol& other) { return *this = sum(*this, other); }
    constexpr Symbol& operator-=(const Symbol& other) { return *this = difference(*this, other); }
    constexpr Symbol& operator*=(const Symbol& other) { return *this = product(*this, other); }
    constexpr Symbol& operator/=(const Symbol& other) { return *this = quotient(*this, other); }

    template <class A, SymbolOperands<A> B>
    friend constexpr auto operator<(const A& a, const B& b) {
        return compare<A>(Operation::less, a, b);
    }
    template <class A, SymbolOperands<A> B>
    friend constexpr auto operator<=(const A& a, const B& b) {
        return compare<A>(Operation::less_equal, a, b);
    }
    template <class A, SymbolOperands<A> B>
    friend constexpr auto operator>(const A& a, const B& b) {
        return compare<A>(Operation::greater, a, b);
    }
    template <class A, SymbolOperands<A> B>
    friend constexpr auto operator>=(const A& a, const B& b) {
        return compare<A>(Operation::greater_equal, a, b);
    }
    template <class A, SymbolOperands<A> B>
    friend constexpr auto operator==(const A& a, const B& b) {
        return compare<A>(Operation::equal, a, b);
    }
    template <class A, SymbolOperands<A> B>
    friend constexpr auto operator!=(const A& a, const B& b) {
        return compare<A>(Operation::not_equal, a, b);
    }

    friend Symbol exp(const Symbol& x) { return x.unary(Operation::exp, std::exp(x.value_)); }
    friend Symbol log(const Symbol& x) { return x.unary(Operation::log, std::log(x.value_)); }
    friend Symbol sqrt(const Symbol& x) { return x.unary(Operation::sqrt, std::sqrt(x.value_)); }
    friend Symbol sin(const Symbol& x) { return x.unary(Operation::sin, std::sin(x.value_)); }
    friend Symbol cos(const Symbol& x) { return x.unary(Operation::cos, std::cos(x.value_)); }
    friend Symbol tanh(const Symbol& x) { return x.unary(Operation::tanh, std::tanh(x.value_)); }
    template <class A, SymbolOperands<A> B>
    friend Symbol pow(const A& base, const B& exponent) {
        return power(base, exponent);
    }

    /// For `ode::abs`.
    [[nodiscard]] constexpr Symbol magnitude() const {
        return unary(Operation::abs, value_ < 0 ? -value_ : value_);
    }

  private:
    friend SymbolCondition;

    constexpr Symbol(ExpressionRecorder* recorder, std::size_t expression, double value)
        : recorder_(recorder), expression_(expression), value_(value) {}

    [[nodiscard]] constexpr bool is_constant() const { return recorder_ == nullptr; }
    [[nodiscard]] constexpr bool is(double number) const {
        return is_constant() && value_ == number;
    }

    constexpr void report(bool branches) const {
        if (!is_constant()) {
            recorder_->report(branches, expression_);
        }
    }

    [[nodiscard]] constexpr Symbol unary(Operation operation, double value) const {
        return {recorder_, is_constant() ? 0 : recorder_->add({operation, {expression_}}), value};
    }

    static constexpr Symbol binary(Operation operation, const Symbol& a, const Symbol& b,
                                   double value) {
        if (a.is_constant() && b.is_constant()) {
            return value;
        }
        ExpressionRecorder& recorder = *(a.is_constant() ? b : a).recorder_;
        return {&recorder,
                recorder.add({operation, {a.expression_in(recorder), b.expression_in(recorder)}}),
                value};
    }

    /// A template, since the condition is not yet a complete type.
    template <class A, class Condition = SymbolCondition>
    static constexpr Condition compare(Operation operation, const Symbol& a, const Symbol& b) {
        return {operation, a, b};
    }

    // Sums that start from 0 and tables that hold 0 or 1 leave no trace.
    static constexpr Symbol sum(const Symbol& a, const Symbol& b) {
        return a.is(0) ? b : b.is(0) ? a : binary(Operation::add, a, b, a.value_ + b.value_);
    }
    static constexpr Symbol difference(const Symbol& a, const Symbol& b) {
        return b.is(0) ? a : a.is(0) ? -b : binary(Operation::subtract, a, b, a.value_ - b.value_);
    }
    static constexpr Symbol product(const Symbol& a, const Symbol& b) {
        if (a.is(0) || b.is(1)) {
            return a;
        }
        if (b.is(0) || a.is(1)) {
            return b;
        }
        return a.is(-1) ? -b : binary(Operation::multiply, a, b, a.value_ * b.value_);
    }
    static constexpr Symbol quotient(const Symbol& a, const Symbol& b) {
        return b.is(1) ? a : binary(Operation::divide, a, b, a.value_ / b.value_);
    }
    static Symbol power(const Symbol& a, const Symbol& b) {
        return b.is(1) ? a : binary(Operation::pow, a, b, std::pow(a.value_, b.value_));
    }

    ExpressionRecorder* recorder_ = nullptr; ///< Null in a constant.
    std::size_t expression_ = 0;
    double value_ = 0;
};

/// A comparison. It can choose in `where`, but an `if` would record only one of its branches.
class SymbolCondition {
  public:
    using Selected = Symbol;

    constexpr SymbolCondition(Operation operation, const Symbol& a, const Symbol& b)
        : truth_(Symbol::binary(operation, a, b, holds(operation, a.value_, b.value_) ? 1 : 0)) {}

    [[nodiscard]] constexpr Symbol select(const Symbol& a, const Symbol& b) const {
        const Symbol& chosen = truth_.value_ != 0 ? a : b;
        if (truth_.is_constant()) {
            return chosen;
        }
        ExpressionRecorder& recorder = *truth_.recorder_;
        const std::size_t first = a.expression_in(recorder);
        return {&recorder, recorder.add_where(truth_.expression_, first, b.expression_in(recorder)),
                chosen.value_};
    }

    constexpr operator bool() const { // NOLINT(google-explicit-constructor): lets `if` compile
        truth_.report(true);
        return truth_.value_ != 0;
    }

    constexpr SymbolCondition operator!() const {
        return SymbolCondition(truth_.unary(Operation::logical_not, 1 - truth_.value_));
    }

    // With a plain bool the built-in operators apply, since `i < n && x.I[i] > 0` must stop early.
    template <std::same_as<SymbolCondition> A>
    friend constexpr SymbolCondition operator&&(const A& a, const A& b) {
        return a.joined(Operation::logical_and, b, 1);
    }
    template <std::same_as<SymbolCondition> A>
    friend constexpr SymbolCondition operator||(const A& a, const A& b) {
        return a.joined(Operation::logical_or, b, 0);
    }

  private:
    constexpr explicit SymbolCondition(const Symbol& truth) : truth_(truth) {}

    [[nodiscard]] constexpr SymbolCondition joined(Operation operation, const SymbolCondition& b,
                                                   double neutral) const {
        if (truth_.is_constant()) {
            return truth_.is(neutral) ? b : *this;
        }
        if (b.truth_.is_constant()) {
            return b.truth_.is(neutral) ? *this : b;
        }
        return {operation, truth_, b.truth_};
    }

    static constexpr bool holds(Operation operation, double a, double b) {
        switch (operation) {
        case Operation::less:
            return a < b;
        case Operation::less_equal:
            return a <= b;
        case Operation::greater:
            return a > b;
        case Operation::greater_equal:
            return a >= b;
        case Operation::equal:
            return a == b;
        case Operation::not_equal:
            return a != b;
        case Operation::logical_and:
            return a != 0 && b != 0;
        default:
            return a != 0 || b != 0;
        }
    }

    Symbol truth_; ///< 1 or 0.
};

inline Symbol::Symbol(const SymbolCondition& condition) : Symbol(condition.select(1, 0)) {}

} // namespace odelith::detail
