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
        {"--data", "FILE", "The table of observations, with a header row"},
        {"--time", "COLUMN",
         "The column of times: numbers, dates, weeks or months. Join columns with +, as in "
         "year+week"},
        {"--value", "COLUMN", "The column of observed values"},
        {"--observe", "NAME", "The data are the values of this compartment"},
        {"--incidence", "NAME",
         "The data are the new infections in this compartment, or the total of this flow, in each "
         "row's period"},
        {"--increase", "NAME", "The data are the growth of this compartment in each row's period"},
        {"--scale", "NUMBER",
         "Multiply the model's value by this, such as a share by the population"},
        {"--likelihood", "NAME", "least-squares, normal, poisson, negative-binomial or binomial"},
        {"--trials", "COLUMN", "The column of how many were tested, for the binomial likelihood"},
        {"--weight", "NUMBER", "The weight of this series in a least-squares fit"},
        {"--where", "COLUMN=VALUE", "Keep only these rows", true},
        {"--from", "TIME", "Keep only the rows from this date or number on"},
        {"--to", "TIME", "Keep only the rows up to this date or number"},
        {"--period", "UNIT", "What each row covers: day, week, month or year"},
        {"--dated", "NAME", "Where a date stands in its period: start, end or last-day"},
        {"--weeks", "NAME", "How weeks are numbered: iso or epidemiological"},
        {"--time-unit", "UNIT", "The unit of the time column: day, week, month or year"},
        {"--model-unit", "UNIT", "The model's unit of time; a day unless given"},
        {"--origin", "TIME", "The date or number in the table that is time 0"},
        {"--first-time", "TIME", "The model's time at the first row, in place of --origin"},
        {"--cumulative", "", "The values are running totals"},
        {"--dash-is-zero", "", "A dash is 0, and not a missing value"},
        {"--time-format", "NAME",
         "How times are written: number, dmy, mdy, ymd, week, month or spreadsheet"},
        {"--decimal-mark", "CHARACTER", "The decimal mark of the table: a point or a comma"},
        {"--delimiter", "CHARACTER", "The character between columns, or the word tab"},
        {"--max-bytes", "COUNT", "The size of the largest table to read, in bytes"}};
}

/// The options of `fit` or `sample`: its own, and those that the two share.
inline std::vector<OptionSpelling> with_data_spellings(const std::vector<OptionSpelling>& own) {
    std::vector<OptionSpelling> all = series_spellings();
    all.insert(
        all.end(),
        {{"--series", "NAME",
          "Start a series of data. The options of a table that follow apply to it alone", true},
         {"--free", "NAME=LOW:HIGH[:log]",
          "Estimate this value, in place of the scenario's list. It may also be reporting or "
          "dispersion",
          true},
         {"--add-free", "NAME=LOW:HIGH[:log]", "Estimate this value as well as the scenario's list",
          true},
         {"--balance", "NAME=NAME,...",
          "Lower the first starting value by what the others gain, to keep their total", true},
         {"--derive", "NAME=A*B/C", "Also report this product or quotient of values and numbers",
          true},
         {"--forecast", "TIME", "Continue the bands to this time or date"},
         {"--level", "NUMBER", "The level of bands and profile intervals; 0.95 unless given"},
         {"--bands", "FILE", "Write the data and the bands, with their dates"}});
    all.insert(all.end(), own.begin(), own.end());
    return all;
}

