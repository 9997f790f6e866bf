#pragma once

#include <odelith/methods/sparse/colouring.hpp>
#include <odelith/methods/sparse/pattern.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace odelith::detail {

/// A set of up to eight groups of columns, as bits.
using GroupBits = std::vector<std::uint8_t>;

/// A block of columns is split into so many in each round.
inline constexpr std::size_t block_parts = 4;

/// For each entry of `blocks`, the parts of that block on which its row depends. Blocks that share
/// no row are probed together.
template <std::invocable<const GroupBits&> Probe>
GroupBits probe_parts(const Pattern& blocks, std::size_t width, Probe& probe) {
    constexpr std::size_t colours_at_once = 8 / block_parts;
    const std::size_t size = blocks.row_count;
    const Pattern colours = colour_columns(blocks);
    GroupBits found(blocks.rows.size());
    for (std::size_t first = 0; first < colours.column_count(); first += colours_at_once) {
        const auto for_each_block = [&](const auto& visit) {
            for (std::size_t c = first;
                 c < std::min(first + colours_at_once, colours.column_count()); ++c) {
                for (const std::size_t block : colours.column(c)) {
                    visit(block, (c - first) * block_parts);
                }
            }
        };
        GroupBits groups(size);
        for_each_block([&](std::size_t block, std::size_t first_group) {
            const auto start_of = [&](std::size_t part) {
                return groups.data() +
                       std::min((block * width) + (part * (width / block_parts)), size);
            };
            for (std::size_t part = 0; part < block_parts; ++part) {
                std::fill(start_of(part), start_of(part + 1),
                          static_cast<std::uint8_t>(1U << (first_group + part)));
            }
        });
        const GroupBits reached = probe(groups);
        for_each_block([&](std::size_t block, std::size_t first_group) {
            for (std::size_t e = blocks.begin(block); e < blocks.end(block); ++e) {
                found[e] = static_cast<std::uint8_t>(reached[blocks.rows[e]] >> first_group);
            }
        });
    }
    return found;
}

/// Finds which outputs of a function depend on which inputs, in about log(size) rounds, each of
/// which splits the blocks of columns of the last.
///
/// `probe(groups)` gets the groups of each input, and returns those on which each output depends.
/// There is no result if the pattern has more than `most_entries`, or is clearly full.
template <std::invocable<const GroupBits&> Probe>
std::optional<Pattern> find_pattern(std::size_t size, std::size_t most_entries, Probe probe) {
    std::size_t width = 1;
    while (width < size) {
        width *= block_parts;
    }
    Pattern blocks{.row_count = size, .rows = diagonal_pattern(size).rows};
    end_column(blocks);
    for (; width > 1; width /= block_parts) {
        const GroupBits found = probe_parts(blocks, width, probe);
        Pattern finer{.row_count = size};
        for (std::size_t part = 0; part * (width / block_parts) < size; ++part) {
            const std::size_t block = part / block_parts;
            for (std::size_t e = blocks.begin(block); e < blocks.end(block); ++e) {
                if (((std::size_t{found[e]} >> (part % block_parts)) & 1U) != 0) {
                    finer.rows.push_back(blocks.rows[e]);
                }
            }
            end_column(finer);
            if (finer.rows.size() > most_entries) {
                return std::nullopt;
            }
        }
        if (finer.column_count() >= 128 &&
            finer.rows.size() / 9 > size / 10 * finer.column_count()) {
            return std::nullopt;
        }
        blocks = std::move(finer);
    }
    return blocks;
}

} // namespace odelith::detail
