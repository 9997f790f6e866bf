#include "network/networks.hpp"
#include "support/checks.hpp"

#include <odelith/diagram.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <random>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::FlowNetwork;
using support::check_throws;
using support::Districts;
using support::reactions;
using support::Texts;

namespace {

using Row = std::vector<std::int64_t>;

template <class Subject>
Texts totals_of(const Subject& subject) {
    Texts texts;
    for (const ode::ConservedTotal& total : ode::conserved_totals(subject)) {
        texts.push_back(fmt::format("{}", total));
    }
    return texts;
}

/// By elimination modulo a prime that is far above any minor of these matrices.
std::size_t rank_of(std::vector<Row> rows) {
    constexpr std::int64_t prime = 2'147'483'647;
    std::size_t rank = 0;
    for (std::size_t r = 0; r < rows.size(); ++r) {
        const Row& row = rows[r];
        const auto j = static_cast<std::size_t>(
            std::find_if(row.begin(), row.end(), [](auto v) { return v != 0; }) - row.begin());
        for (std::size_t s = r + 1; s < rows.size() && j < row.size(); ++s) {
            const std::int64_t factor = rows[s][j];
            for (std::size_t i = 0; i < row.size(); ++i) {
                rows[s][i] = ((rows[s][i] * row[j]) - (row[i] * factor)) % prime;
            }
        }
        rank += j < row.size() ? 1U : 0U;
    }
    return rank;
}

std::vector<Row> stoichiometry(const FlowNetwork& network) {
    std::vector<Row> rows;
    for (const FlowNetwork::Flow& flow : network.flows) {
        Row& row = rows.emplace_back(network.compartments.size());
        for (std::size_t i = 0; i < row.size(); ++i) {
            row[i] = std::count(flow.outputs.begin(), flow.outputs.end(), i) -
                     std::count(flow.inputs.begin(), flow.inputs.end(), i);
        }
    }
    return rows;
}

bool conserves(const std::vector<Row>& changes, const Row& weights) {
    return std::all_of(changes.begin(), changes.end(), [&](const Row& change) {
        return std::inner_product(change.begin(), change.end(), weights.begin(), std::int64_t{}) ==
               0;
    });
}

FlowNetwork random_network(std::size_t size, std::size_t flows, std::mt19937& random) {
    FlowNetwork network{.compartments = Texts(size, "x")};
    network.flows.resize(flows);
    for (FlowNetwork::Flow& flow : network.flows) {
        for (auto* const end : {&flow.inputs, &flow.outputs}) {
            end->resize(std::array{0U, 1U, 1U, 2U, 2U, 2U, 2U, 3U}[random() % 8]);
            std::generate(end->begin(), end->end(), [&] { return random() % size; });
        }
    }
    return network;
}

} // namespace

TEST_CASE("humans and mosquitoes are conserved apart") {
    const auto problem = Districts::problem(1, 1);
    const Texts both{"humans[0].S + humans[0].I[0] + humans[0].R", "mosquitoes[0] + mosquitoes[1]"};
    CHECK(totals_of(problem) == both);
    const auto totals = ode::conserved_totals(problem);
    CHECK(totals[0].total(problem.initial) == 10);
    CHECK(totals[1](problem.initial) == 105);
    check_throws([&] { return totals[0].total(Districts::problem(2, 1).initial); },
                 ErrorCode::invalid_input, {"5 compartments", "has 8"});

    auto with_memory = ode::caputo(problem, 0.8);
    CHECK(totals_of(with_memory) == both);
    with_memory.orders.mosquitoes[1] = 0.9;
    CHECK(totals_of(with_memory) == Texts{both[0]});
    with_memory = ode::caputo(problem, 1.5, {{{1, {-1}, 0}}, {1, 0}});
    CHECK(totals_of(with_memory) == Texts{both[0]});
}

TEST_CASE("the totals of known reactions") {
    CHECK(totals_of(reactions({"P", "Q"}, {{"pair", {0, 0}, {1}}})) == Texts{"P + 2 Q"});
    CHECK(totals_of(reactions(
              {"E", "S", "C", "P"},
              {{"bind", {0, 1}, {2}}, {"release", {2}, {0, 1}}, {"convert", {2}, {0, 3}}})) ==
          Texts{"E + C", "S + C + P"});
    CHECK(totals_of(reactions({"S", "I", "R"}, {{"meet", {0, 1}, {1, 1}}, {"end", {1}, {2}}})) ==
          Texts{"S + I + R"});
    CHECK(totals_of(reactions({"A", "B", "C"}, {{"annihilate", {0, 1}, {}}})) ==
          Texts{"A - B", "C"});
    CHECK(totals_of(reactions({"S", "I"}, {{"birth", {}, {0}}, {"fall", {0}, {1}}})).empty());
    CHECK(totals_of(FlowNetwork{}).empty());
}

TEST_CASE("the totals of random reactions are a basis, as non-negative as can be") {
    std::mt19937 random(3); // NOLINT(bugprone-random-generator-seed)
    constexpr std::size_t size = 6;
    for (std::size_t trial = 0; trial < 150; ++trial) {
        const FlowNetwork network = random_network(size, 1 + (trial % 4), random);
        const std::vector<Row> changes = stoichiometry(network);
        std::vector<Row> all;
        std::vector<Row> non_negative;
        for (const ode::ConservedTotal& total : ode::conserved_totals(network)) {
            Row& row = all.emplace_back(size);
            for (const auto& [compartment, weight] : total.weights) {
                row[compartment] = weight;
            }
            CHECK(conserves(changes, row));
            if (*std::min_element(row.begin(), row.end()) >= 0) {
                non_negative.push_back(row);
            }
        }
        CHECK(all.size() == size - rank_of(changes));
        CHECK(rank_of(all) == all.size());

        const std::size_t found = non_negative.size();
        for (std::int64_t code = 0; code < 729; ++code) { // all weights from 0 to 2
            const Row row{code % 3,      code / 3 % 3,  code / 9 % 3,
                          code / 27 % 3, code / 81 % 3, code / 243};
            if (conserves(changes, row)) {
                non_negative.push_back(row);
            }
        }
        CHECK(rank_of(non_negative) == found);
    }
}

TEST_CASE("large networks and large weights") {
    FlowNetwork chain{.compartments = Texts(20'000, "x")};
    for (std::size_t i = 1; i < 10'000; ++i) {
        chain.flows.push_back({"on", {i}, {i - 1}});
    }
    for (std::size_t i = 10'000; i < 19'000; i += 3) {
        chain.flows.push_back({"bind", {i, i + 1}, {i + 2}});
    }
    CHECK(ode::conserved_totals(chain).size() == 1 + (2 * 3000) + 1000);

    FlowNetwork doubling{.compartments = {"x"}};
    const auto add_level = [&] {
        const std::size_t last = doubling.compartments.size() - 1;
        doubling.compartments.emplace_back("x");
        doubling.flows.push_back({"pair", {last, last}, {last + 1}});
    };
    for (int level = 0; level < 62; ++level) {
        add_level();
    }
    CHECK(ode::conserved_totals(doubling).at(0).weights.back().weight == std::int64_t{1} << 62);
    add_level();
    check_throws([&] { return ode::conserved_totals(doubling); }, ErrorCode::limit_reached,
                 {"64 bits"});
}
