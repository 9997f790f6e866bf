#include "support/checks.hpp"
#include "support/files.hpp"
#include "support/models.hpp"

#include <odelith/io/plot/script.hpp>
#include <odelith/io/table/decoding.hpp>
#include <odelith/plot.hpp>

#include <filesystem>
#include <string>

namespace ode = odelith;
using ode::ErrorCode;
using support::content;

namespace {

ode::Figure labelled(const std::string& text) {
    return {text, {{text, text, {{text, {1, 2}, {3, 4}}}}}};
}

/// How often the picture of the figure holds that text.
int times_drawn(const ode::Figure& figure, const std::string& text) {
    ode::write_plot("label.svg", figure);
    const std::string svg = content("label.svg");
    CHECK(ode::detail::is_utf8(svg));
    const std::string element = '>' + text + "</text>";
    int count = 0;
    for (auto at = svg.find(element); at != std::string::npos; at = svg.find(element, at + 1)) {
        ++count;
    }
    return count;
}

int times_shown(const std::string& label, const std::string& text) {
    return times_drawn(labelled(label), text);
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

TEST_CASE("A legend that would cover the curves is left out") {
    for (const int count : {30, 31}) {
        ode::Figure figure{"", {{"x", "y", {}}}};
        for (int k = 0; k < count; ++k) {
            figure.panels[0].curves.push_back({"town" + std::to_string(k), {1, 2}, {0, 1.0 * k}});
        }
        ode::write_plot("many.svg", figure);
        CHECK((content("many.svg").find(">town7</text>") != std::string::npos) == (count == 30));
    }
}

TEST_CASE("Panels share one legend if they agree on it") {
    const ode::Panel both{"x", "y", {{"low", {1, 2}, {0, 1}}, {"high", {1, 2}, {2, 3}}}};
    ode::Figure figure{"", {both, both, both}};
    figure.panels[0].curves.pop_back();
    CHECK(times_drawn(figure, "low") == 1);
    CHECK(times_drawn(figure, "high") == 1);

    ode::Figure other_colour = figure;
    other_colour.panels[0].curves[0].colour = 4;
    CHECK(times_drawn(other_colour, "low") == 3);

    figure.panels[0].curves[0].label = "other";
    CHECK(times_drawn(figure, "other") == 1);
    CHECK(times_drawn(figure, "high") == 2);
}

TEST_CASE("Units follow the labels of the axes") {
    const ode::Figure figure = ode::with_units(labelled("time"), "days", "");
    CHECK(figure.panels[0].x_label == "time (days)");
    CHECK(figure.panels[0].y_label == "time");
    CHECK(ode::with_units(figure, "", "people").panels[0].y_label == "time (people)");
}

TEST_CASE("The title, the axes and the legend show a label as it is") {
    for (const std::string text : {"a b", "day 1, 20% (3.5)", "é1 ∞2 😀3", R"(\U+221E \\U+zz \n \)",
                                   "'a' \"b\" `c` @d $e #f {/Bold g}"}) {
        CAPTURE(text);
        CHECK(times_shown(text, text) == 4);
    }
    CHECK(times_shown("a & <b> &amp; ]]>", "a &amp; &lt;b> &amp;amp; ]]&gt;") == 4);
}

TEST_CASE("Bytes that XML forbids become text that it allows") {
    CHECK(times_shown("S\xe3o Tom\xe9", "São Tomé") == 4);
    CHECK(times_shown("\xab Tom\xe9\xbb", "« Tomé»") == 4);
    CHECK(times_shown("∞ in \xb0 \x80", "∞ in ° €") == 4);
    CHECK(times_shown("to \xe2\x88", "to \ufffd") == 4);
    CHECK(times_shown("é \xc3", "é \ufffd") == 4);
    CHECK(times_shown("\xed\xa0\x80 \xe0\x80\x80 \xef\xbf\xbf", "í\u00a0€ à€€ \ufffd") == 4);
    CHECK(times_shown(std::string("x\0y\nz\x1b.", 7), "x y z .") == 4);

    const std::string longest = std::string(199, 'i') + "∞";
    CHECK(times_shown(longest + "∞", longest) == 4);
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
