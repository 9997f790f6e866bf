#include "support/ring.hpp"
#include "support/algebraic_models.hpp"

#include <odelith/cli.hpp>

#include <array>
#include <numbers>
#include <vector>

static_assert(!odelith::version.empty(), "cli.hpp gives the version with odelith::compiled too");

namespace ode = odelith;

namespace {

/// An SIR in head counts that has only flows. Its other flows are there to be switched on.
struct Household {
    template <class T>
    struct State { // NOLINT(cppcoreguidelines-pro-type-member-init)
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (std::vector<T>, I), (T, R));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, beta), (T, gamma), (T, arrivals));
    };

    static constexpr std::array infected{"I"};

    bool gathers = false;

    template <class T>
    void flows(const T& t, const State<T>& x, const Parameters<T>& p, auto& flow) const {
        flow("infection", x.S, x.I[0], p.beta * x.S * ode::sum_of(x.I));
        flow.stages("recovery", x.I, x.R, 1 / p.gamma);
        flow("arrival", ode::outside, ode::outside,
             p.arrivals * (1 - ode::cos(2 * std::numbers::pi * t / 10)));
        if (gathers) {
            flow("gathering", {x.R, x.R, x.R, x.R}, x.S, 0 * x.R);
            const T& r = x.R;
            flow("crowd", {r, r, r, r, r, r, r, r, r, r, r, r, r, r, r, r, r, r, r, r}, x.S,
                 r / 20);
        }
    }
};

ode::Problem<Household> household(bool gathers) {
    return {{4, {1}, 0}, {0.4, 1, 0}, {0, 60}, {gathers}};
}

} // namespace

int main(int argc, char** argv) {
    return ode::cli::run(argc, argv,
                         {ode::cli::scenario("one", support::ring(1, 400)),
                          ode::cli::scenario("hundred", support::ring(100, 400)),
                          ode::cli::scenario("household", household(false)),
                          ode::cli::scenario("gathering", household(true)),
                          ode::cli::scenario("drain", support::drain())});
}
