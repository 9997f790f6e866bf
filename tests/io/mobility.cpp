#include "support/checks.hpp"

#include <odelith/mobility.hpp>

#include <array>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>

namespace ode = odelith;
using ode::ErrorCode;
using ode::MobilityFormat;

namespace {

/// A spends a quarter of its time in B, and B stays at home.
void check_reads(const std::string& text, const MobilityFormat& format = {},
                 std::string_view a = "A", std::string_view b = "B") {
    INFO(text);
    const ode::Mobility table = ode::parse_mobility(text, format);
    REQUIRE(table.size() == 2);
    CHECK(table.entries().size() == 3);
    std::array<double, 4> shares{};
    const std::size_t first = table.index_of(a);
    CHECK(table.index_of(b) == 1 - first);
    for (const auto& [from, to, share] : table.entries()) {
        shares[(from == first ? 0U : 2U) + (to == first ? 0U : 1U)] = share;
    }
    CHECK(support::distance(shares, std::array{0.75, 0.25, 0.0, 1.0}) < 1e-15);
}

void check_refused(std::string_view text, std::initializer_list<std::string_view> words,
                   const MobilityFormat& format = {}, ErrorCode code = ErrorCode::invalid_input) {
    INFO(text);
    support::check_throws([&] { return ode::parse_mobility(text, format); }, code, words);
}

} // namespace

TEST_CASE("A mobility matrix is matched by name, however it was saved") {
    check_reads(",A,B\nA,0.75,0.25\nB,0,1\n");
    check_reads("home,b,a\nA,0.25,0.75\nB,1,0.0");
    check_reads(",A,B\nB,0,1\nA,0.75,0.25\n");
    check_reads(
        "\xef\xbb\xbfTrips, 2020\r\n\r\nfrom\\to;A;B\r\nA;0,75;0,25\r\nB;0;1\r\nA note\r\n");
    check_reads("\"A\"\t\"B\"\n\"A\"\t0.75\t0.25\n\"B\"\t0\t1\n");
    check_reads("No,district,A,B,remarks\n1,A,75%,25 %,ok\n2,B,0,100%,\n");
    check_reads("A,B,home\n0.75,0.25,A\n0,1,B\n");
    check_reads("id,1,0\n0,0.25,0.75\n1,1,0\n", {}, "0", "1");
    check_reads(",\"A, east\",S\xe3o\n\"A, east\",0.75,0.25\nS\xe3o,0,1\n", {}, "A, east", "São");
    std::string utf16 = "\xff\xfe";
    for (const char c : std::string_view("\tA\tB\nA\t0.75\t0.25\nB\t0\t1\n")) {
        utf16 += {c, '\0'};
    }
    check_reads(utf16);
    CHECK(ode::parse_mobility(",A\nA,1\n").size() == 1);
}

TEST_CASE("A mobility list needs only the pairs that are not 0") {
    check_reads("from,to,share\nA,A,0.75\nA,B,0.25\nB,B,1\n");
    check_reads("time;Destination;Origin\n1;b;B\n0,25;B;A\n0;A;B\n0,75;A;A\n");
    check_reads("year,from,to,share\n2020,A,A,0.75\n2020,A,B,0.25\n2020,B,B,1\n");
    const std::string own = "j,i,n,w\nA,A,9,0.75\nB,A,9,0.25\nB,B,9,1\n";
    check_reads(own, {.from = "i", .to = "j", .value = "w"});
    check_refused(own, {"no header", "`from`"});
    check_refused(own, {"several columns", "`value`"}, {.from = "i", .to = "j"});
}

TEST_CASE("Counts and bare percentages become shares only on request") {
    const MobilityFormat normalise{.normalise = true};
    for (const char* text : {",A,B\nA,75,25\nB,0,100\n", "from,to,n\nA,A,18\nA,B,6\nB,B,7\n"}) {
        check_refused(text, {"line 2", "\"A\" add up to", "`normalise`"});
        check_reads(text, normalise);
    }
    check_refused(",A,B\nA,0,25\nB,10,0\n", {"line 2", "staying at home"}, normalise);
    check_refused(",A,B\nA,75%,25\nB,0,1\n", {"% sign"}, normalise);
    check_refused("to,A,B\nA,75,0\nB,25,100\n", {"swap"}, normalise);
    check_refused(",A,B,Total\nA,3,1,4\nB,0,1,1\nTotal,3,2,5\n", {"line 4", "a total"}, normalise);
    const std::string grouped = ",A,B\nA,1.500,500\nB,0,1\n";
    check_refused(grouped, {"1.500", "ambiguous"}, normalise);
    check_reads(grouped, {.normalise = true, .decimal_mark = ','});
    check_reads(",A,B\nA,0.7503,0.2501\nB,0,0.999\n");
    check_refused(",A,B\nA,0.75,0.24\nB,0,1\n", {"0.99, not 1"});
}

TEST_CASE("A mobility table that would be misread is refused") {
    check_refused(" \n", {"empty"});
    check_refused(",A,B\nA,1.25,-0.25\nB,0,1\n", {"line 2", R"("A" to "B" is negative)"});
    check_refused(",A,B\nA,0.75,0.25\nB,,1\n", {"line 3", R"("B" to "A" is missing)"});
    check_refused(",A,B\nA,1\nB,0,1\n", {"line 2", "missing"});
    check_refused(",A,B\nA,#REF!,0\nB,0,1\n", {"line 2", "#REF!", "not a number"});
    check_refused(",A,B\nA,0,75,0,25\nB,0,1\n", {"line 2 has 5 cells"});
    check_refused(",A,B\nA,0.75,0\nB,0.25,1\n", {"swap"});
    check_refused(",A,B\nA,1,0\nB,0,1\na,1,0\n", {"lines 2 and 4"});
    check_refused(",A,B,A\nA,1,0,0\nB,0,1,0\n", {"columns 2 and 4"});
    check_refused("from,to,share\nA,A,0.5\nA,A,0.5\n", {"lines 2 and 3"});
    check_refused("from,to,share\nA,A,0.5\n,A,0.5\n", {"line 3", "name"});
    constexpr ErrorCode unknown = ErrorCode::unknown_name;
    check_refused(",Port,Hill\nPort,1,0\nHills,0,1\n", {"\"Hill\"", "mean Hills"}, {}, unknown);
    check_refused(",A,B,C\nA,1,0,0\nB,0,1,0\n", {"no row", "\"C\""}, {}, unknown);
    check_refused(",A,B\nA,1,0\nB,0,1\nC,0,1\n", {"line 4", "no column"}, {}, unknown);
    check_refused("from,to,share\nA,A,0.5\nA,B,0.5\n", {"line 3", "\"B\""}, {}, unknown);
    check_refused(",A\nA,1\n", {"limit"}, {.max_bytes = 4}, ErrorCode::limit_reached);
    support::check_throws([] { return ode::read_mobility("no_such_table.csv"); }, ErrorCode::io,
                          {"no_such_table.csv"});
}

TEST_CASE("A mobility table that is made in code is checked too") {
    const auto check = [](const char* second, ode::Mobility::Entry last, std::string_view words) {
        support::check_throws([&] { return ode::Mobility({"A", second}, {{0, 0, 1}, last}); },
                              ErrorCode::invalid_input, {words});
    };
    check("A", {1, 1, 1}, "two districts");
    check("B", {1, 2, 1}, "there are 2 districts");
    check("B", {0, 0, 1}, "twice");
    check("B", {1, 1, support::nan}, "finite");
    check("B", {1, 1, -1}, "negative");
    check("B", {1, 1, 0.5}, "add up to 0.5");
}
