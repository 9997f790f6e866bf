#pragma once

#include <odelith/platform/descriptors.hpp>
#include <odelith/platform/files.hpp>

#include <cerrno>
#include <charconv>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <system_error>

// What a path for output leads to.
namespace odelith::detail {

enum class TargetKind : std::uint8_t {
    new_file,
    old_file,
    descriptor, ///< One that this process has open, such as /dev/stdout.
    stream,     ///< A device, a pipe, or a descriptor of another process.
};

struct OutputTarget {
    TargetKind kind = TargetKind::new_file;
    std::filesystem::path path{}; ///< Where the links end.
    int descriptor = -1;
    std::error_code error{}; ///< Why it cannot be written, if that is known already.
};

inline std::filesystem::path real_folder_of(const std::filesystem::path& path) {
    std::error_code unknown;
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, unknown).parent_path(),
                                             unknown);
}

inline bool lists_descriptors(const std::filesystem::path& folder) {
    return folder == "/dev/fd" ||
           (folder.filename() == "fd" && folder.generic_string().starts_with("/proc/"));
}

/// The last link of a chain need not lead to a file. A descriptor looks like a link to its file,
/// but is where the chain ends.
inline std::filesystem::path follow_links(std::filesystem::path path) {
    constexpr int longest_chain = 64;
    for (int links = 0; links < longest_chain; ++links) {
        std::error_code no_link;
        const std::filesystem::path next = std::filesystem::read_symlink(path, no_link);
        if (no_link || lists_descriptors(real_folder_of(path))) {
            break;
        }
        path = path.parent_path() / next;
    }
    return path;
}

/// The number of the descriptor of this process that the path names, or -1.
inline int own_descriptor(const std::filesystem::path& path) {
    const std::string folder = real_folder_of(path).generic_string();
    const std::string process = real_folder_of("/proc/self/fd").generic_string() + '/';
    if (folder != "/dev/fd" && !(lists_descriptors(folder) && folder.starts_with(process))) {
        return -1;
    }
    const std::string name = path.filename().string();
    int number = -1;
    std::from_chars(name.data(), name.data() + name.size(), number);
    return std::to_string(number) == name ? number : -1;
}

/// A rename would replace a read-only file, and the superuser may open one, so both are asked.
inline std::error_code check_writable(const std::filesystem::path& file,
                                      std::filesystem::perms permissions) {
    using std::filesystem::perms;
    if ((permissions & (perms::owner_write | perms::group_write | perms::others_write)) ==
        perms::none) {
        return std::make_error_code(std::errc::permission_denied);
    }
    errno = 0;
    return std::ofstream(file, std::ios::app) ? std::error_code() : last_system_error();
}

/// It changes no file, and opens no pipe or device.
inline OutputTarget find_output_target(const std::filesystem::path& path) {
    namespace fs = std::filesystem;
    OutputTarget target{.path = follow_links(path)};
    target.descriptor = own_descriptor(target.path);
    std::error_code cause;
    const fs::file_status status = fs::status(path, cause);
    if (target.descriptor >= 0) {
        target.kind = TargetKind::descriptor;
        if (!is_open_for_writing(target.descriptor)) {
            target.error = std::make_error_code(std::errc::bad_file_descriptor);
        }
    } else if (fs::is_directory(status)) {
        target.error = std::make_error_code(std::errc::is_a_directory);
    } else if (!fs::exists(status)) {
        if (status.type() != fs::file_type::not_found || !target.path.has_filename()) {
            target.error = cause;
        }
    } else if (!fs::is_regular_file(status) || lists_descriptors(real_folder_of(target.path))) {
        target.kind = TargetKind::stream;
    } else {
        target.kind = TargetKind::old_file;
        target.error = check_writable(path, status.permissions());
    }
    return target;
}

} // namespace odelith::detail
