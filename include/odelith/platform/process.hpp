#pragma once

#include <odelith/platform/files.hpp>

#if !defined(ODELITH_PORTABLE) && (defined(__unix__) || defined(__APPLE__))
#include <spawn.h>
#include <sys/wait.h>

extern "C" char** environ; // NOLINT: POSIX has programs declare it
#endif

#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <memory>
#include <sstream>
#include <string>
#include <string_view>
#include <system_error>

// Runs another program, with files for its three streams: unlike pipes, they cannot fill up or
// break.
namespace odelith::detail {

struct ProcessResult {
    std::error_code file_error{};  ///< Why the temporary files could not be written.
    std::error_code start_error{}; ///< Why the program could not be run.
    bool succeeded = false;
    std::string output{};
    std::string errors{};
};

#if !defined(ODELITH_PORTABLE) && (defined(__unix__) || defined(__APPLE__))

struct CloseFile {
    void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};

inline std::string read_from_start(std::FILE* file) {
    std::string all;
    std::array<char, 8192> piece{};
    for (bool more = std::fseek(file, 0, SEEK_SET) == 0; more;) {
        const std::size_t count = std::fread(piece.data(), 1, piece.size(), file);
        all.append(piece.data(), count);
        more = count == piece.size();
    }
    return all;
}

/// Runs a program that is on the path, with one option and no shell.
inline ProcessResult run_process(std::string program, std::string option, std::string_view input) {
    std::array<std::unique_ptr<std::FILE, CloseFile>, 3> files;
    for (auto& file : files) {
        file.reset(std::tmpfile());
        if (!file) {
            return {.file_error = last_system_error()};
        }
    }
    if (std::fwrite(input.data(), 1, input.size(), files[0].get()) != input.size() ||
        std::fflush(files[0].get()) != 0 || std::fseek(files[0].get(), 0, SEEK_SET) != 0) {
        return {.file_error = last_system_error()};
    }
    ::posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    for (std::size_t stream = 0; stream < files.size(); ++stream) {
        ::posix_spawn_file_actions_adddup2(&actions, fileno(files[stream].get()),
                                           static_cast<int>(stream));
    }
    std::array<char*, 3> arguments{program.data(), option.data(), nullptr};
    ::pid_t child = 0;
    const int refusal =
        ::posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
    ::posix_spawn_file_actions_destroy(&actions);
    if (refusal != 0) {
        return {.start_error = {refusal, std::generic_category()}};
    }
    int status = 0;
    while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return {.succeeded = status == 0,
            .output = read_from_start(files[1].get()),
            .errors = read_from_start(files[2].get())};
}

#else

/// A path as one word of a command, whatever the temporary folder is called.
inline std::string shell_word(const std::filesystem::path& path) {
#if defined(_WIN32)
    return '"' + path.string() + '"'; // no path there has a quote in it
#else
    std::string word = "'";
    for (const char letter : path.string()) {
        word += letter == '\'' ? "'\\''" : std::string(1, letter);
    }
    return word + '\'';
#endif
}

inline std::string read_whole_file(const std::filesystem::path& path) {
    std::ostringstream all;
    all << std::ifstream(path, std::ios::binary).rdbuf();
    return all.str();
}

/// Runs a program that is on the path, through the shell. That sees `program` and `option`, which
/// must be plain words, and never the input.
inline ProcessResult run_process(const std::string& program, const std::string& option,
                                 std::string_view input) {
    const TemporaryFolder folder;
    if (folder.error()) {
        return {.file_error = folder.error()};
    }
    const std::filesystem::path in = folder.path() / "input";
    const std::filesystem::path out = folder.path() / "output";
    const std::filesystem::path err = folder.path() / "errors";
    errno = 0;
    if (!(std::ofstream(in, std::ios::binary) << input << std::flush)) {
        return {.file_error = last_system_error()};
    }
    const auto succeeds_with = [&](const std::string& word) {
        const std::string command = program + ' ' + word + " <" + shell_word(in) + " >" +
                                    shell_word(out) + " 2>" + shell_word(err);
        return std::system(command.c_str()) == 0; // NOLINT(bugprone-command-processor)
    };
    ProcessResult result{.succeeded = succeeds_with(option),
                         .output = read_whole_file(out),
                         .errors = read_whole_file(err)};
    // Each shell has its own status for a missing program, so this asks what cannot fail.
    if (!result.succeeded && !succeeds_with("--version")) {
        result.start_error = std::make_error_code(std::errc::no_such_file_or_directory);
    }
    return result;
}

#endif

} // namespace odelith::detail
