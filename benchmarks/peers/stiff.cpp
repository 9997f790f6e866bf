// Small stiff problems, against CVODE with its dense solver.
#include "bari_peers.hpp"
#include "stiff_peers.hpp"
#include "stiff_race.hpp"

#include <dengue/reference.hpp>
#include <support/hires.hpp>
#include <support/pollution.hpp>
#include <support/stiff_models.hpp>

#include <string>
#include <vector>

namespace {

namespace ode = odelith;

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
    race<bench::HiresPeer>(support::hires,
                           {"hires", bench::values(support::hires_end), {1, 1e-2, 1e-4}, 7, 7});
    race<bench::PollutionPeer>(
        support::pollution,
        {"pollution", bench::values(support::pollution_end), {1e-2, 1e-4, 1e-6}, 5, 3});
    race<bench::VanDerPolPeer>(support::van_der_pol,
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
