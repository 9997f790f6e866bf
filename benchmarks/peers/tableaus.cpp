// A user's ESDIRK tableau on HIRES, against ARKODE with the same tableau.
#include "arkode.hpp"
#include "bari_peers.hpp"
#include "cvode.hpp"
#include "odelith_solver.hpp"

#include <support/hires.hpp>

#include <string>
#include <vector>

namespace {

namespace ode = odelith;
using ode::Rational;

/// The implicit half of ARK4(3)6L[2]SA.
constexpr ode::Tableau<6> kennedy_carpenter{
    .c = {0, 0.5, Rational(83, 250), Rational(31, 50), Rational(17, 20), 1},
    .a = {{},
          {0.25, 0.25},
          {Rational(8611, 62500), Rational(-1743, 31250), 0.25},
          {Rational(5012029, 34652500), Rational(-654441, 2922500), Rational(174375, 388108), 0.25},
          {Rational(15267082809, 155376265600), Rational(-71443401, 120774400),
           Rational(730878875, 902184768), Rational(2285395, 8070912), 0.25},
          {Rational(82889, 524892), 0, Rational(15625, 83664), Rational(69875, 102672),
           Rational(-2260, 8211), 0.25}},
    .b = {Rational(82889, 524892), 0, Rational(15625, 83664), Rational(69875, 102672),
          Rational(-2260, 8211), 0.25},
    .order = 4,
    .embedded = {Rational(4586570599, 29645900160), 0, Rational(178811875, 945068544),
                 Rational(814220225, 1159782912), Rational(-3700637, 11593932),
                 Rational(61727, 225920)},
};

template <class Peer>
void enter_arkode(const bench::Goal& goal, std::vector<std::string>& names) {
    if constexpr (bench::has_cvode) { // that is, SUNDIALS
        constexpr auto table = ARKODE_ARK436L2SA_DIRK_6_3_4;
        goal.enter(names, "ARKODE", bench::arkode_solver<Peer>(table, {}));
        goal.enter(names, "ARKODE,tuned", bench::arkode_solver<Peer>(table, {.tuned = true}));
        goal.enter(names, "ARKODE,tuned,fused",
                   bench::arkode_solver<Peer>(table, {.tuned = true, .fused = true}));
    }
}

void define() {
    for (const double error : {1e-4, 1e-8}) {
        const bench::Goal goal{fmt::format("esdirk-hires/{:.0e}", error),
                               bench::values(support::hires_end),
                               error,
                               {1, 1e-2, 1e-4}};
        std::vector<std::string> ours;
        std::vector<std::string> arkode;
        goal.enter(ours, "RungeKutta",
                   bench::odelith_solver<ode::RungeKutta<kennedy_carpenter>>(support::hires));
        enter_arkode<bench::HiresPeer>(goal, arkode);
        if (bench::has_cvode) {
            bench::compare({fmt::format("an ESDIRK tableau on hires to {:.0e}", error),
                            "ARKODE " SUNDIALS_VERSION ", same tableau", ours, arkode, 4, 0});
        }
    }
}

const bench::Suite suite(define);

} // namespace
