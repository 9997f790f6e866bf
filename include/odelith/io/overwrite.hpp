#pragma once

#include <odelith/platform/files.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <ios>
#include <streambuf>
#include <system_error>

namespace odelith::detail {

/// Writes the bytes from `first` up to `last`, and closes the file.
inline std::error_code copy_bytes(std::streambuf& from, std::streamoff first, std::streamoff last,
                                  std::ofstream& to) {
    std::array<char, 8192> piece{};
    from.pubseekpos(first, std::ios::in);
    while (to && first < last) {
        const auto count = static_cast<std::streamsize>(
            std::min(last - first, static_cast<std::streamoff>(piece.size())));
        if (from.sgetn(piece.data(), count) != count) {
            return last_system_error();
        }
        to.write(piece.data(), count);
        first += count;
    }
    to.close();
    return to ? std::error_code() : last_system_error();
}

/// Gives a file new content, and keeps it the same file. It grows to its new size before an old
/// byte is touched, so that a full disk leaves it as it was.
inline std::error_code overwrite(const std::filesystem::path& path, std::streambuf& content) {
    namespace fs = std::filesystem;
    std::error_code error;
    const std::uintmax_t old_size = fs::file_size(path, error);
    if (error) {
        return error;
    }
    errno = 0;
    const std::streamoff size = content.pubseekoff(0, std::ios::end, std::ios::in);
    if (size < 0) {
        return last_system_error();
    }
    std::streamoff overlap = std::min(size, static_cast<std::streamoff>(old_size));
    std::ofstream file(path, std::ios::binary | std::ios::app);
    if (const std::error_code cause = copy_bytes(content, overlap, size, file)) {
        fs::resize_file(path, old_size, error);
        return cause;
    }
    file.open(path, std::ios::binary | std::ios::in);
    if (!file) { // a file that may not be read can only be opened empty
        file.open(path, std::ios::binary);
        overlap = size;
    }
    error = copy_bytes(content, 0, overlap, file);
    if (!error) {
        fs::resize_file(path, static_cast<std::uintmax_t>(size), error);
    }
    return error;
}

} // namespace odelith::detail
