#pragma once

#include <odelith/cli/methods.hpp>

#include <string>
#include <vector>

// The commands and their options.
namespace odelith::detail {

struct OptionSpelling {
    std::string name;
    std::string value;
    std::string help;
    bool repeats = false;
};

struct CommandSpelling {
    std::string name;
    std::string help;
    std::vector<OptionSpelling> options;
};

inline std::vector<CommandSpelling> command_spellings() {
    const OptionSpelling set{"--set", "NAME=VALUE", "Change a parameter or a starting value", true};
    const OptionSpelling order{"--order", "NUMBER",
                               "Caputo order in (0, 1]; 1 gives an ordinary equation"};
    const OptionSpelling until{"--until", "TIME", "The end of the span"};
    const OptionSpelling step{"--step", "LENGTH", "A fixed step"};
    const OptionSpelling relative{"--rtol", "NUMBER", "The relative tolerance"};
    const OptionSpelling absolute{"--atol", "NUMBER", "The absolute tolerance"};
    const OptionSpelling seed{"--seed", "COUNT", "Of the sampled points"};
    const OptionSpelling plot{"--plot", "FILE", "Draw a picture, as .svg or .png"};
    const auto csv = [](const std::string& what) {
        return OptionSpelling{"--csv", "FILE", "Write " + what};
    };
    return {{"list", "List the scenarios, or the values of one", {}},
            {"solve",
             "Solve, and write the run as CSV",
             {{"--method", "NAME", joined(method_names())},
              step,
              relative,
              absolute,
              order,
              until,
              set,
              {"--every", "TIME", "Write rows so far apart, not one for each step"},
              csv("the run there, not to standard output"),
              plot,
              {"--phase", "NAME,NAME", "Draw these two compartments against each other"}}},
            {"compare",
             "Measure the errors of several methods",
             {{"--methods", "NAME,...", joined(method_names())},
              step,
              relative,
              absolute,
              order,
              until,
              set,
              csv("the errors over time"),
              plot}},
            {"analyse",
             "Find R0, the equilibria and their stability",
             {order,
              set,
              {"--follow", "NAME=END", "Follow the equilibria while a parameter goes there"},
              csv("the branches"),
              plot}},
            {"sweep",
             "Summarise many runs over ranges of values",
             {{"--vary", "NAME=LOW:HIGH[:log]", "A range to sample", true},
              {"--members", "COUNT", "1024 unless given; a grid has as many as fit"},
              {"--design", "NAME", "sobol, latin or grid"},
              seed,
              {"--observe", "NAME", "The compartment whose peak and bands are wanted"},
              {"--every", "TIME", "Sample it so far apart; unless given, 200 to 5000 times"},
              {"--threads", "COUNT", "Unless given, OMP_NUM_THREADS or all of the machine's"},
              {"--method", "NAME", "auto, rk4, tsit5, fractional-abm or fractional-radau"},
              step,
              relative,
              absolute,
              order,
              until,
              set,
              csv("the bands over time"),
              plot}},
            {"fit",
             "Estimate values from a table of observations",
             {{"--data", "FILE", "A table with a header"},
              {"--time", "COLUMN", "Numbers, dates or ISO weeks"},
              {"--value", "COLUMN", "What was observed"},
              {"--observe", "NAME", "The data are this compartment,"},
              {"--incidence", "NAME", "or the new infections in it since the row before,"},
              {"--increase", "NAME", "or its growth since then"},
              {"--scale", "NUMBER", "Multiplies the model's value, as a population does a share"},
              {"--free", "NAME=LOW:HIGH[:log]",
               "A value to estimate; also reporting, or dispersion", true},
              {"--likelihood", "NAME", "least-squares, poisson or negative-binomial"},
              {"--starts", "COUNT", "How many searches to make"},
              {"--evaluations", "COUNT", "The most for each of them"},
              seed,
              {"--origin", "TIME", "The date or number in the table that is time 0,"},
              {"--first-time", "TIME", "or the time of its first row"},
              {"--time-format", "NAME", "number, dmy, mdy, ymd or week"},
              {"--decimal-mark", "CHARACTER", ". or ,"},
              {"--delimiter", "CHARACTER", "Or the word tab"},
              {"--max-bytes", "COUNT", "The largest table to read"},
              relative,
              absolute,
              order,
              set,
              csv("the data with the fit"),
              plot}},
            {"help", "Print this help, or that of the command named next", {}},
            {"version", "Print the version of odelith, as --version does", {}}};
}

} // namespace odelith::detail
