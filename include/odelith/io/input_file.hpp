#pragma once

#include <odelith/core/error.hpp>

#include <array>
#include <cerrno>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <string>
#include <system_error>

namespace odelith::detail {

/// It stops soon after `limit`, so a longer result means that the file is too large.
inline std::string read_bytes(const std::filesystem::path& path, std::size_t limit) {
    std::string bytes;
    errno = 0;
    std::ifstream file(path, std::ios::binary);
    std::array<char, 65536> piece{};
    while (file && bytes.size() <= limit) {
        bytes.append(piece.data(),
                     static_cast<std::size_t>(file.read(piece.data(), piece.size()).gcount()));
    }
    if (!file && !file.eof()) {
        raise(ErrorCode::io, "cannot read {}: {}", path.string(),
              std::generic_category().message(errno != 0 ? errno : EIO));
    }
    return bytes;
}

} // namespace odelith::detail
