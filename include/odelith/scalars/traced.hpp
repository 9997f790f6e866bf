#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/scalars/tape.hpp>
#include <odelith/scalars/traced_condition.hpp>

#include <concepts>
#include <cstddef>
#include <limits>
#include <type_traits>

namespace odelith::detail {

/// The value of every parameter while a model is recorded at compile time.
struct Unknown {
    using Underlying = double;
};

/// The scalar that writes a `Tape`. A term that varies with the state or the time becomes a node;
/// any other is simply computed, as a `Value`, and joins the tape only where it meets one that
/// does.
template <class Value>
class Traced {
  public:
    using Underlying = RealOf<Value>;
    using Condition = TracedCondition<Traced>;

    constexpr Traced() = default;

    template <ConstantFor<Traced> C>
    constexpr Traced(const C& literal) // NOLINT(google-explicit-constructor): constants mix in
        : integral_(std::integral<C>) {
        if constexpr (known) {
            value_ = static_cast<Value>(literal);
        }
        if constexpr (Arithmetic<C>) {
            const auto number = static_cast<long double>(literal);
            if (number >= 0 && number <= 64 && number == static_cast<int>(number)) {
                whole_ = static_cast<int>(number);
            }
        }
    }

    // NOLINTNEXTLINE(google-explicit-constructor): as a bool is a number
    constexpr Traced(const Condition& condition) : Traced(condition.truth) {}

    static constexpr Traced parameter(Tape<Value>& tape, const Value& value) {
        return Traced(&tape, fixed, value);
    }

    static constexpr Traced of(Tape<Value>& tape, const Node& node) {
        return Traced(&tape, tape.add(node), Value{});
    }

    constexpr std::size_t node_on(Tape<Value>& tape) const {
        return varies() ? node_ : tape.add_constant(value_);
    }

    /// Lets a model that calls `std::` functions compile, so that it can be told why that is no
    /// good.
    constexpr operator double() const { // NOLINT(google-explicit-constructor)
        report(TapeFault::takes_plain_value);
        return 1;
    }

    /// A flow has named a compartment that is no part of the state.
    constexpr void report_copy() const { report(TapeFault::copies_compartment); }

    // The operators are templates so that they match better than the built-in ones, which the
    // conversion above would otherwise make ambiguous.
    template <class A, Operands<A, Traced> B>
    friend constexpr Traced operator+(const A& a, const B& b) {
        return binary(Op::add, a, b, [](const auto& x, const auto& y) { return x + y; });
    }
    template <class A, Operands<A, Traced> B>
    friend constexpr Traced operator-(const A& a, const B& b) {
        return binary(Op::subtract, a, b, [](const auto& x, const auto& y) { return x - y; });
    }
    template <class A, Operands<A, Traced> B>
    friend constexpr Traced operator*(const A& a, const B& b) {
        return binary(Op::multiply, a, b, [](const auto& x, const auto& y) { return x * y; });
    }
    template <class A, Operands<A, Traced> B>
    friend constexpr Traced operator/(const A& a, const B& b) {
        return quotient(a, b);
    }
    friend constexpr Traced operator-(const Traced& a) {
        return a.unary(Op::negate, [](const auto& x) { return -x; });
    }
    friend constexpr Traced operator+(const Traced& a) { return a; }

    constexpr Traced& operator+=(const Traced& other) { return *this = *this + other; }
    constexpr Traced& operator-=(const Traced& other) { return *this = *this - other; }
    constexpr Traced& operator*=(const Traced& other) { return *this = *this * other; }
    constexpr Traced& operator/=(const Traced& other) { return *this = *this / other; }

    template <class A, Operands<A, Traced> B>
    friend constexpr Condition operator<(const A& a, const B& b) {
        return compare(a, b, [](const auto& x, const auto& y) { return x < y; });
    }
    template <class A, Operands<A, Traced> B>
    friend constexpr Condition operator<=(const A& a, const B& b) {
        return compare(a, b, [](const auto& x, const auto& y) { return x <= y; });
    }
    template <class A, Operands<A, Traced> B>
    friend constexpr Condition operator==(const A& a, const B& b) {
        return compare(a, b, [](const auto& x, const auto& y) { return x == y; });
    }
    template <class A, Operands<A, Traced> B>
    friend constexpr Condition operator>(const A& a, const B& b) {
        return b < a;
    }
    template <class A, Operands<A, Traced> B>
    friend constexpr Condition operator>=(const A& a, const B& b) {
        return b <= a;
    }
    template <class A, Operands<A, Traced> B>
    friend constexpr Condition operator!=(const A& a, const B& b) {
        return !(a == b);
    }

    friend constexpr Traced exp(const Traced& x) {
        const Traced y = x.unary(Op::exp, [](const auto& u) { return odelith::exp(u); });
        return y.with_derivative([&] { return y; });
    }
    friend constexpr Traced log(const Traced& x) {
        const Traced y = x.unary(Op::log, [](const auto& u) { return odelith::log(u); });
        return y.with_derivative([&] { return 1 / x; });
    }
    friend constexpr Traced sqrt(const Traced& x) {
        const Traced y = x.unary(Op::sqrt, [](const auto& u) { return odelith::sqrt(u); });
        return y.with_derivative([&] { return 0.5 / y; });
    }
    friend constexpr Traced sin(const Traced& x) {
        const Traced y = x.sine();
        return y.with_derivative([&] { return x.cosine().with_derivative([&] { return -y; }); });
    }
    friend constexpr Traced cos(const Traced& x) {
        const Traced y = x.cosine();
        return y.with_derivative([&] { return -x.sine().with_derivative([&] { return y; }); });
    }
    friend constexpr Traced tanh(const Traced& x) {
        const Traced y = x.unary(Op::tanh, [](const auto& u) { return odelith::tanh(u); });
        return y.with_derivative([&] { return 1 - (y * y); });
    }
    template <class A, Operands<A, Traced> B>
    friend constexpr Traced pow(const A& base, const B& exponent) {
        return power(base, exponent);
    }

