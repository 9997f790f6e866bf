#include "support/checks.hpp"
#include "support/files.hpp"

#include <odelith/io/output_file.hpp>

#include <sys/resource.h>
#include <sys/stat.h>

#include <csignal>
#include <filesystem>
#include <iostream>
#include <sstream>
#include <string>

namespace fs = std::filesystem;
using odelith::ErrorCode;
using odelith::detail::OutputFile;
using support::content;

namespace {

constexpr uid_t nobody = 65534;

void put(const fs::path& path, const std::string& text) {
    OutputFile file(path);
    file.stream() << text;
    file.commit();
}

void abandon(const fs::path& path) {
    OutputFile::try_out(path);
    OutputFile(path).stream() << "half" << std::flush;
}

void check_refused(const fs::path& path, const char* cause) {
    support::check_throws([&] { OutputFile::try_out(path); }, ErrorCode::io, {cause});
    support::check_throws([&] { put(path, "new"); }, ErrorCode::io, {path.string(), cause});
}

/// Permissions do not bind the superuser, who therefore becomes another user for a while.
struct OrdinaryUser {
    OrdinaryUser() = default;
    OrdinaryUser(const OrdinaryUser&) = delete;
    OrdinaryUser(OrdinaryUser&&) = delete;
    OrdinaryUser& operator=(const OrdinaryUser&) = delete;
    OrdinaryUser& operator=(OrdinaryUser&&) = delete;
    ~OrdinaryUser() { CHECK((!changed || seteuid(0) == 0)); }

    bool changed = geteuid() == 0 && seteuid(nobody) == 0;
};

} // namespace

TEST_CASE("An open descriptor is written in order with the program's other output") {
    const support::Folder folder;
    fs::create_symlink("/dev/stdout", folder / "link");
    fs::create_symlink("link", folder / "chain");
    fs::create_directory_symlink("/dev/fd", folder / "descriptors");
    const int flag = GENERATE(O_APPEND, O_TRUNC);
    const std::string kept = flag == O_APPEND ? "old " : "";
    const std::string rows(20'000, 'x');
    for (const fs::path& name :
         {fs::path("/dev/stdout"), fs::path("/dev/fd/1"), fs::path("/proc/self/fd/1"),
          fs::path("/dev/../dev//stdout"), folder / "chain", folder / "descriptors/1"}) {
        if (!fs::exists(name.parent_path())) {
            continue; // only Linux has /proc
        }
        const fs::path log = folder.file("log", "old ");
        support::with_redirection(1, log, flag, [&] {
            std::cout << "before ";
            OutputFile::try_out(name);
            put(name, rows);
            std::cout << " after";
        });
        CAPTURE(name);
        CHECK(content(log) == fmt::format("{}before {} after", kept, rows));
    }
    for (const auto& [descriptor, name] : {std::pair{2, "/dev/stderr"}, {47, "/dev/fd/47"}}) {
        const fs::path log = folder.file("log", "old ");
        support::with_redirection(descriptor, log, flag, [path = name] {
            put(path, "one ");
            put(path, "two");
        });
        CHECK(content(log) == kept + "one two");
    }
}

TEST_CASE("What cannot be written is refused, by the trial too") {
    const support::Folder folder;
    const fs::path file = folder.file("kept", "old");
    const int input = open(file.c_str(), O_RDONLY);
    check_refused("/dev/fd/" + std::to_string(input), "descriptor");
    close(input);
    check_refused("/dev/fd/" + std::to_string(input), "descriptor");

    fs::permissions(file, fs::perms::owner_read);
    fs::create_symlink("kept", folder / "link");
    fs::create_symlink("loop", folder / "loop");
    check_refused(file, "denied");
    check_refused(folder / "link", "denied");
    check_refused(folder / "loop", "links");
    check_refused(folder.path(), "directory");
    check_refused(folder / "no/file", "No such");
    check_refused(folder / "no/", "No such");
    check_refused("", "No such");
    check_refused(folder / std::string(256, 'n'), "too long");
    CHECK(content(file) == "old");
    CHECK(folder.entries() == 3);
}

TEST_CASE("Links are written through, and only by a whole file") {
    const support::Folder folder;
    fs::create_directory(folder / "inner");
    fs::create_symlink("../second", folder / "inner/first");
    fs::create_symlink("file", folder / "second");
    abandon(folder / "inner/first");
    CHECK(folder.entries() == 2);
    put(folder / "inner/first", "old");
    CHECK((fs::is_symlink(folder / "inner/first") && fs::is_symlink(folder / "second")));

    fs::create_hard_link(folder / "file", folder / "twin");
    abandon(folder / "twin");
    CHECK(content(folder / "file") == "old");
    for (const std::string& text :
         {std::string(20'000, 'x'), std::string("short"), std::string()}) {
        put(folder / "twin", text);
        CHECK(content(folder / "file") == text);
    }
    CHECK(folder.entries() == 4);
}

TEST_CASE("A writable file in a read-only folder is written") {
    const OrdinaryUser user;
    const support::Folder folder;
    const fs::path file = folder.file("file", "old");
    fs::permissions(folder.path(), fs::perms::owner_read | fs::perms::owner_exec);
    abandon(file);
    CHECK(content(file) == "old");
    put(file, "newer");
    CHECK(content(file) == "newer");

    const support::ScopedVariable nowhere("TMPDIR", folder / "missing");
    abandon(file);
    CHECK(content(file) == "newer");
    fs::permissions(file, fs::perms::owner_write);
    put(file, "with no room for a draft");
    fs::permissions(file, fs::perms::owner_all);
    CHECK(content(file) == "with no room for a draft");
    fs::permissions(folder.path(), fs::perms::owner_all);
}

TEST_CASE("The longest names are written, and a file keeps its owner and permissions") {
    const support::Folder folder;
    const fs::path file = folder / std::string(GENERATE(249U, 255U), 'n');
    put(file, "old");
    fs::permissions(file, fs::perms::owner_all);
    const uid_t owner = chown(file.c_str(), nobody, nobody) == 0 ? nobody : geteuid();
    put(file, "new");
    CHECK(content(file) == "new");
    struct stat facts = {};
    REQUIRE(stat(file.c_str(), &facts) == 0);
    CHECK(facts.st_uid == owner);
    CHECK(fs::status(file).permissions() == fs::perms::owner_all);
    CHECK(folder.entries() == 1);
}

TEST_CASE("A file that has no room to grow stays as it was") {
    const support::Folder folder;
    const fs::path file = folder.file("file", "old");
    std::stringbuf longer(std::string(20'000, 'x'));
    rlimit limit{};
    getrlimit(RLIMIT_FSIZE, &limit);
    const rlimit tight{.rlim_cur = 10'000, .rlim_max = limit.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &tight);
    const std::error_code error = odelith::detail::overwrite(file, longer);
    setrlimit(RLIMIT_FSIZE, &limit);
    static_cast<void>(std::signal(SIGXFSZ, handler));
    CHECK(error == std::errc::file_too_large);
    CHECK(content(file) == "old");
}
