#pragma once

#if !defined(ODELITH_PORTABLE) && (defined(__unix__) || defined(__APPLE__))
#include <sys/stat.h>
#include <unistd.h>
#endif

#include <cerrno>
#include <filesystem>
#include <string>
#include <system_error>

namespace odelith::detail {

/// Why the last call failed. Streams need not say, so clear `errno` before using one.
inline std::error_code last_system_error() {
    return {errno != 0 ? errno : EIO, std::generic_category()};
}

/// A short name that no other file has.
template <class = void>
std::string unique_file_name();

/// Gives `to` the owner, the group and the permissions of `from`. Returns whether it could.
inline bool copy_ownership(const std::filesystem::path& from, const std::filesystem::path& to) {
#if !defined(ODELITH_PORTABLE) && (defined(__unix__) || defined(__APPLE__))
    struct ::stat wanted = {};
    struct ::stat has = {};
    if (::stat(from.c_str(), &wanted) != 0 || ::stat(to.c_str(), &has) != 0) {
        return false;
    }
    if ((wanted.st_uid != has.st_uid || wanted.st_gid != has.st_gid) &&
        ::chown(to.c_str(), wanted.st_uid, wanted.st_gid) != 0) {
        return false;
    }
#endif
    std::error_code error;
    const std::filesystem::perms permissions = std::filesystem::status(from, error).permissions();
    if (!error) {
        std::filesystem::permissions(to, permissions, error);
    }
    return !error;
}

/// A new folder that only this user can enter, and that is removed with all that it holds.
class TemporaryFolder {
  public:
    TemporaryFolder() {
        namespace fs = std::filesystem;
        const fs::path path = fs::temp_directory_path(error_) / unique_file_name();
        if (error_) {
            return;
        }
        if (fs::create_directory(path, error_)) {
            path_ = path;
            fs::permissions(path_, fs::perms::owner_all, error_);
        } else if (!error_) {
            error_ = std::make_error_code(std::errc::file_exists);
        }
    }

    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder(TemporaryFolder&&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(TemporaryFolder&&) = delete;

    ~TemporaryFolder() {
        if (!path_.empty()) {
            std::filesystem::remove_all(path_, error_);
        }
    }

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    /// Why it cannot be used, if so.
    [[nodiscard]] const std::error_code& error() const { return error_; }

  private:
    std::filesystem::path path_;
    std::error_code error_;
};

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/platform/files_impl.hpp>
#endif
