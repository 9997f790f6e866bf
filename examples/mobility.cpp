// Dengue over the districts of your own table:
//   example_mobility TABLE [--normalise] [NAME=PEOPLE ...]
// The outbreak starts in the first district that is named. Without names, it starts in the table's
// first, and each has 10,000 people. Without a table, this runs a made-up town.
#include <odelith/mobility.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdio>
#include <exception>
#include <stdexcept>
#include <string>
#include <vector>

namespace ode = odelith;
using ode::models::Districts;

namespace {

std::vector<double> people_of(const ode::Mobility& table, const std::vector<std::string>& counts) {
    std::vector<double> people(table.size(), counts.empty() ? 10'000 : -1);
    for (const std::string& count : counts) {
        const std::size_t equals = count.rfind('=');
        const std::string digits = equals == std::string::npos ? "" : count.substr(equals + 1);
        if (digits.empty() || digits.find_first_not_of("0123456789") != std::string::npos) {
            throw std::invalid_argument("write NAME=PEOPLE with digits only, not " + count);
        }
        double& residents = people[table.index_of(count.substr(0, equals))];
        if (residents >= 0) {
            throw std::invalid_argument("a district is named again in " + count);
        }
        residents = std::stod(digits);
    }
    for (std::size_t i = 0; i < people.size(); ++i) {
        if (people[i] < 0) {
            throw std::invalid_argument("give the people of " + table.names()[i] + " too");
        }
    }
    return people;
}

ode::Problem<Districts> problem_of(std::vector<std::string> words) {
    const bool normalise = std::erase(words, "--normalise") > 0;
    if (words.empty()) {
        return Districts::town();
    }
    const std::string path = words[0];
    words.erase(words.begin());
    const ode::Mobility table = ode::read_mobility(path, {.normalise = normalise});
    const std::vector<double> people = people_of(table, words);
    const std::string first =
        words.empty() ? table.names()[0] : words[0].substr(0, words[0].rfind('='));
    return Districts::outbreak(table, people, first);
}

void report(const ode::Problem<Districts>& problem) {
    const auto end = ode::solve(problem, ode::final_state);
    const std::vector<std::string>& names = problem.model.mobility.names();
    for (std::size_t i = 0; i < names.size(); ++i) {
        fmt::print("{}: {:.0f} of {:.0f} are immune after a year\n", names[i],
                   end.humans.recovered[i], problem.parameters.human_population[i]);
    }
}

} // namespace

int main(int argc, char** argv) {
    try {
        report(problem_of({argv + 1, argv + argc}));
    } catch (const std::exception& error) {
        static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
        return 1;
    }
}
