#pragma once

#include <odelith/platform/files.hpp>

#if !defined(ODELITH_PORTABLE) && (defined(__unix__) || defined(__APPLE__))
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>
#endif

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>

// The files that the process has open, by their numbers.
namespace odelith::detail {

#if !defined(ODELITH_PORTABLE) && (defined(__unix__) || defined(__APPLE__))

inline bool is_open_for_writing(int descriptor) {
    const int flags = ::fcntl(descriptor, F_GETFL);
    return flags >= 0 && (flags & O_ACCMODE) != O_RDONLY;
}

/// Writes at the descriptor's own position, and moves it on.
inline std::error_code write_to_descriptor(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const auto written = ::write(descriptor, bytes.data(), bytes.size());
        if (written >= 0) {
            bytes.remove_prefix(static_cast<std::size_t>(written));
        } else if (errno == EAGAIN) { // a full pipe that another program has made non-blocking
            ::pollfd wanted{.fd = descriptor, .events = POLLOUT, .revents = 0};
            ::poll(&wanted, 1, -1);
        } else if (errno != EINTR) {
            return last_system_error();
        }
    }
    return {};
}

#else

inline std::filesystem::path descriptor_path(int descriptor) {
    return "/dev/fd/" + std::to_string(descriptor);
}

inline bool is_open_for_writing(int descriptor) {
    std::error_code missing;
    return descriptor == 1 || descriptor == 2 ||
           (descriptor > 2 && std::filesystem::exists(descriptor_path(descriptor), missing));
}

/// Standard C++ has only two of them. The others are opened again by name, to append.
inline std::error_code write_to_descriptor(int descriptor, std::string_view bytes) {
    errno = 0;
    if (descriptor == 1 || descriptor == 2) {
        std::FILE* const stream = descriptor == 1 ? stdout : stderr;
        const bool written = std::fwrite(bytes.data(), 1, bytes.size(), stream) == bytes.size();
        return written && std::fflush(stream) == 0 ? std::error_code() : last_system_error();
    }
    std::ofstream file(descriptor_path(descriptor), std::ios::binary | std::ios::app);
    return file << bytes << std::flush ? std::error_code() : last_system_error();
}

#endif

} // namespace odelith::detail
