#pragma once

#include <odelith/platform/files.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <optional>
#include <sstream>
#include <string>

namespace support {

inline std::string content(const std::filesystem::path& path) {
    std::ostringstream all;
    all << std::ifstream(path, std::ios::binary).rdbuf();
    return all.str();
}

/// An empty folder for one test.
class Folder {
  public:
    std::filesystem::path operator/(const std::string& name) const { return path() / name; }
    [[nodiscard]] const std::filesystem::path& path() const { return folder_.path(); }

    [[nodiscard]] std::filesystem::path file(const std::string& name,
                                             const std::string& text) const {
        std::ofstream(*this / name) << text;
        return *this / name;
    }

    [[nodiscard]] auto entries() const {
        return std::distance(std::filesystem::directory_iterator(path()), {});
    }

  private:
    odelith::detail::TemporaryFolder folder_;
};

/// Runs `body` as a shell would with `N>>file`, for the flag O_APPEND, or `N>file`, for O_TRUNC.
template <class Body>
void with_redirection(int descriptor, const std::filesystem::path& file, int flag, Body body) {
    const auto flush = [] {
        std::cout.flush();
        static_cast<void>(std::fflush(nullptr));
    };
    flush();
    const int saved = dup(descriptor);
    const int opened = open(file.c_str(), O_WRONLY | flag);
    dup2(opened, descriptor);
    close(opened);
    body();
    flush();
    dup2(saved, descriptor);
    close(descriptor > 2 && saved < 0 ? descriptor : saved);
}

/// Sets an environment variable while it lives.
class ScopedVariable {
  public:
    ScopedVariable(const char* name, const std::string& value) : name_(name) {
        if (const char* const before = std::getenv(name)) {
            before_ = before;
        }
        setenv(name, value.c_str(), 1);
    }
    ScopedVariable(const ScopedVariable&) = delete;
    ScopedVariable(ScopedVariable&&) = delete;
    ScopedVariable& operator=(const ScopedVariable&) = delete;
    ScopedVariable& operator=(ScopedVariable&&) = delete;
    ~ScopedVariable() {
        if (before_) {
            setenv(name_, before_->c_str(), 1);
        } else {
            unsetenv(name_);
        }
    }

  private:
    const char* name_;
    std::optional<std::string> before_;
};

} // namespace support
