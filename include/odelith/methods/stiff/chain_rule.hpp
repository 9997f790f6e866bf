#pragma once

#include <odelith/methods/taylor/recording.hpp>

#include <array>
#include <cstddef>
#include <cstdint>

// Works out at compile time which derivatives of a tape's nodes are not 0, and how each follows
// from earlier ones. They are numbered in that order, after the constants 0 and 1.
namespace odelith::detail {

inline constexpr std::uint16_t zero_derivative = 0;
inline constexpr std::uint16_t unit_derivative = 1;
inline constexpr std::size_t constant_derivatives = 2;

/// A node's derivative in one direction, from those of its operands.
struct Link {
    std::uint16_t node = 0;
    std::uint16_t a = zero_derivative;
    std::uint16_t b = zero_derivative;
    bool chooses = false;
};

/// Links beyond the `Capacity` are only counted, so that a first run can find it.
template <class M, std::size_t Capacity>
struct ChainRule {
    static constexpr std::size_t size = Recording<M>::size;

    std::array<Link, Capacity> links{};
    std::size_t count = 0;
    std::size_t entry_count = 0; ///< Of `columns`, those that are not 0.
    /// The numbers of the slopes' derivatives, by each compartment and then by the time.
    std::array<std::array<std::uint16_t, size>, size + 1> columns{};

    constexpr ChainRule() {
        // Through pointers, since each call of an operator[] costs the compiler time.
        const Node* const nodes = recording_of<M>.nodes.data();
        constexpr std::size_t node_count = recording_of<M>.nodes.size();
        for (std::size_t j = 0; j <= size; ++j) {
            std::array<std::uint16_t, node_count> numbers{};
            std::uint16_t* const of = numbers.data();
            of[j] = unit_derivative;
            for (std::size_t i = size + 1; i < node_count; ++i) {
                const Op op = nodes[i].op;
                if (op == Op::constant || op == Op::reciprocal) {
                    continue;
                }
                const std::uint16_t a = of[nodes[i].a];
                const std::uint16_t b = is_binary(op) ? of[nodes[i].b] : zero_derivative;
                if (b == zero_derivative &&
                    (a == zero_derivative || op == Op::add || op == Op::subtract)) {
                    of[i] = a;
                } else if (a == zero_derivative && op == Op::add) {
                    of[i] = b;
                } else {
                    of[i] = add({static_cast<std::uint16_t>(i), a, b, op == Op::choose});
                }
            }
            for (std::size_t k = 0; k < size; ++k) {
                columns[j][k] = of[recording_of<M>.slopes[k]];
                entry_count += columns[j][k] != zero_derivative ? 1U : 0U;
            }
        }
    }

  private:
    constexpr std::uint16_t add(const Link& link) {
        if (count < Capacity) {
            links[count] = link;
        }
        return static_cast<std::uint16_t>(constant_derivatives + count++);
    }
};

template <class M>
inline constexpr std::size_t link_count = ChainRule<M, 0>().count;

template <class M>
inline constexpr ChainRule<M, link_count<M>> chain_rule{};

struct JacobianEntry {
    std::uint8_t row = 0;
    std::uint8_t column = 0; ///< The time comes after the compartments.
    std::uint16_t derivative = zero_derivative;
};

/// Those that are not 0.
template <class M>
inline constexpr auto jacobian_entries = [] {
    const auto& columns = chain_rule<M>.columns;
    std::array<JacobianEntry, chain_rule<M>.entry_count> entries{};
    for (std::size_t j = 0, count = 0; j < columns.size(); ++j) {
        for (std::size_t i = 0; i + 1 < columns.size(); ++i) {
            if (const std::uint16_t derivative = columns[j][i]; derivative != zero_derivative) {
                entries[count++] = {static_cast<std::uint8_t>(i), static_cast<std::uint8_t>(j),
                                    derivative};
            }
        }
    }
    return entries;
}();

} // namespace odelith::detail
