#include "scenarios.hpp"
#include "studies.hpp"

#include <odelith/cli/grammar.hpp>

#include <algorithm>
#include <filesystem>
#include <string>

namespace {

/// A lone word is a folder for the studies, unless it is a command, or a slip for one that is not
/// also a folder already.
bool names_folder(const std::string& word) {
    for (const auto& spelling : odelith::detail::command_spellings()) {
        const std::string& command = spelling.name;
        const bool slip =
            odelith::detail::edit_distance(odelith::detail::lower_case(word), command) <= 1 ||
            std::ranges::is_permutation(word, command);
        if (word == command || (slip && !std::filesystem::is_directory(word))) {
            return false;
        }
    }
    return !word.starts_with('-');
}

} // namespace

int main(int argc, char** argv) {
    if (argc == 1 || (argc == 2 && names_folder(argv[1]))) {
        return dengue::rerun_studies(argc == 2 ? argv[1] : "studies");
    }
    return dengue::run_commands(argc, argv);
}
