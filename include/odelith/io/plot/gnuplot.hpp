#pragma once

#include <odelith/core/error.hpp>

#include <spawn.h>
#include <sys/wait.h>

#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>

extern "C" char** environ; // NOLINT: POSIX has programs declare it

namespace odelith::detail {

/// A file with no name. Unlike a pipe, it cannot fill up or break.
class ScratchFile {
  public:
    explicit ScratchFile(std::string_view content = "") : file_(std::tmpfile()) {
        if (!file_ ||
            std::fwrite(content.data(), 1, content.size(), file_.get()) != content.size() ||
            std::fflush(file_.get()) != 0 || std::fseek(file_.get(), 0, SEEK_SET) != 0) {
            raise(ErrorCode::io, "cannot write a temporary file: {}",
                  std::generic_category().message(errno));
        }
    }

    [[nodiscard]] int descriptor() const { return fileno(file_.get()); }

    [[nodiscard]] std::string content() const {
        std::string all;
        std::array<char, 8192> piece{};
        for (bool more = std::fseek(file_.get(), 0, SEEK_SET) == 0; more;) {
            const std::size_t count = std::fread(piece.data(), 1, piece.size(), file_.get());
            all.append(piece.data(), count);
            more = count == piece.size();
        }
        return all;
    }

  private:
    struct Close {
        void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
    };

    std::unique_ptr<std::FILE, Close> file_;
};

/// Runs the `gnuplot` on the path, with no shell and none of the user's settings.
inline Failure run_gnuplot(std::string_view script, std::string& picture) {
    const std::array files{ScratchFile(script), ScratchFile(), ScratchFile()};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (std::size_t stream = 0; stream < files.size(); ++stream) {
        posix_spawn_file_actions_adddup2(&actions, files[stream].descriptor(),
                                         static_cast<int>(stream));
    }
    std::string program = "gnuplot";
    std::string option = "--default-settings";
    std::array<char*, 3> arguments{program.data(), option.data(), nullptr};
    pid_t child = 0;
    const int refusal =
        posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (refusal != 0) {
        return fail(ErrorCode::no_gnuplot,
                    "gnuplot cannot be run ({}); install it, on Debian as gnuplot-nox",
                    std::generic_category().message(refusal));
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    picture = files[1].content();
    if (status != 0 || picture.empty()) {
        return fail(ErrorCode::io, "gnuplot failed: {}", files[2].content().substr(0, 2000));
    }
    return {};
}

} // namespace odelith::detail
