#pragma once

#include <odelith/cli/methods.hpp>

#include <string>
#include <vector>

// The commands and their options.
namespace odelith::detail {

struct OptionSpelling {
    std::string name;
    std::string value; ///< Empty for a flag.
    std::string help;
    bool repeats = false;
};

struct CommandSpelling {
    std::string name;
    std::string help;
    std::vector<OptionSpelling> options;
};

/// What may follow `--series`, to apply to that series alone.
inline std::vector<OptionSpelling> series_spellings() {
    return {
        {"--data", "FILE", "A table with a header"},
        {"--time", "COLUMN",
         "Numbers, dates, weeks or months; or year+week, year+month, start+end"},
        {"--value", "COLUMN", "What was observed"},
        {"--observe", "NAME", "The data are this compartment,"},
        {"--incidence", "NAME", "or the new infections in it over each row's period,"},
        {"--increase", "NAME", "or its growth over that period"},
        {"--scale", "NUMBER", "Multiplies the model's value, as a population does a share"},
        {"--likelihood", "NAME", "least-squares, normal, poisson, negative-binomial or binomial"},
        {"--trials", "COLUMN", "How many were tested, for the binomial"},
        {"--weight", "NUMBER", "Of this series' squares, under least squares"},
        {"--where", "COLUMN=VALUE", "Keep only these rows", true},
        {"--from", "TIME", "Keep the rows from this date or number on,"},
        {"--to", "TIME", "and up to this one"},
        {"--period", "UNIT", "What each row covers: day, week, month or year"},
        {"--dated", "NAME", "Where a date stands in its period: start, end or last-day"},
        {"--weeks", "NAME", "iso or epidemiological"},
        {"--time-unit", "UNIT", "What the numbers of the time column count"},
        {"--model-unit", "UNIT", "The model's unit of time; a day unless given"},
        {"--origin", "TIME", "The date or number in the table that is time 0,"},
        {"--first-time", "TIME", "or the time of its first row"},
        {"--cumulative", "", "The values are running totals"},
        {"--dash-is-zero", "", "A dash is 0, and not a missing value"},
        {"--time-format", "NAME", "number, dmy, mdy, ymd, week, month or spreadsheet"},
        {"--decimal-mark", "CHARACTER", ". or ,"},
        {"--delimiter", "CHARACTER", "Or the word tab"},
        {"--max-bytes", "COUNT", "The largest table to read"}};
}

/// The options of `fit` or `sample`: its own, and those that the two share.
inline std::vector<OptionSpelling> with_data_spellings(const std::vector<OptionSpelling>& own) {
    std::vector<OptionSpelling> all = series_spellings();
    all.insert(
        all.end(),
        {{"--series", "NAME", "Starts a series; the options above that follow it are its own",
          true},
         {"--free", "NAME=LOW:HIGH[:log]",
          "A value to estimate, in place of the scenario's; also reporting or dispersion", true},
         {"--add-free", "NAME=LOW:HIGH[:log]", "One to estimate besides the scenario's", true},
         {"--balance", "NAME=NAME,...", "The first starting value gives up what the others gain",
          true},
         {"--derive", "NAME=A*B/C", "Also report this product or quotient of values and numbers",
          true},
         {"--forecast", "TIME", "Carry the bands on to this time or date"},
         {"--level", "NUMBER", "Of bands and profile intervals; 0.95 unless given"},
         {"--bands", "FILE", "Write the data and the bands, with their dates"}});
    all.insert(all.end(), own.begin(), own.end());
    return all;
}

inline std::vector<CommandSpelling> command_spellings() {
    const OptionSpelling set{"--set", "NAME=VALUE", "Change a parameter or a starting value", true};
    const OptionSpelling order{"--order", "NUMBER",
                               "Caputo order in (0, 1]; 1 gives an ordinary equation"};
    const OptionSpelling until{"--until", "TIME",
                               "The end of the span; with a calendar, also a date"};
    const OptionSpelling step{"--step", "LENGTH", "A fixed step"};
    const OptionSpelling relative{"--rtol", "NUMBER", "The relative tolerance"};
    const OptionSpelling absolute{"--atol", "NUMBER", "The absolute tolerance"};
    const OptionSpelling seed{"--seed", "COUNT", "Of the sampled points"};
    const OptionSpelling plot{"--plot", "FILE", "Draw a picture, as .svg or .png"};
    const OptionSpelling threads{"--threads", "COUNT",
                                 "Unless given, OMP_NUM_THREADS or all of the machine's"};
    const OptionSpelling estimates{"--estimates", "FILE", "Take the values that fit --save wrote"};
    const OptionSpelling origin{"--origin", "DATE", "The date of time 0, for dates in the output"};
    const OptionSpelling unit{"--model-unit", "UNIT", "With it: day, week, month or year"};
    const auto csv = [](const std::string& what) {
        return OptionSpelling{"--csv", "FILE", "Write " + what};
    };
    return {
        {"list", "List the scenarios, or the values of one", {}},
        {"solve",
         "Solve, and write the run as CSV",
         {{"--method", "NAME", joined(method_names())},
          step,
          relative,
          absolute,
          order,
          until,
          set,
          estimates,
          origin,
          unit,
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
          estimates,
          {"--follow", "NAME=END", "Follow the equilibria while a parameter goes there"},
          csv("the branches"),
          plot}},
        {"sweep",
         "Summarise many runs over ranges of values",
         {{"--vary", "NAME=LOW:HIGH[:log]", "A range to sample", true},
          {"--draws-from", "FILE", "In place of ranges: the draws that sample --csv wrote"},
          {"--members", "COUNT", "1024 unless given; a grid has as many as fit"},
          {"--design", "NAME", "sobol, latin or grid"},
          seed,
          {"--observe", "NAME", "The compartment whose peak and bands are wanted"},
          {"--every", "TIME", "Sample it so far apart; unless given, 200 to 5000 times"},
          threads,
          {"--method", "NAME", "auto, rk4, tsit5, fractional-abm or fractional-radau"},
          step,
          relative,
          absolute,
          order,
          until,
          set,
          estimates,
          origin,
          unit,
          csv("the bands over time"),
          plot}},
        {"fit", "Estimate values from tables of observations",
         with_data_spellings({{"--starts", "COUNT", "How many searches to make"},
                              {"--evaluations", "COUNT", "The most for each of them"},
                              {"--profile", "", "Give profile-likelihood intervals, also for R0"},
                              {"--profile-plot", "FILE", "Draw the profiles too"},
                              {"--save", "FILE", "Write the estimates, for --estimates"},
                              seed,
                              relative,
                              absolute,
                              order,
                              set,
                              csv("the data with the fit"),
                              plot})},
        {"sample", "Draw from the posterior of values, given tables of observations",
         with_data_spellings(
             {{"--prior", "NAME=FAMILY(A,B)[:LOW:HIGH]",
               "uniform, log-uniform, normal, log-normal, exponential, gamma, beta, student-t or "
               "cauchy, cut at any bound that is given. A range of --free is a uniform prior",
               true},
              {"--chains", "COUNT", "4 unless given"},
              {"--warmup", "COUNT",
               "Iterations of each chain that are not kept; 1000 unless given"},
              {"--draws", "COUNT", "Of each chain; 1000 unless given"},
              {"--acceptance", "NUMBER", "0.8 unless given; nearer to 1, steps are shorter"},
              {"--depth", "COUNT", "A trajectory has at most 2^COUNT steps; 10 unless given"},
              {"--pairs-plot", "FILE", "Draw the draws in pairs"},
              threads,
              seed,
              relative,
              absolute,
              order,
              set,
              csv("the draws"),
              plot})},
        {"help", "Print this help, or that of the command named next", {}},
        {"version", "Print the version of odelith, as --version does", {}}};
}

} // namespace odelith::detail
