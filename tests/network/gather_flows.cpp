#include "network/networks.hpp"
#include "support/checks.hpp"

#include <odelith/diagram.hpp>
#include <odelith/totals.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::FlowNetwork;
using support::check_throws;
using support::Districts;
using support::Texts;

namespace {

struct Switches {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, A), (T, B));
    };
    template <class T>
    struct Parameters {};

    bool copies = false;

    static std::array<double, 3> stops() { return {7.001, 7.002, 50}; }

    void flows(double t, const State<double>& x, const Parameters<double>& /*p*/,
               auto& flow) const {
        if (x.B > 9000 && t > 1) {
            throw std::domain_error("too many");
        }
        const double copy = x.A;
        const auto when = [&](bool holds, const char* name) {
            if (holds) {
                flow(name, copies && x.B > 300 ? copy : x.A, x.B, 1);
            }
        };
        when(x.B == 0, "empty");
        when(x.B > 0, "filled");
        when(x.B > 300, "crowded");
        when(x.A < 0.01, "scarce");
        when(x.B > 2 * x.A && x.B < 20, "mixed");
        when(t > 3 && t < 4, "season");
        when(t > 7.001 && t < 7.002, "campaign");
        when(t > 40, "after the end");
    }
};

/// It has one loss, under the condition with the number `condition`.
struct RareLoss {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, A), (T, B));
    };
    template <class T>
    struct Parameters {};

    static constexpr int possible = 10;
    int condition = 0;

    template <class T>
    [[nodiscard]] bool holds(const T& t, const State<T>& x) const {
        switch (condition) {
        case 0:
            return t > 100.5 && t < 100.500001;
        case 1:
            return (t - 1234.5) * (t - 1234.5) < 1e-10;
        case 2:
            return ode::sin(t / 1000) > 1 - 1e-12;
        case 3:
            return x.A > 100 && x.A < 100.000001;
        case 4:
            return ode::abs(x.A + x.B - 70) < 1e-6;
        case 5:
            return x.B == 17;
        case 6:
            return x.A > 1e12;
        case 7:
            return x.A > 3 && x.A < 3.001 && x.B > 50 && x.B < 50.001 && t > 9 && t < 9.001;
        case 8:
            if (x.B > 40 && x.B < 40.001) {
                return t > 2000 && t < 2000.001;
            }
            return false;
        case 9:
            return std::fmod(static_cast<double>(t), 3000) > 2999;
        case possible:
            return t > 3650.001 || x.A < 0;
        default:
            return x.A > x.B + 5 && x.A < 4;
        }
    }

    template <class T>
    void flows(const T& t, const State<T>& x, const Parameters<T>& /*p*/, auto& flow) const {
        flow("change", x.A, x.B, x.A);
        if (holds(t, x)) {
            flow("loss", x.B, ode::outside, x.B);
        }
    }
};

} // namespace

TEST_CASE("the network holds each distinct flow once") {
    const FlowNetwork network = ode::flow_network(Districts::problem(1, 2));
    CHECK(network.compartments == Texts{"humans[0].S", "humans[0].I[0]", "humans[0].I[1]",
                                        "humans[0].R", "mosquitoes[0]", "mosquitoes[1]"});
    CHECK(network.infected == std::vector{false, true, true, false, false, true});
    CHECK(network.flows == std::vector<FlowNetwork::Flow>{{"infection", {0}, {1}},
                                                          {"recovery", {1}, {2}, true},
                                                          {"recovery", {2}, {3}},
                                                          {"travel", {0}, {0}},
                                                          {"bite", {4}, {5}}});
    CHECK(ode::flow_network(ode::caputo(Districts::problem<float>(1, 2), 0.5)) == network);
    CHECK(ode::flow_network(Districts::problem(3, 2)).flows.size() == 13);
}

TEST_CASE("flows under a condition are found") {
    ode::Problem<Switches> problem{.initial = {10, 0}, .span = {0, 30}};
    Texts names;
    for (const FlowNetwork::Flow& flow : ode::flow_network(problem).flows) {
        names.push_back(flow.name);
    }
    std::sort(names.begin(), names.end());
    CHECK(names == Texts{"campaign", "crowded", "empty", "filled", "mixed", "scarce", "season"});

    problem.model.copies = true;
    check_throws([&] { return ode::flow_network(problem); }, ErrorCode::invalid_input, {"copy"});
    problem.span.end = support::nan;
    check_throws([&] { return ode::flow_network(problem); }, ErrorCode::invalid_input, {"span"});
}

TEST_CASE("a loss under a narrow condition is found, and leaves no total conserved") {
    const int condition = GENERATE(range(0, RareLoss::possible + 2));
    CAPTURE(condition);
    const ode::Problem<RareLoss> problem{{10, 1}, {}, {0, 3650}, {condition}};
    if (condition < RareLoss::possible) {
        CHECK(ode::conserved_totals(problem).empty());
        CHECK_NOTHROW(ode::with_totals<"loss">(problem));
    } else {
        CHECK(ode::conserved_totals(problem).size() == 1);
        check_throws([&] { return ode::with_totals<"loss">(problem); }, ErrorCode::unknown_name,
                     {"loss"});
    }
}
