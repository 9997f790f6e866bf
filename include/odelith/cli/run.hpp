#pragma once

#include <odelith/cli/analyse_command.hpp>
#include <odelith/cli/compare_command.hpp>
#include <odelith/cli/failures.hpp>
#include <odelith/cli/fit_command.hpp>
#include <odelith/cli/grammar.hpp>
#include <odelith/cli/scenario.hpp>
#include <odelith/cli/solve_command.hpp>
#include <odelith/cli/sweep_command.hpp>

#include <CLI/CLI.hpp>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <exception>
#include <filesystem>
#include <iostream>
#include <string>
#include <vector>

namespace odelith {
namespace detail {

inline std::string describe_values(const cli::Scenario& scenario) {
    std::string text = fmt::format("{}, from t = {} to {}:", scenario.name,
                                   scenario.problem.span.start, scenario.problem.span.end);
    for (const auto& [name, value] : scenario.problem.values) {
        text += fmt::format("\n  {} = {}", name, value);
    }
    text += scenario.fit_defaults.empty() ? "" : "\n  fit takes";
    for (const auto& [option, value] : scenario.fit_defaults) {
        text += fmt::format(" {} {}", option, value);
    }
    return text;
}

template <class Named>
std::vector<std::string> names_in(const std::vector<Named>& all) {
    std::vector<std::string> names(all.size());
    std::ranges::transform(all, names.begin(), &Named::name);
    return names;
}

class CommandLine {
  public:
    CommandLine(const std::string& program, const std::vector<cli::Scenario>& scenarios,
                const std::string& description, const Console& console)
        : scenarios_(&scenarios), console_(&console), app_(description, program) {
        app_.require_subcommand(0, 1);
        app_.footer([this] { return footer(); });
        for (const CommandSpelling& command : commands_) {
            CLI::App* own = app_.add_subcommand(command.name, command.help);
            own->footer([this] { return footer(); });
            own->add_option("scenario", scenario_name_, "May be left out if there is only one")
                ->type_name("NAME");
            for (const OptionSpelling& option : command.options) {
                own->add_option(option.name, option.help)
                    ->type_name(option.value)
                    ->expected(1)
                    ->allow_extra_args(false)
                    ->take_all();
            }
        }
    }

    ExitCode run(std::vector<std::string> words) {
        if (words.empty()) {
            console_->err << app_.help();
            return ExitCode::bad_input;
        }
        check_spelling(words);
        std::ranges::reverse(words);
        try {
            app_.parse(words);
        } catch (const CLI::ParseError& error) {
            return app_.exit(error, console_->out, console_->err) == 0 ? ExitCode::success
                                                                       : ExitCode::bad_input;
        }
        const CLI::App& command = *app_.get_subcommands().at(0);
        Arguments arguments;
        for (const OptionSpelling& option : spelling_of(command.get_name()).options) {
            const CLI::Option& given = *command.get_option(option.name);
            if ((given.count() > 1 && !option.repeats) ||
                std::ranges::count(given.results(), "") > 0) {
                raise(ErrorCode::invalid_input, "{} takes one value", option.name);
            }
            arguments.given[option.name] = given.results();
        }
        return carry_out(command.get_name(), arguments);
    }

  private:
    [[nodiscard]] const CommandSpelling& spelling_of(const std::string& command) const {
        return commands_[name_index(names_in(commands_), command, "command")];
    }

    /// CLI11 would only say that it did not expect the word.
    void check_spelling(const std::vector<std::string>& words) {
        if (words[0] == "--help" || words[0] == "-h") {
            return;
        }
        const std::vector<std::string> options = names_in(spelling_of(words[0]).options);
        for (const std::string& word : words) {
            if (word.starts_with("--") && word != "--help" && word != "--") {
                name_index(options, word.substr(0, word.find('=')), "option of " + words[0]);
            }
        }
        scenario_name_ = words.size() > 1 && !words[1].starts_with('-') ? words[1] : "";
    }

