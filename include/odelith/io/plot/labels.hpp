#pragma once

#include <odelith/io/table/decoding.hpp>

#include <fmt/format.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

// Takes any bytes through gnuplot as plain text.
namespace odelith::detail {

/// The start of some bytes, read as UTF-8.
struct Utf8Character {
    std::uint32_t code = 0;
    std::size_t size = 0;
    bool valid = false;
    bool cut = false; ///< The bytes end before the character does.
};

inline Utf8Character first_character(std::string_view bytes) {
    const std::uint32_t lead = byte_at(bytes, 0);
    if (lead < 0xc2 || lead > 0xf4) {
        return {.code = lead, .size = 1, .valid = lead < 0x80};
    }
    const std::size_t size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    std::uint32_t code = lead & (0x7fU >> size);
    for (std::size_t i = 1; i < size; ++i) {
        if (i == bytes.size() || (byte_at(bytes, i) & 0xc0) != 0x80) {
            return {.size = i, .cut = i == bytes.size()};
        }
        code = (code << 6) | (byte_at(bytes, i) & 0x3f);
    }
    constexpr std::array<std::uint32_t, 3> least{0x80, 0x800, 0x10000};
    return {.code = code,
            .size = size,
            .valid = code >= least[size - 2] && code <= 0x10ffff && (code & 0x1ff800) != 0xd800};
}

/// The first 200 characters, as UTF-8 that XML allows. A byte that is not UTF-8 is read as
/// Windows-1252, which includes Latin-1.
inline std::string printable_text(std::string_view bytes) {
    constexpr std::uint32_t replacement = 0xfffd;
    std::string text;
    bool seen_utf8 = false;
    bool seen_other = false;
    for (int count = 0; count < 200 && !bytes.empty(); ++count) {
        auto [code, size, valid, cut] = first_character(bytes);
        if (valid) {
            const bool control = code < ' ' || (code >= 0x7f && code < 0xa0);
            append_utf8(text, control                            ? ' '
                              : code == 0xfffe || code == 0xffff ? replacement
                                                                 : code);
            seen_utf8 = seen_utf8 || size > 1;
        } else if (cut && !seen_other && (seen_utf8 || size > 1)) {
            append_utf8(text, replacement);
        } else {
            size = 1;
            text += from_windows_1252(bytes.substr(0, 1));
            seen_other = true;
        }
        bytes.remove_prefix(size);
    }
    return text;
}

inline void replace_all(std::string& text, std::string_view old_part, std::string_view new_part) {
    for (std::size_t place = text.find(old_part); place != std::string::npos;
         place = text.find(old_part, place + new_part.size())) {
        text.replace(place, old_part.size(), new_part);
    }
}

/// What gnuplot would get wrong passes through it split by a word joiner, which is invisible.
struct SplitSequence {
    std::string_view plain;
    std::string_view split;
    std::string_view in_svg;
};

inline constexpr std::array split_sequences{
    // Version 6 takes it for the start of a character's number, however it is quoted.
    SplitSequence{"\\U+", "\\\xe2\x81\xa0U+", "\\U+"},
    // XML forbids it in text.
    SplitSequence{"]]>", "]]\xe2\x81\xa0>", "]]&gt;"}};

/// A string that gnuplot cannot take for anything but text. It runs what stands in backquotes, even
/// inside strings, so all but letters are written as octal escapes. Digits are too, since version 5
/// would read one as the fourth of the escape before it.
inline std::string gnuplot_text(std::string_view bytes) {
    std::string text = printable_text(bytes);
    for (const SplitSequence& sequence : split_sequences) {
        replace_all(text, sequence.plain, sequence.split);
    }
    std::string quoted = "\"";
    for (std::size_t i = 0; i < text.size(); ++i) {
        const char c = text[i];
        const bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
        quoted += letter ? std::string(1, c) : fmt::format("\\{:03o}", byte_at(text, i));
    }
    return quoted + '"';
}

/// Takes the word joiners out again, so that the labels can be searched for and copied.
inline void rejoin_labels(std::string& svg) {
    for (const SplitSequence& sequence : split_sequences) {
        replace_all(svg, sequence.split, sequence.in_svg);
    }
}

} // namespace odelith::detail