  private:
    friend Condition;

    static constexpr bool known = !std::same_as<Value, Unknown>;
    static constexpr std::size_t fixed = std::numeric_limits<std::size_t>::max();

    constexpr Traced(Tape<Value>* tape, std::size_t node, const Value& value)
        : tape_(tape), node_(node), value_(value) {}

    [[nodiscard]] constexpr bool varies() const { return node_ != fixed; }

    constexpr void report(TapeFault fault) const {
        if (tape_ == nullptr) {
            raise(ErrorCode::unsupported, "Taylor cannot record an if or a std:: function on a T");
        }
        tape_->report(fault);
    }

    template <class Compute, class... Operand>
    static constexpr Traced computed([[maybe_unused]] Compute compute, const Operand&... operand) {
        Tape<Value>* tape = nullptr;
        ((tape = operand.tape_ != nullptr ? operand.tape_ : tape), ...);
        if constexpr (known) {
            return Traced(tape, fixed, Value(compute(operand.value_...)));
        } else {
            return Traced(tape, fixed, {});
        }
    }

    template <class Compute>
    [[nodiscard]] constexpr Traced unary(Op op, Compute compute) const {
        return varies() ? of(*tape_, {.op = op, .a = node_}) : computed(compute, *this);
    }

    template <class Compute>
    static constexpr Traced binary(Op op, const Traced& a, const Traced& b, Compute compute) {
        if (!a.varies() && !b.varies()) {
            return computed(compute, a, b);
        }
        Tape<Value>& tape = *(a.varies() ? a : b).tape_;
        return of(tape, {.op = op, .a = a.node_on(tape), .b = b.node_on(tape)});
    }

    template <class Derivative>
    [[nodiscard]] constexpr Traced with_derivative(Derivative derivative) const {
        if (varies()) {
            tape_->set_derivative(node_, derivative().node_);
        }
        return *this;
    }

    [[nodiscard]] constexpr Traced sine() const {
        return unary(Op::sin, [](const auto& u) { return odelith::sin(u); });
    }
    [[nodiscard]] constexpr Traced cosine() const {
        return unary(Op::cos, [](const auto& u) { return odelith::cos(u); });
    }

    static constexpr Traced quotient(const Traced& a, const Traced& b) {
        const auto divide = [](const auto& x, const auto& y) { return x / y; };
        if (!b.varies()) {
            return a.varies() ? a * computed(divide, Traced(1), b) : computed(divide, a, b);
        }
        Tape<Value>& tape = *b.tape_;
        return of(tape, {.op = Op::divide,
                         .a = a.node_on(tape),
                         .b = b.node_,
                         .c = tape.add({.op = Op::reciprocal, .a = b.node_})});
    }

    static constexpr Traced power(const Traced& base, const Traced& exponent) {
        if (exponent.varies()) {
            return exp(exponent * log(base));
        }
        if (!base.varies()) {
            return computed([](const auto& x, const auto& y) { return odelith::pow(x, y); }, base,
                            exponent);
        }
        Tape<Value>& tape = *base.tape_;
        // Products have a series where the base is 0, which the general recurrence divides by.
        if (exponent.whole_ >= 0 && (exponent.integral_ || tape.literals_are_final)) {
            return base.multiplied(exponent.whole_);
        }
        const Traced y = of(tape, {.op = Op::pow, .a = base.node_, .c = exponent.node_on(tape)});
        return y.with_derivative([&] { return exponent * y / base; });
    }

    [[nodiscard]] constexpr Traced multiplied(int times) const {
        if (times <= 1) {
            return times == 1 ? *this : Traced(1);
        }
        const Traced half = multiplied(times / 2);
        return times % 2 == 0 ? half * half : half * half * *this;
    }

    template <class Holds>
    static constexpr Condition compare(const Traced& a, const Traced& b, Holds holds) {
        if (a.varies() || b.varies()) {
            (a.varies() ? a : b).report(TapeFault::compares_state);
        }
        return {
            computed([&]<class V>(const V& x,
                                  const V& y) { return odelith::where(holds(x, y), V(1), V(0)); },
                     a, b)};
    }

    static constexpr Traced choose(const Traced& truth, const Traced& a, const Traced& b) {
        if (!a.varies() && !b.varies()) {
            return computed([](const auto& holds, const auto& x,
                               const auto& y) { return odelith::where(holds != 0, x, y); },
                            truth, a, b);
        }
        Tape<Value>& tape = *(a.varies() ? a : b).tape_;
        return of(tape, {.op = Op::choose,
                         .a = a.node_on(tape),
                         .b = b.node_on(tape),
                         .c = truth.node_on(tape)});
    }

    Tape<Value>* tape_ = nullptr; ///< Null in a literal.
    std::size_t node_ = fixed;
    Value value_{};
    int whole_ = -1; ///< The value of a literal that is a small whole number.
    bool integral_ = false;
};

} // namespace odelith::detail
