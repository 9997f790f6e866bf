#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace odelith::detail {

enum class Op : std::uint8_t {
    state, ///< The compartment `a`.
    time,
    constant, ///< The constant `a`: a term with no state or time in it.
    add,
    subtract,
    negate,
    multiply,
    reciprocal, ///< One over the present value of `a`, held constant.
    divide,     ///< `c` is the reciprocal of `b`.
    choose,     ///< `a` unless the constant `c` is 0, and `b` if it is.
    // The functions of `a`. Their derivative is `b`, which may come later on the tape.
    exp,
    log,
    sqrt,
    sin,
    cos,
    tanh,
    pow ///< To the constant `c`.
};

constexpr bool is_binary(Op op) {
    return op == Op::add || op == Op::subtract || op == Op::multiply || op == Op::divide ||
           op == Op::choose;
}

/// One operation, on the results of the nodes `a`, `b` and `c`.
struct Node {
    Op op = Op::constant;
    std::size_t a = 0;
    std::size_t b = 0;
    std::size_t c = 0;
};

/// What a model did that a tape cannot hold.
enum class TapeFault : std::uint8_t {
    none,
    compares_state,
    branches,
    takes_plain_value,
    copies_compartment
};

/// Takes down what a model computes from the state and the time. Whatever does not fit the spans
/// is only counted, so that a first run can find their sizes.
template <class Value>
struct Tape {
    std::span<Node> nodes{};
    std::span<Value> constants{};
    bool literals_are_final = false; ///< No model object can make a plain `double` differ.

    std::size_t node_count = 0;
    std::size_t constant_count = 0;

    TapeFault fault = TapeFault::none;

    constexpr std::size_t add(const Node& node) {
        if (node_count < nodes.size()) {
            nodes[node_count] = node;
        }

        return node_count++;
    }

    constexpr std::size_t add_constant(const Value& value) {
        if (constant_count < constants.size()) {
            constants[constant_count] = value;
        }
        return add({.op = Op::constant, .a = constant_count++});
    }

    constexpr void set_derivative(std::size_t function, std::size_t derivative) {
        if (function < nodes.size()) {
            nodes[function].b = derivative;
        }
    }

    constexpr void report(TapeFault found) { fault = fault == TapeFault::none ? found : fault; }
};

} // namespace odelith::detail
