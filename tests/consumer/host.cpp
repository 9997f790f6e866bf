// What a host's flags could break: that failures are noticed, and that threads share nothing.
#include <odelith/ensemble.hpp>
#include <odelith/io.hpp>

#include <array>
#include <thread>
#include <vector>

#if defined(EVERY_HEADER)
#include <odelith/analysis.hpp>
#include <odelith/closed_form.hpp>
#include <odelith/compare.hpp>
#include <odelith/fit.hpp>
#include <odelith/mittag_leffler.hpp>
#include <odelith/plot.hpp>
#endif

namespace ode = odelith;

namespace {

/// The root is that of a negative number from the time `until` on.
struct Draining {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, level), (T, spilt));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, until));
    };

    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        return {.level = -x.level, .spilt = ode::sqrt(p.until - t)};
    }
};

ode::Problem<Draining> draining(double until) { return {{1, 0}, {until}, {0, 2}}; }

template <class Result>
bool notices_nan(const Result& result) {
    return !result.ok() && result.error().code() == ode::ErrorCode::non_finite;
}

bool all_is_well() {
    std::vector members(40, draining(3));
    members[17] = draining(1);
    const auto many =
        ode::sweep(members, ode::Rk4{}, ode::Step{0.01}, ode::final_state, ode::Threads{2});
    const auto bad_input =
        ode::try_solve(draining(ode::log(-1.0)), ode::Rk4{}, ode::Step{0.01}, ode::final_state);
    return notices_nan(many[17]) && many[18].ok() &&
           ode::abs(many[18].value().level - ode::exp(-2.0)) < 1e-9 &&
           notices_nan(ode::try_solve(draining(1), ode::Rodas5{})) &&
           notices_nan(ode::try_solve(ode::caputo(draining(1), 0.9), ode::FractionalAbm<>{},
                                      ode::Step{0.01})) &&
           !bad_input.ok() && bad_input.error().code() == ode::ErrorCode::invalid_input;
}

} // namespace

int main() {
    bool there = false;
    std::thread other([&] { there = all_is_well(); });
    const bool here = all_is_well();
    other.join();
    return here && there ? 0 : 1;
}
