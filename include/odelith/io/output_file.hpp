#pragma once

#include <odelith/core/error.hpp>
#include <odelith/io/descriptor_buffer.hpp>
#include <odelith/io/output_target.hpp>
#include <odelith/io/overwrite.hpp>
#include <odelith/platform/files.hpp>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <ios>
#include <optional>
#include <ostream>
#include <sstream>
#include <system_error>

namespace odelith::detail {

/// A file that appears whole or not at all. All goes to a draft, which `commit` renames, or copies
/// into the old file if a new one could not take its place. What is no file gets no draft, and is
/// appended to.
class OutputFile {
  public:
    explicit OutputFile(const std::filesystem::path& path)
        : name_(path), target_(find_output_target(path)) {
        check(target_.error);
        errno = 0;
        if (target_.kind == TargetKind::descriptor) {
            stream_.rdbuf(&descriptor_.emplace(target_.descriptor));
        } else if (target_.kind == TargetKind::stream) {
            check(open(path, std::ios::app));
        } else if (target_.kind == TargetKind::new_file) {
            check(open_draft_in(target_.path.parent_path()));
        } else {
            open_draft_for_old_file();
        }
        errno = 0;
    }

    OutputFile(const OutputFile&) = delete;
    OutputFile(OutputFile&&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    OutputFile& operator=(OutputFile&&) = delete;

    ~OutputFile() {
        stream_.flush();
        discard_draft();
    }

    /// Throws what the constructor would, and leaves no trace. A pipe is not opened, since its
    /// reader would take that for the whole output.
    static void try_out(const std::filesystem::path& path) {
        if (find_output_target(path).kind != TargetKind::stream) {
            const OutputFile trial(path);
        }
    }

    std::ostream& stream() { return stream_; }

    void commit() {
        if (!stream_.flush() || (file_.is_open() && file_.close() == nullptr)) {
            check(descriptor_ && descriptor_->error() ? descriptor_->error() : last_system_error());
        }
        if (target_.kind == TargetKind::new_file) {
            check(rename_draft());
        } else if (target_.kind == TargetKind::old_file && (in_place_ || rename_draft())) {
            // A file that is mounted by itself, as in a container, refuses the rename.
            copy_draft();
        }
    }

  private:
    std::error_code open(const std::filesystem::path& path, std::ios::openmode mode) {
        errno = 0;
        if (file_.open(path, mode | std::ios::binary) == nullptr) {
            return last_system_error();
        }
        stream_.rdbuf(&file_);
        return {};
    }

    /// The draft's name is not made from the target's, which may be as long as a name can be.
    std::error_code open_draft_in(const std::filesystem::path& folder) {
        const std::filesystem::path draft = folder / (unique_file_name() + ".part");
        const std::error_code error = open(draft, std::ios::out);
        if (!error) {
            draft_ = draft;
        }
        return error;
    }

    void open_draft_for_old_file() {
        std::error_code unknown;
        if (std::filesystem::hard_link_count(target_.path, unknown) == 1 &&
            !open_draft_in(target_.path.parent_path()) && copy_ownership(target_.path, draft_)) {
            return;
        }
        discard_draft();
        in_place_ = true;
        if (const TemporaryFolder& folder = folder_.emplace();
            folder.error() || open_draft_in(folder.path())) {
            stream_.rdbuf(&memory_);
        }
    }

    std::error_code rename_draft() {
        std::error_code error;
        std::filesystem::rename(draft_, target_.path, error);
        return error;
    }

    void copy_draft() {
        if (draft_.empty()) {
            check(overwrite(target_.path, memory_));
        } else {
            check(open(draft_, std::ios::in));
            check(overwrite(target_.path, file_));
        }
    }

    void discard_draft() {
        file_.close();
        std::error_code ignored;
        std::filesystem::remove(draft_, ignored);
        draft_.clear();
    }

    void check(const std::error_code& error) const {
        if (error) {
            raise(ErrorCode::io, "cannot write {}: {}", name_.string(), error.message());
        }
    }

    std::filesystem::path name_;
    OutputTarget target_;
    bool in_place_ = false;
    std::optional<TemporaryFolder> folder_;
    std::filesystem::path draft_;
    std::filebuf file_;
    std::stringbuf memory_;
    std::optional<DescriptorBuffer> descriptor_;
    std::ostream stream_{nullptr};
};

} // namespace odelith::detail
