#pragma once

#include <odelith/core/error.hpp>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <system_error>

namespace odelith::detail {

/// A file that appears whole or not at all: it is written beside its place and moved there by
/// `commit`.
class OutputFile {
  public:
    explicit OutputFile(const std::filesystem::path& path) : target_(path) {
        namespace fs = std::filesystem;
        std::error_code missing;
        const fs::file_status status = fs::status(path, missing);
        if (fs::is_regular_file(status)) {
            target_ = fs::canonical(path, missing); // so that a link is followed, not replaced
        }
        // A device or a pipe cannot be replaced, and is written in place.
        if (!fs::exists(status) || fs::is_regular_file(status)) {
            draft_ = target_;
            draft_ += "." + std::to_string(std::random_device{}()) + ".part";
        }
        errno = 0;
        stream_.open(draft_.empty() ? target_ : draft_, std::ios::binary);
        check_stream();
        if (fs::is_regular_file(status)) {
            fs::permissions(draft_, status.permissions(), missing);
        }
    }

    OutputFile(const OutputFile&) = delete;
    OutputFile(OutputFile&&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    OutputFile& operator=(OutputFile&&) = delete;

    ~OutputFile() {
        std::error_code ignored;
        std::filesystem::remove(draft_, ignored);
    }

    std::ostream& stream() { return stream_; }

    void commit() {
        stream_.close();
        check_stream();
        std::error_code cause;
        if (!draft_.empty()) {
            std::filesystem::rename(draft_, target_, cause);
        }
        if (cause) {
            refuse(cause);
        }
    }

  private:
    void check_stream() const {
        if (!stream_) {
            refuse(std::error_code(errno != 0 ? errno : EIO, std::generic_category()));
        }
    }

    [[noreturn]] void refuse(const std::error_code& cause) const {
        raise(ErrorCode::io, "cannot write {}: {}", target_.string(), cause.message());
    }

    std::filesystem::path target_;
    std::filesystem::path draft_;
    std::ofstream stream_;
};

} // namespace odelith::detail
