// Small stiff problems, against CVODE with its dense solver.
#include "pollution_peer.hpp"
#include "stiff_peers.hpp"
#include "stiff_race.hpp"

#include <dengue/reference.hpp>
#include <support/hires.hpp>
#include <support/pollution.hpp>
#include <support/stiff_models.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;

struct HiresPeer {
    static constexpr auto start = support::hires.initial.y;
    static constexpr double end = support::hires.span.end;

    static void slope(const double* y, double* dy) {
        support::Hires::State<double> x{};
        std::copy_n(y, start.size(), x.y.begin());
        std::ranges::copy(support::Hires::rhs(0.0, x, {}).y, dy);
    }

    template <class Set>
    static void jacobian(const double* y, Set set) {
        set(0, 0, -1.71), set(0, 1, 0.43), set(0, 2, 8.32);
        set(1, 0, 1.71), set(1, 1, -8.75);
        set(2, 2, -10.03), set(2, 3, 0.43), set(2, 4, 0.035);
        set(3, 1, 8.32), set(3, 2, 1.71), set(3, 3, -1.12);
        set(4, 4, -1.745), set(4, 5, 0.43), set(4, 6, 0.43);
        set(5, 3, 0.69), set(5, 4, 1.71), set(5, 5, -0.43 - (280 * y[7])), set(5, 6, 0.69),
            set(5, 7, -280 * y[5]);
        set(6, 5, 280 * y[7]), set(6, 6, -1.81), set(6, 7, 280 * y[5]);
        set(7, 5, -280 * y[7]), set(7, 6, 1.81), set(7, 7, -280 * y[5]);
    }
};

struct PollutionPeer {
    static constexpr auto start = support::pollution.initial.y;
    static constexpr double end = support::pollution.span.end;

    static void slope(const double* y, double* dy) {
        bench::LinearPollution::slope(support::pollution, y, dy);
    }

    template <class Set>
    static void jacobian(const double* y, Set set) {
        const bench::LinearPollution linear(support::pollution, y);
        std::array<double, start.size()> unit{};
        std::array<double, start.size()> column{};
        for (std::size_t j = 0; j < start.size(); ++j) {
            unit[j] = 1;
            linear.along(unit.data(), column.data());
            unit[j] = 0;
            for (std::size_t i = 0; i < start.size(); ++i) {
                set(i, j, column[i]);
            }
        }
    }
};

struct VanDerPolPeer {
    static constexpr std::array<double, 2> start{2, 0};
    static constexpr double end = support::van_der_pol.span.end;

    static void slope(const double* y, double* dy) {
        dy[0] = y[1], dy[1] = (1000 * (1 - (y[0] * y[0])) * y[1]) - y[0];
    }

    template <class Set>
    static void jacobian(const double* y, Set set) {
        set(0, 1, 1), set(1, 0, (-2000 * y[0] * y[1]) - 1), set(1, 1, 1000 * (1 - (y[0] * y[0])));
    }
};

struct Row {
    std::string name;
    std::vector<double> exact;
    std::vector<double> absolute_shares;
    double loose_target = 0; ///< At an error of 1e-4,
    double tight_target = 0; ///< and of 1e-8.
};

template <class Peer, class Problem>
void race(const Problem& problem, const Row& row) {
    if (!bench::wanted(row.name)) {
        return;
    }
    constexpr auto dense = bench::CvodeMatrix::dense;
    for (const double error : {1e-4, 1e-8}) {
        const bench::Goal goal{fmt::format("{}/{:.0e}", row.name, error), row.exact, error,
                               row.absolute_shares};
        const std::string work = fmt::format("{} to {:.0e}", row.name, error);
        const auto [methods, by_default, cvode] = bench::enter_stiff<dense>(goal, problem, Peer{});
        if (bench::has_cvode) {
            bench::compare({work, bench::cvode_name(dense), methods, cvode,
                            error == 1e-4 ? row.loose_target : row.tight_target, 0});
        }
        bench::compare(
            {work + ", the default", "our best method", by_default, methods, 1 / 1.5, 0});
    }
}

void define() {
    race<HiresPeer>(support::hires,
                    {"hires", bench::values(support::hires_end), {1, 1e-2, 1e-4}, 7, 7});
    race<PollutionPeer>(
        support::pollution,
        {"pollution", bench::values(support::pollution_end), {1e-2, 1e-4, 1e-6}, 5, 3});
    race<VanDerPolPeer>(support::van_der_pol,
                        {"van-der-pol", bench::values(support::van_der_pol_end), {1, 1e-3}});
    race<bench::RobertsonPeer>(
        support::robertson,
        {"robertson", bench::values(support::robertson_end), {1e-6, 1e-8, 1e-10, 1e-14}});
    race<bench::TwoPathwayPeer>(
        ode::models::TwoPathway::published(),
        {"two-pathway", bench::values(dengue::reference::two_pathway[3].state), {1e2, 1, 1e-3}});
}

const bench::Suite suite(define);

} // namespace
