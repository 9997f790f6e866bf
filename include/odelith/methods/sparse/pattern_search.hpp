#pragma once

#include <odelith/methods/sparse/colouring.hpp>
#include <odelith/methods/sparse/pattern.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace odelith::detail {

/// A set of up to eight groups of columns, as bits.
using GroupBits = std::vector<std::uint8_t>;

/// Finds which outputs of a function depend on which inputs, in about log(size) rounds. It splits
/// blocks of columns into ever smaller ones, and probes those together that share no row.
///
/// `probe(groups)` gets the groups of each input, and returns those on which each output depends.
/// There is no result if the pattern has more than `most_entries`, or is clearly full.
template <std::invocable<const GroupBits&> Probe>
std::optional<Pattern> find_pattern(std::size_t size, std::size_t most_entries, Probe probe) {
    constexpr std::size_t parts = 4;
    constexpr std::size_t colours_at_once = 8 / parts;
    std::size_t width = 1;
    while (width < size) {
        width *= parts;
    }
    Pattern blocks{.row_count = size, .rows = diagonal_pattern(size).rows};
    end_column(blocks);
    for (; width > 1; width /= parts) {
        const std::size_t part_width = width / parts;
        const Pattern colours = colour_columns(blocks);
        GroupBits found(blocks.rows.size());
        for (std::size_t first = 0; first < colours.column_count(); first += colours_at_once) {
            const std::size_t last = std::min(first + colours_at_once, colours.column_count());
            GroupBits groups(size);
            for (std::size_t c = first; c < last; ++c) {
                for (const std::size_t block : colours.column(c)) {
                    for (std::size_t k = 0; k < width && (block * width) + k < size; ++k) {
                        groups[(block * width) + k] = static_cast<std::uint8_t>(
                            1U << (((c - first) * parts) + (k / part_width)));
                    }
                }
            }
            const GroupBits reached = probe(groups);
            for (std::size_t c = first; c < last; ++c) {
                for (const std::size_t block : colours.column(c)) {
                    for (std::size_t e = blocks.begin(block); e < blocks.end(block); ++e) {
                        found[e] = static_cast<std::uint8_t>(reached[blocks.rows[e]] >>
                                                             ((c - first) * parts));
                    }
                }
            }
        }
        Pattern finer{.row_count = size};
        for (std::size_t part = 0; part * part_width < size; ++part) {
            for (std::size_t e = blocks.begin(part / parts); e < blocks.end(part / parts); ++e) {
                if (((std::size_t{found[e]} >> (part % parts)) & 1U) != 0) {
                    finer.rows.push_back(blocks.rows[e]);
                }
            }
            end_column(finer);
            if (finer.rows.size() > most_entries) {
                return std::nullopt;
            }
        }
        if (finer.column_count() >= 128 && finer.rows.size() / 9 > finer.column_count() * size / 10) {
            return std::nullopt;
        }
        blocks = std::move(finer);
    }
    return blocks;
}

} // namespace odelith::detail
