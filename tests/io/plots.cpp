#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/plot.hpp>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>

namespace ode = odelith;
using ode::ErrorCode;

namespace {

std::string content(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

ode::Figure labelled(const std::string& text) {
    return {text, {{text, text, {{text, {1, 2}, {3, 4}}}}}};
}

} // namespace

TEST_CASE("Each compartment gets a panel, drawn between the steps too") {
    const auto run = ode::solve(support::age_groups(), ode::Rk4{}, ode::Step{2.0});
    const ode::Figure figure = ode::trajectories(run);
    REQUIRE(figure.panels.size() == 7);
    const ode::Curve& curve = figure.panels[6].curves[0];
    CHECK((curve.x.size() > 400 && curve.y[5] == run(curve.x[5]).removed));
    ode::write_plot("groups.svg", figure);
    CHECK(content("groups.svg").find(">humans.I[2]<") != std::string::npos);
    ode::write_plot("groups.PNG", ode::phase_portrait(run, "humans.S[0]", "removed"));
    CHECK(content("groups.PNG").substr(1, 3) == "PNG");
}

TEST_CASE("Names and paths stay plain text") {
    const std::string text = "a_b^2 `touch marker` \"; print 1 \\047 @x 'ß' 1";
    ode::write_plot("| it's $x.svg", labelled(text));
    CHECK(content("| it's $x.svg").find('>' + text + '<') != std::string::npos);
    CHECK_FALSE(std::filesystem::exists("marker"));

    ode::write_csv("labels.csv", labelled("=1+\"2\""));
    CHECK(content("labels.csv").find("\n\"'=1+\"\"2\"\"\",") != std::string::npos);
}

TEST_CASE("Flat, empty and non-positive curves still give a picture") {
    ode::Figure figure{"",
                       {{"x", "flat", {{"", {1, 2}, {0, 0}}}},
                        {"x", "empty", {{"", {1}, {support::nan}}}},
                        {"x", "log", {{"", {1, 2, 3}, {0, -1, 5}}}, true, true}}};
    ode::write_plot("odd.svg", figure);
    CHECK(content("odd.svg").find(">log<") != std::string::npos);
    figure.panels[0].curves[0].y.pop_back();
    support::check_throws([&] { ode::write_plot("odd.svg", figure); }, ErrorCode::invalid_input,
                          {"as many"});
    support::check_throws([] { ode::write_plot("odd.pdf", labelled("")); },
                          ErrorCode::invalid_input, {".svg"});
}

TEST_CASE("Thinning a long line keeps its spike") {
    ode::Curve curve{.x = std::vector<double>(100'000), .y = std::vector<double>(100'000)};
    curve.y[54'321] = 1;
    const auto kept = ode::detail::points_to_draw(curve);
    CHECK((kept.size() < 5000 && std::ranges::count(kept, 54'321U) == 1 &&
           std::ranges::is_sorted(kept)));
}
