#pragma once

#include <odelith/cli/analyse_command.hpp>
#include <odelith/cli/compare_command.hpp>
#include <odelith/cli/describe_command.hpp>
#include <odelith/cli/failures.hpp>
#include <odelith/cli/fit_command.hpp>
#include <odelith/cli/grammar.hpp>
#include <odelith/cli/run.hpp> // NOLINT(misc-header-include-cycle)
#include <odelith/cli/sample_command.hpp>
#include <odelith/cli/scenario.hpp>
#include <odelith/cli/solve_command.hpp>
#include <odelith/cli/stored_values.hpp>
#include <odelith/cli/sweep_command.hpp>
#include <odelith/core/version.hpp>
#include <odelith/platform/terminal.hpp>

#include <CLI/CLI.hpp>

#include <algorithm>
#include <cstddef>
#include <exception>
#include <filesystem>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

inline std::string describe_values(const cli::Scenario& scenario) {
    std::string text =
        fmt::format("{}, from t = {} to {}:", scenario.name, scenario.problem.base.span.start,
                    scenario.problem.base.span.end);
    for (const auto& [name, value] : values_of(scenario.problem)) {
        text += fmt::format("\n  {} = {}", name, value);
    }
    text += scenario.fit_defaults.empty() ? "" : "\n  fit takes";
    for (const auto& [option, value] : scenario.fit_defaults) {
        text += fmt::format(" {} {}", option, value);
    }
    return text;
}

