#include "studies.hpp"

#include <odelith/version.hpp>

#include <fmt/format.h>

#include <cstdio>
#include <string_view>

// The studies without the command line, which would double the time to build them.
int main(int argc, char** argv) {
    constexpr std::string_view usage =
        "usage: dengue_studies [FOLDER | help | --version]\n"
        "Reruns the papers' studies. Their files go to FOLDER, or else to studies.\n";
    const std::string_view word = argc > 1 ? argv[1] : "studies";
    if (word == "help" || word == "--help" || word == "-h") {
        fmt::print("{}", usage);
        return 0;
    }
    if (word == "version" || word == "--version") {
        fmt::print("dengue_studies (odelith {})\n", odelith::version);
        return 0;
    }
    if (argc > 2 || word.starts_with('-')) {
        fmt::print(stderr, "{}", usage);
        return 2;
    }
    return dengue::rerun_studies(word);
}
