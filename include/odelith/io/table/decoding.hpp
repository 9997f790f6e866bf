#pragma once

#include <odelith/core/error.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

// Turns the bytes of a text file into UTF-8.
namespace odelith::detail {

inline void append_utf8(std::string& text, std::uint32_t code) {
    constexpr std::array<std::uint32_t, 4> leads{0, 0xc0, 0xe0, 0xf0};
    const std::size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(leads[more] | (code >> (6 * more)));
    for (std::size_t k = more; k-- > 0;) {
        text += static_cast<char>(0x80 | ((code >> (6 * k)) & 0x3f));
    }
}

inline std::uint32_t byte_at(std::string_view bytes, std::size_t i) {
    return static_cast<unsigned char>(bytes[i]);
}

inline bool is_utf8(std::string_view bytes) {
    std::size_t owed = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        const std::uint32_t byte = byte_at(bytes, i);
        if (((byte & 0xc0) == 0x80) != (owed > 0) || byte == 0xc0 || byte == 0xc1 || byte > 0xf4) {
            return false;
        }
        owed = owed > 0 ? owed - 1 : byte < 0x80 ? 0 : byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
    }
    return owed == 0;
}

inline std::string from_windows_1252(std::string_view bytes) {
    constexpr std::u16string_view unlike_latin_1 =
        u"€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";
    static_assert(unlike_latin_1.size() == 32);
    std::string text;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        const std::uint32_t byte = byte_at(bytes, i);
        append_utf8(text, byte >= 0x80 && byte < 0xa0 ? unlike_latin_1[byte - 0x80] : byte);
    }
    return text;
}

inline std::string from_utf16(std::string_view bytes, bool little_endian) {
    if (bytes.size() % 2 != 0) {
        raise(ErrorCode::invalid_input, "it looks like UTF-16, but ends in half a character");
    }
    const auto unit = [&](std::size_t i) {
        return (byte_at(bytes, little_endian ? i + 1 : i) << 8) |
               byte_at(bytes, little_endian ? i : i + 1);
    };
    std::string text;
    for (std::size_t i = 0; i < bytes.size(); i += 2) {
        std::uint32_t code = unit(i);
        if ((code & 0xfc00) == 0xd800 && i + 2 < bytes.size() && (unit(i + 2) & 0xfc00) == 0xdc00) {
            i += 2;
            code = 0x10000 + ((code & 0x3ff) << 10) + (unit(i) & 0x3ff);
        }
        append_utf8(text, (code & 0x1ff800) == 0xd800 ? 0xfffd : code);
    }
    return text;
}

inline std::string decode_text(std::string_view bytes) {
    constexpr std::string_view mark = "\xef\xbb\xbf";
    if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0")) {
        raise(ErrorCode::invalid_input, "it is a workbook or an archive; save the sheet as CSV");
    }
    std::string text;
    // Without a mark, UTF-16 shows in the zero bytes of digits and delimiters.
    const std::size_t zero = bytes.substr(0, 200).find('\0');
    if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) {
        text = from_utf16(bytes, bytes[0] == '\xff');
    } else if (zero != std::string_view::npos && zero + 2 < bytes.size() && bytes[zero + 1] != 0 &&
               bytes[zero + 2] == 0) {
        text = from_utf16(bytes, zero % 2 == 1);
    } else {
        bytes.remove_prefix(bytes.starts_with(mark) ? mark.size() : 0);
        text = is_utf8(bytes) ? std::string(bytes) : from_windows_1252(bytes);
    }
    text.erase(text.find_last_not_of(std::string_view("\0\x1a", 2)) +
               1); // padding, and DOS's end of file
    if (text.find('\0') != std::string::npos) {
        raise(ErrorCode::invalid_input, "it is not text in UTF-8, UTF-16 or Windows-1252");
    }
    // Files that were joined have marks inside too.
    std::size_t kept = 0;
    for (std::size_t i = 0; i < text.size();) {
        if (std::string_view(text).substr(i).starts_with(mark)) {
            i += mark.size();
        } else {
            text[kept++] = text[i++];
        }
    }
    text.resize(kept);
    return text;
}

} // namespace odelith::detail
