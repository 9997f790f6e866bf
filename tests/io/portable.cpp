// Files and plots with standard C++ alone, as on a system that is not POSIX.
#if !defined(ODELITH_PORTABLE)
#define ODELITH_PORTABLE
#endif

#include "support/checks.hpp"
#include "support/files.hpp"

#include <odelith/io/plot/gnuplot.hpp>
#include <odelith/io/plot/write_plot.hpp>

#include <filesystem>
#include <iostream>
#include <string>

namespace ode = odelith;
namespace fs = std::filesystem;
using support::content;

namespace {

ode::Figure figure() { return {"a title", {{"x", "y", {{"c", {1}, {2}}}}}}; }

} // namespace

TEST_CASE("The shell runs gnuplot, whatever the temporary folder is called") {
    const support::Folder folder;
    const fs::path odd = folder / "it's \"$HOME\" `pwd`";
    fs::create_directory(odd);
    const support::ScopedVariable temporary("TMPDIR", odd);
    ode::write_plot(folder / "figure.svg", figure());
    CHECK(content(folder / "figure.svg").find(">a title<") != std::string::npos);
    ode::write_plot(folder / "figure.png", figure());
    CHECK(content(folder / "figure.png").starts_with("\x89PNG\r\n"));

    std::string picture;
    const auto failure = ode::detail::run_gnuplot("nonsense\n", picture);
    support::check_error(failure.error(), ode::ErrorCode::io, {"nonsense"});

    const support::ScopedVariable no_programs("PATH", odd);
    support::check_throws([&] { ode::write_plot(folder / "figure.svg", figure()); },
                          ode::ErrorCode::no_gnuplot, {"cannot be run"});
    CHECK(fs::is_empty(odd));
}

TEST_CASE("Descriptors are appended to, and files replaced") {
    const support::Folder folder;
    const std::string table = "x_axis,y_axis,curve,x,y,upper\nx,y,c,1,2,\n";
    const fs::path log = folder.file("log", "old ");
    support::with_redirection(1, log, O_APPEND, [] {
        std::cout << "before ";
        ode::write_csv("/dev/stdout", figure());
        std::cout << "after ";
    });
    support::with_redirection(47, log, O_APPEND, [] { ode::write_csv("/dev/fd/47", figure()); });
    CHECK(content(log) == "old before " + table + "after " + table);
    ode::write_csv(log, figure());
    CHECK(content(log) == table);
}