inline std::vector<CommandSpelling> command_spellings() {
    const OptionSpelling set{"--set", "NAME=VALUE", "Change a parameter or a starting value", true};
    const OptionSpelling order{
        "--order", "NUMBER",
        "The order of the derivative, in (0, 2); 1 gives an ordinary equation"};
    const OptionSpelling derivative{
        "--initial-derivative", "NAME=VALUE",
        "A compartment's slope at the start, for an order above 1; 0 unless given", true};
    const OptionSpelling kernel{"--kernel", "NAME",
                                "The fractional derivative: caputo, caputo-fabrizio or "
                                "atangana-baleanu. The last two take orders up to 1"};
    const OptionSpelling normalisation{
        "--normalisation", "NUMBER",
        "The factor B of caputo-fabrizio and atangana-baleanu; 1 unless given. The word gamma "
        "gives 1 - order + order / Gamma(order)"};
    const OptionSpelling continuous{
        "--continuous", "",
        "Solve the variant of those two derivatives that does not jump at the start"};
    const OptionSpelling until{"--until", "TIME",
                               "The end of the span; with a calendar, also a date"};
    const OptionSpelling step{"--step", "LENGTH", "Take steps of this fixed length"};
    const OptionSpelling relative{"--rtol", "NUMBER", "The relative tolerance"};
    const OptionSpelling absolute{"--atol", "NUMBER", "The absolute tolerance"};
    const OptionSpelling seed{"--seed", "COUNT", "The seed of the random numbers; 1 unless given"};
    const OptionSpelling plot{"--plot", "FILE", "Draw a picture, as .svg or .png"};
    const OptionSpelling threads{
        "--threads", "COUNT",
        "The number of threads. The default is OMP_NUM_THREADS, or else all cores"};
    const OptionSpelling estimates{"--estimates", "FILE", "Take the values that fit --save wrote"};
    const OptionSpelling origin{"--origin", "DATE", "The date of time 0, for dates in the output"};
    const OptionSpelling unit{"--model-unit", "UNIT",
                              "The model's unit of time, with --origin: day, week, month or year"};
    const OptionSpelling total{"--total", "FLOW",
                               "Add the running total of this flow, as total_FLOW", true};
    const OptionSpelling large{"--large", "NUMBER",
                               "Give the chance that what is observed reaches this number"};
    const auto csv = [](const std::string& what) {
        return OptionSpelling{"--csv", "FILE", "Write " + what};
    };
    // Every command that solves has the tolerances and the derivative among its options.
    const auto with_solver_options = [&](std::vector<OptionSpelling> all,
                                         const std::vector<OptionSpelling>& after) {
        all.insert(all.end(),
                   {relative, absolute, order, derivative, kernel, normalisation, continuous});
        all.insert(all.end(), after.begin(), after.end());
        return all;
    };
    return {
        {"list", "List the scenarios, or the values of one", {}},
        {"describe",
         "Print a model's flows, equations and conserved totals",
         {{"--latex", "", "Print only the equations, in LaTeX"},
          {"--diagram", "FILE", "Draw the flows, as .svg, .png, .dot or .gv"},
          {"--merge", "", "Draw one box for all the elements of an array"},
          order,
          set}},
        {"solve", "Solve, and write the run as CSV",
         with_solver_options(
             {{"--method", "NAME", joined(method_names())}, step},
             {until,
              set,
              estimates,
              origin,
              unit,
              {"--every", "TIME", "Write a row at this interval, in place of one for each step"},
              csv("the run to this file, in place of standard output"),
              plot,
              {"--phase", "NAME,NAME", "Draw these two compartments against each other"},
              total,
              {"--seed", "COUNT", "The seed of stochastic runs; 1 unless given"},
              {"--replicates", "COUNT", "Make this many stochastic runs, and summarise them"},
              {"--observe", "NAME", "The compartment or total to summarise, with --replicates"},
              large,
              threads})},
        {"compare", "Measure the errors of several methods",
         with_solver_options({{"--methods", "NAME,...", methods_that([](const OfferedMethod& each) {
                                   return !each.by_chance;
                               })},
                              step},
                             {until, set, csv("the errors over time"), plot})},
        {"analyse",
         "Find R0, the equilibria and their stability",
         {order,
          set,
          estimates,
          {"--follow", "NAME=END", "Follow the equilibria while this parameter moves to END"},
          csv("the branches"),
          plot}},
        {"sweep", "Summarise many runs over ranges of values",
         with_solver_options(
             {{"--vary", "NAME=LOW:HIGH[:log]", "Vary this value over a range", true},
              {"--draws-from", "FILE", "Take the values from the draws that sample --csv wrote"},
              {"--members", "COUNT",
               "The number of runs; 1024 unless given. A grid may have fewer"},
              {"--design", "NAME", "How the values are chosen: sobol, latin or grid"},
              {"--replicates", "COUNT", "Make this many stochastic runs of each member"},
              {"--seed", "COUNT", "The seed of the design and of stochastic runs; 1 unless given"},
              total,
              large,
              {"--observe", "NAME", "The compartment or total to summarise"},
              {"--every", "TIME",
               "Sample each run at this interval. The default gives 200 to 5000 samples"},
              threads,
              {"--method", "NAME",
               methods_that([](const OfferedMethod& each) { return each.sweep != nullptr; })},
              step},
             {until, set, estimates, origin, unit, csv("the bands over time"), plot})},
        {"fit", "Estimate values from tables of observations",
         with_data_spellings(with_solver_options(
             {{"--starts", "COUNT", "How many searches to make"},
              {"--evaluations", "COUNT", "The most evaluations of the likelihood in each search"},
              {"--profile", "", "Give profile-likelihood intervals, also for R0"},
              {"--profile-plot", "FILE", "Draw the profile likelihoods"},
              {"--save", "FILE", "Write the estimates, for --estimates"},
              seed},
             {set, csv("the data with the fit"), plot}))},
        {"sample", "Draw from the posterior of values, given tables of observations",
         with_data_spellings(with_solver_options(
             {{"--prior", "NAME=FAMILY(A,B)[:LOW:HIGH]",
               "uniform, log-uniform, normal, log-normal, exponential, gamma, beta, student-t or "
               "cauchy, cut at any bound that is given. A range of --free is a uniform prior",
               true},
              {"--chains", "COUNT", "The number of chains; 4 unless given"},
              {"--warmup", "COUNT",
               "Iterations of each chain that are not kept; 1000 unless given"},
              {"--draws", "COUNT", "The number of draws in each chain; 1000 unless given"},
              {"--acceptance", "NUMBER",
               "The target acceptance rate; 0.8 unless given. Nearer to 1, steps are shorter"},
              {"--depth", "COUNT", "A trajectory has at most 2^COUNT steps; 10 unless given"},
              {"--pairs-plot", "FILE", "Plot the draws of each pair of values"},
              threads,
              seed},
             {set, csv("the draws"), plot}))},
        {"help", "Print this help, or that of the command named next", {}},
        {"version", "Print the version of odelith, as --version does", {}}};
}

} // namespace odelith::detail
