#include "network/check_text.hpp"
#include "network/networks.hpp"
#include "support/checks.hpp"

#include <odelith/diagram.hpp>

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

namespace ode = odelith;
using ode::ErrorCode;
using ode::FlowNetwork;
using support::check_text;
using support::check_throws;
using support::Districts;
using support::reactions;

namespace {

std::size_t occurrences(const std::string& text, const std::string& part) {
    std::size_t count = 0;
    for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) {
        ++count;
    }
    return count;
}

std::string content_of(const std::filesystem::path& path) {
    std::ostringstream all;
    all << std::ifstream(path, std::ios::binary).rdbuf();
    return all.str();
}

} // namespace

TEST_CASE("a diagram has a box for each compartment, or for each array") {
    const std::string text = ode::graphviz(Districts::problem(2, 3));
    check_text(text, {"rankdir=LR", R"(c6 [label="humans[1].I[0]", fillcolor)"});
    check_text(text, {R"(c5 [label="humans[1].S"];)"});
    check_text(text, {R"(c3 -> c4 [label="recovery")"});
    CHECK(occurrences(text, "->") == 11);

    const std::string merged = ode::graphviz(Districts::problem(11, 3), {.merge_elements = true});
    check_text(merged, {R"(c1 [label="humans[0..10].I[0..2]", fillcolor)"});
    check_text(merged, {R"(c0 -> c0 [label="travel")"});
    CHECK(occurrences(merged, "->") == 4);
}

TEST_CASE("a diagram is written as text or as a picture") {
    const FlowNetwork network = reactions(
        {"node", "a\"b\\"},
        {{"x &lt; y\nz", {0, 0}, {1}}, {"}", {}, {0}}, {"\\N", {1}, {}}, {"", {0, 1}, {1}}});
    const std::string text = ode::graphviz(network);
    check_text(text, {R"(label="a\"b\\")", R"(label="x &amp;lt; y\nz")"});
    check_text(text, {R"(c0 -> p0 [label="2")", "style=dashed"});

    const ode::detail::TemporaryFolder folder;
    for (const char* const name : {"a.dot", "a.GV"}) {
        ode::write_diagram(folder.path() / name, network);
        CHECK(content_of(folder.path() / name) == text);
    }
    if (ode::detail::run_process("dot", "-V", "").succeeded) {
        ode::write_diagram(folder.path() / "a.svg", network);
        check_text(content_of(folder.path() / "a.svg"), {">a&quot;b\\</text>", ">\\N</text>"});
        ode::write_diagram(folder.path() / "a.png", network);
        CHECK(content_of(folder.path() / "a.png").substr(1, 3) == "PNG");
    } else {
        check_throws([&] { ode::write_diagram(folder.path() / "a.svg", network); }, ErrorCode::io,
                     {"Install Graphviz"});
        CHECK_FALSE(std::filesystem::exists(folder.path() / "a.svg"));
    }
    check_throws([&] { ode::write_diagram(folder.path() / "a.pdf", network); },
                 ErrorCode::invalid_input, {"a.pdf", ".svg"});
    check_throws([&] { ode::write_diagram(folder.path() / "none" / "a.dot", network); },
                 ErrorCode::io, {"cannot write"});
}

TEST_CASE("a network that was made by hand is checked") {
    FlowNetwork network = reactions({"S"}, {{"stray", {0}, {1}}});
    check_throws([&] { return ode::graphviz(network); }, ErrorCode::invalid_input, {"stray"});
    network.infected = {true, false};
    check_throws([&] { return ode::conserved_totals(network); }, ErrorCode::invalid_input,
                 {"infected"});
}