    [[nodiscard]] const cli::Scenario& scenario() const {
        if (scenario_name_.empty() && scenarios_->size() != 1) {
            raise(ErrorCode::invalid_input, "name a scenario: {}", joined(names_in(*scenarios_)));
        }
        return (*scenarios_)[scenario_name_.empty()
                                 ? 0
                                 : name_index(names_in(*scenarios_), scenario_name_, "scenario")];
    }

    /// Scenarios of one model are listed together, with the names that can be set.
    [[nodiscard]] std::string footer() const {
        std::string text =
            "Exit codes: 0 success, 1 the computation failed, 2 bad input, 3 a file or picture "
            "could not be\n"
            "read or made, 4 a fit that is at a bound, not identifiable or not converged.\n";
        if (!scenario_name_.empty() || scenarios_->size() == 1) {
            return text + "\nValues to set, vary or fit in " + describe_values(scenario());
        }
        std::vector<std::string> models;
        std::vector<std::vector<std::string>> users;
        for (const cli::Scenario& each : *scenarios_) {
            std::string names;
            for (const auto& value : each.problem.values) {
                names +=
                    (names.size() - names.rfind('\n') + value.first.size() > 95 || names.empty()
                         ? "\n  "
                         : " ") +
                    value.first;
            }
            const auto place =
                static_cast<std::size_t>(std::ranges::find(models, names) - models.begin());
            models.resize(std::max(models.size(), place + 1), names);
            users.resize(models.size());
            users[place].push_back(each.name);
        }
        for (std::size_t i = 0; i < models.size(); ++i) {
            text +=
                fmt::format("\nValues to set, vary or fit in {}:{}", joined(users[i]), models[i]);
        }
        return text;
    }

    [[nodiscard]] ExitCode carry_out(const std::string& command, const Arguments& arguments) const {
        if (command == "list") {
            list();
            return ExitCode::success;
        }
        const Outputs outputs{arguments.text("--csv"), arguments.text("--plot")};
        const Invocation call{scenario(), arguments, outputs, *console_};
        outputs.check(arguments.text("--data"));
        if (command == "fit") {
            return fit_command(call) ? ExitCode::success : ExitCode::doubtful_fit;
        }
        (command == "solve"     ? solve_command
         : command == "compare" ? compare_command
         : command == "analyse" ? analyse_command
                                : sweep_command)(call);
        return ExitCode::success;
    }

    void list() const {
        if (!scenario_name_.empty()) {
            console_->out << describe_values(scenario()) << '\n';
            return;
        }
        for (const cli::Scenario& each : *scenarios_) {
            console_->out << (each.description.empty()
                                  ? each.name
                                  : fmt::format("{:<19} {}", each.name, each.description))
                          << '\n';
        }
    }

    const std::vector<cli::Scenario>* scenarios_;
    const Console* console_;
    std::vector<CommandSpelling> commands_ = command_spellings();
    CLI::App app_;
    std::string scenario_name_;
};

inline int run_command_line(const std::string& program, const std::vector<std::string>& words,
                            const std::vector<cli::Scenario>& scenarios,
                            const std::string& description, const Console& console) {
    ExitCode code = ExitCode::computation_failed;
    try {
        code = CommandLine(program, scenarios, description, console).run(words);
        if (!console.out.flush()) {
            raise(ErrorCode::io, "cannot write to standard output");
        }
    } catch (const Error& error) {
        console.out.flush();
        console.err << program << ": " << with_flags(error.what()) << '\n';
        code = exit_code_of(error.code());
    } catch (const std::exception& error) {
        console.err << program << ": " << error.what() << '\n';
    }
    return static_cast<int>(code);
}

} // namespace detail

namespace cli {

/// Carries out a command line on these scenarios, and returns what `main` should.
inline int run(int argc, const char* const* argv, const std::vector<Scenario>& scenarios,
               const std::string& description = "") {
    return detail::run_command_line(argc > 0 ? std::filesystem::path(argv[0]).filename().string()
                                             : "",
                                    {argv + std::min(argc, 1), argv + argc}, scenarios, description,
                                    {std::cout, std::cerr, isatty(STDERR_FILENO) != 0});
}

} // namespace cli
} // namespace odelith
