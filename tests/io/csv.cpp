#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/io.hpp>

#include <boost/multiprecision/cpp_bin_float.hpp>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>
#include <sstream>
#include <string>

namespace ode = odelith;
namespace fs = std::filesystem;

TEMPLATE_TEST_CASE("Every digit reads back", "", float, double, long double,
                   boost::multiprecision::cpp_bin_float_50) {
    const auto run = ode::solve(support::spiral<TestType>(1), ode::Euler{}, ode::Step{0.03});
    std::stringstream text;
    ode::write_csv(text, run);
    std::string cell;
    std::getline(text, cell);
    CHECK(cell == "t,u,v");
    const auto read = [&](char end) {
        std::getline(text, cell, end);
        TestType value = 0;
        std::istringstream(cell) >> value;
        return value;
    };
    for (const auto& [t, x] : run) {
        REQUIRE(read(',') == t);
        REQUIRE(read(',') == x.u);
        REQUIRE(read('\n') == x.v);
    }
    CHECK(text.peek() == std::char_traits<char>::eof());
}

TEST_CASE("Software numbers take their precision from an argument too") {
    using T = boost::multiprecision::cpp_bin_float_50;
    const support::Decay::State<T> third{T(1) / 3};
    CHECK(fmt::format("{:.{}f}", third, 30) == "{y: 0." + std::string(30, '3') + '}');
    CHECK_THROWS_AS(fmt::format("{:.{}f}", third, -1), fmt::format_error);
}

TEST_CASE("A file is replaced whole or not at all") {
    const fs::path folder =
        fs::temp_directory_path() / ("odelith-" + std::to_string(std::random_device{}()));
    const fs::path file = folder / "run.csv";
    const auto good = ode::steps(support::decay(1), ode::Euler{}, ode::Step{0.5});
    support::check_throws([&] { ode::write_csv(file, good); }, ode::ErrorCode::io, {"run.csv"});

    fs::create_directory(folder);
    ode::write_csv(file, good);
    const auto failing = ode::steps(support::decay(1000, 1e6), ode::Euler{}, ode::Step{0.5});
    support::check_throws([&] { ode::write_csv(file, failing); }, ode::ErrorCode::stiff, {});
    std::ostringstream content;
    content << std::ifstream(file).rdbuf();
    CHECK(content.str() == "t,y\n0,1\n0.5,0.5\n1,0.25\n");
    CHECK(std::distance(fs::directory_iterator(folder), {}) == 1);
    fs::remove_all(folder);
}