class CommandLine {
  public:
    CommandLine(const std::string& program, const std::vector<cli::Scenario>& scenarios,
                const std::string& description, const Console& console)
        : scenarios_(&scenarios), console_(&console), program_(program),
          app_(description, program) {
        app_.require_subcommand(0, 1);
        app_.footer([this] { return footer(); });
        for (const CommandSpelling& command : commands_) {
            CLI::App* own = app_.add_subcommand(command.name, command.help);
            own->footer([this] { return footer(); });
            own->add_option("scenario", "The scenario's name. Leave it out if there is only one")
                ->type_name("NAME");
            for (const OptionSpelling& option : command.options) {
                if (option.value.empty()) {
                    own->add_flag(option.name)->description(option.help);
                    continue;
                }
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
        words = for_parser(with_help_as_flag(std::move(words)));
        if (words[0] == "version") {
            console_->out << fmt::format("{} (odelith {})\n", program_, version);
            return ExitCode::success;
        }
        std::ranges::reverse(words);
        try {
            app_.parse(words);
        } catch (const CLI::ParseError& error) {
            return app_.exit(error, console_->out, console_->err) == 0 ? ExitCode::success
                                                                       : ExitCode::bad_input;
        }
        return carry_out(app_.get_subcommands().at(0)->get_name(), arguments_);
    }

  private:
    static bool asks_for_help(const std::string& word) { return word == "--help" || word == "-h"; }

    /// `help solve` becomes `solve --help`.
    static std::vector<std::string> with_help_as_flag(std::vector<std::string> words) {
        if (words[0] != "help") {
            return words;
        }
        if (words.size() == 1 || words[1] == "help" || words[1] == "version" ||
            words[1].starts_with('-')) {
            return {"--help"};
        }
        words[0] = std::exchange(words[1], "--help");
        return words;
    }

    [[nodiscard]] const CommandSpelling& spelling_of(const std::string& command) const {
        return commands_[name_index(names_in(commands_), command, "command")];
    }

    /// Takes the scenario's name and the options out. Their order matters, and CLI11 would rewrite
    /// some values, such as `[[a]]`, so it is left with the help.
    std::vector<std::string> for_parser(const std::vector<std::string>& words) {
        if (asks_for_help(words[0])) {
            return {"--help"};
        }
        const CommandSpelling& command =
            spelling_of(words[0] == "--version" ? "version" : words[0]);
        std::vector<std::string> left{command.name};
        bool options_ended = false;
        for (std::size_t i = 1; i < words.size(); ++i) {
            const std::string& word = words[i];
            if (options_ended || word == "-" || !word.starts_with('-')) {
                name_scenario(word);
            } else if (word == "--") {
                options_ended = true;
            } else if (word == "--version") {
                return {"version"};
            } else if (asks_for_help(word)) {
                left.push_back(word);
            } else {
                take_option(command, words, i);
            }
        }
        return left;
    }

    void take_option(const CommandSpelling& command, const std::vector<std::string>& words,
                     std::size_t& i) {
        const std::size_t equals = words[i].find('=');
        const std::string name = words[i].substr(0, equals);
        const OptionSpelling& option =
            command
                .options[name_index(names_in(command.options), name, "option of " + command.name)];
        if (option.value.empty() && equals != std::string::npos) {
            raise(ErrorCode::invalid_input, "{} takes no value", name);
        }
        const std::string value = option.value.empty()          ? "yes"
                                  : equals != std::string::npos ? words[i].substr(equals + 1)
                                                                : value_after(words, i++);
        if (name == "--series") {
            arguments_.series.emplace_back();
        }
        const bool own = !arguments_.series.empty() &&
                         (name == "--series" ||
                          std::ranges::count(series_spellings(), name, &OptionSpelling::name) > 0);
        std::vector<std::string>& values =
            (own ? arguments_.series.back() : arguments_).given[name];
        if (std::ranges::none_of(words, asks_for_help) &&
            (value.empty() || (!values.empty() && !option.repeats))) {
            raise(ErrorCode::invalid_input,
                  option.value.empty() ? "{} is given twice" : "{} takes one value", name);
        }
        values.push_back(value);
    }

    /// An option in that place means that the value was forgotten.
    static std::string value_after(const std::vector<std::string>& words, std::size_t option) {
        if (option + 1 == words.size() || words[option + 1].starts_with("--")) {
            raise(ErrorCode::invalid_input,
                  "{0} takes one value; write one that starts with two dashes as {0}=VALUE",
                  words[option]);
        }
        return words[option + 1];
    }

    void name_scenario(const std::string& word) {
        if (!scenario_name_.empty()) {
            raise(ErrorCode::invalid_input,
                  R"(a command takes one scenario, but "{}" follows "{}" with no option before it)",
                  word, scenario_name_);
        }
        scenario_name_ = word;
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
            "read or made, 4 a fit that is at a bound, not identifiable or not converged, or draws "
            "that\nfail a check.\n";
        if (!scenario_name_.empty() || scenarios_->size() == 1) {
            return text + "\nValues to set, vary or fit in " + describe_values(scenario());
        }
        std::vector<std::string> models;
        std::vector<std::vector<std::string>> users;
        for (const cli::Scenario& each : *scenarios_) {
            std::string names;
            for (const auto& value : values_of(each.problem)) {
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
        const bool estimates = command == "fit" || command == "sample";
        const cli::Scenario chosen =
            estimates ? scenario() : with_stored_values(scenario(), arguments);
        const Invocation call{chosen, arguments, outputs, *console_};
        check_paths(arguments);
        if (estimates) {
            return (command == "fit" ? fit_command : sample_command)(call) ? ExitCode::success
                                                                           : ExitCode::doubtful_fit;
        }
        (command == "solve"      ? solve_command
         : command == "compare"  ? compare_command
         : command == "analyse"  ? analyse_command
         : command == "describe" ? describe_command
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
    std::string program_;
    std::vector<CommandSpelling> commands_ = command_spellings();
    CLI::App app_;
    std::string scenario_name_;
    Arguments arguments_;
};

template <class>
int run_command_line(int argc, const char* const* argv, const std::vector<cli::Scenario>& scenarios,
                     const std::string& description) {
    const std::string program = argc > 0 ? std::filesystem::path(argv[0]).filename().string() : "";
    const std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
    const Console console{std::cout, std::cerr, standard_error_is_terminal()};
    ExitCode code = ExitCode::computation_failed;
    try {
        code = CommandLine(program, scenarios, description, console).run(words);
        if (!console.out.flush()) {
            raise(ErrorCode::io, "cannot write to standard output");
        }
    } catch (const Error& error) {
        console.out.flush();
        console.err << program << ": " << for_command_line(error.cause(), error.remedy()) << '\n';
        code = exit_code_of(error.code());
    } catch (const std::exception& error) {
        console.err << program << ": " << error.what() << '\n';
    }
    return static_cast<int>(code);
}

} // namespace odelith::detail
