#pragma once

#include <odelith/methods/coefficient.hpp>
#include <odelith/methods/splitting/coefficients.hpp>

#include <algorithm>
#include <cstddef>

// The order conditions of a splitting. With exact flows a step is exp(a0 h A) exp(b0 h B) ..., and
// it has the order p if each word of k <= p letters A and B has the factor h^k / k! in its series,
// as in exp(h (A + B)). The Lyndon words decide it (Auzinger and Herfort, Opuscula Math. 34, 2014).
namespace odelith::detail {

inline constexpr int highest_splitting_order = 8;

/// A word is the bits of a number. A Lyndon word is smaller than each of its rotations.
constexpr bool is_lyndon_word(unsigned word, int letters) {
    const unsigned all = (1U << letters) - 1;
    for (int shift = 1; shift < letters; ++shift) {
        if ((((word << shift) | (word >> (letters - shift))) & all) <= word) {
            return false;
        }
    }
    return true;
}

template <std::size_t Most>
constexpr long double factor_of_word(const Substeps<Most>& steps, unsigned word, int letters) {
    // Of each start of the word, in the product so far.
    long double factors[highest_splitting_order + 1]{1}; // NOLINT(*-avoid-c-arrays)
    for (std::size_t s = 0; s < steps.count; ++s) {
        const Substep& step = steps.list[s];
        for (int end = letters; end > 0; --end) {
            long double term = 1;
            for (int run = 1; run <= end && ((word >> (letters - 1 - end + run)) & 1U) == step.part;
                 ++run) {
                term *= step.length / run;
                factors[end] += factors[end - run] * term;
            }
        }
    }
    return factors[letters];
}

template <SplittingTable Table>
constexpr int splitting_order(const Table& table) {
    const auto steps = substeps_of<2>(table);
    long double travel = 0;
    for (const Substep& step : steps.list) {
        travel += magnitude(step.length) / 2;
    }
    if constexpr (requires { table.a; }) { // the last sweep would make up for what a lacks
        if (!sums_to(share_after<long double>(table, (2 * Table::stages) - 1), 1, travel)) {
            return 0;
        }
    }
    long double expected = 1;
    long double size = 4;
    for (int letters = 1; letters <= highest_splitting_order; ++letters) {
        expected /= letters;
        size *= travel / letters;
        for (unsigned word = 0; word < 1U << letters; ++word) {
            if (is_lyndon_word(word, letters) &&
                !sums_to(factor_of_word(steps, word, letters), expected, size)) {
                return letters - 1;
            }
        }
    }
    return highest_splitting_order;
}

template <const auto& Table>
constexpr int checked_splitting_order() {
    constexpr int order = splitting_order(Table);
    static_assert(order >= 1, "odelith: a splitting's a and its b must each sum to 1, and so must "
                              "the weights of a composition");
    static_assert(order == 0 || Table.order == 0 || Table.order == order ||
                      (order == highest_splitting_order && Table.order > order),
                  "odelith: the splitting does not have the order that it claims: check the "
                  "coefficients (give 16 digits or fractions), or correct .order");
    return order;
}

/// The order that is left when a method of the order `own` takes the part. Its leading errors add
/// up as the lengths to the power `own` + 1, and so they may cancel.
template <std::size_t Most>
constexpr int order_on_part(const Substeps<Most>& steps, std::size_t part, int own) {
    long double sum = 0;
    long double size = 0;
    for (std::size_t s = 0; s < steps.count; ++s) {
        long double power = steps.list[s].part == part ? 1 : 0;
        for (int k = 0; k <= std::min(own, highest_splitting_order); ++k) {
            power *= steps.list[s].length;
        }
        sum += power;
        size += magnitude(power);
    }
    return sums_to(sum, 0, 4 * size) ? own + 1 : own;
}

} // namespace odelith::detail
