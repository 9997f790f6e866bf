#include "integrator.hpp"

#include <heyoka/config.hpp>
#include <heyoka/expression.hpp>
#include <heyoka/kw.hpp>
#include <heyoka/llvm_state.hpp>
#include <heyoka/math/cos.hpp>
#include <heyoka/math/pow.hpp>
#include <heyoka/math/sum.hpp>
#include <heyoka/math/time.hpp>
#include <heyoka/taylor.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace hy = heyoka;

struct HeyokaIntegrator {
    std::optional<hy::taylor_adaptive<double>> scalar;
    std::optional<hy::taylor_adaptive_batch<double>> batch;
};

namespace {

using hy::expression;
using Equations = std::vector<std::pair<expression, expression>>;

expression parameter(const HeyokaSetup& setup, std::size_t i) {
    return setup.batch > 0 && i == setup.varied ? hy::par[0] : expression(setup.parameters[i]);
}

Equations host_vector(const HeyokaSetup& setup) {
    const auto [x, y, z] = hy::make_vars("x", "y", "z");
    const auto p = [&](std::size_t i) { return parameter(setup, i); };
    const expression infections = p(1) * x * z;
    return {{x, (p(0) * (1. - x)) - infections},
            {y, infections - (p(2) * y)},
            {z, (p(3) * y * (1. - z)) - (p(4) * z)}};
}

Equations seasonal_seir(const HeyokaSetup& setup) {
    const auto [s, e, i, r] = hy::make_vars("s", "e", "i", "r");
    const auto p = [&](std::size_t k) { return parameter(setup, k); };
    const expression season = 1. + (p(1) * hy::cos(2 * std::numbers::pi / 365 * hy::time));
    const expression infections = p(0) * season * s * i;
    return {{s, p(5) + (p(4) * r) - infections - (p(5) * s)},
            {e, infections - ((p(2) + p(5)) * e)},
            {i, (p(2) * e) - ((p(3) + p(5)) * i)},
            {r, (p(3) * i) - ((p(4) + p(5)) * r)}};
}

/// In the form that heyoka turns into one sum of squares and one power.
expression inverse_cube(const expression& dx, const expression& dy) {
    return hy::pow(hy::sum({hy::pow(dx, 2.), hy::pow(dy, 2.)}), -1.5);
}

Equations arenstorf() {
    constexpr double moon = 0.012277471;
    constexpr double earth = 1 - moon;
    const auto [x, y, vx, vy] = hy::make_vars("x", "y", "vx", "vy");
    const expression earth_pull = earth * inverse_cube(x + moon, y);
    const expression moon_pull = moon * inverse_cube(x - earth, y);
    return {{x, vx},
            {y, vy},
            {vx, x + (2. * vy) - (earth_pull * (x + moon)) - (moon_pull * (x - earth))},
            {vy, y - (2. * vx) - ((earth_pull + moon_pull) * y)}};
}

Equations pleiades() {
    constexpr std::size_t stars = 7;
    std::vector<expression> u;
    for (std::size_t i = 0; i < 4 * stars; ++i) {
        u.emplace_back("u" + std::to_string(i));
    }
    std::vector<std::vector<expression>> pulls(2 * stars);
    for (std::size_t i = 0; i < stars; ++i) {
        for (std::size_t j = i + 1; j < stars; ++j) {
            const expression strength = inverse_cube(u[j] - u[i], u[stars + j] - u[stars + i]);
            for (const std::size_t axis : {std::size_t{0}, stars}) {
                const expression pull = (u[axis + j] - u[axis + i]) * strength;
                pulls[axis + i].push_back(static_cast<double>(j + 1) * pull);
                pulls[axis + j].push_back(-static_cast<double>(i + 1) * pull);
            }
        }
    }
    Equations equations;
    for (std::size_t i = 0; i < 4 * stars; ++i) {
        equations.emplace_back(u[i], i < 2 * stars ? u[i + (2 * stars)]
                                                   : hy::sum(pulls[i - (2 * stars)]));
    }
    return equations;
}

Equations equations_of(const HeyokaSetup& setup) {
    const std::string model = setup.model;
    if (model == "host-vector") {
        return host_vector(setup);
    }
    if (model == "seasonal-seir") {
        return seasonal_seir(setup);
    }
    if (model == "arenstorf") {
        return arenstorf();
    }
    if (model == "pleiades") {
        return pleiades();
    }
    throw std::invalid_argument("no equations for " + model);
}

} // namespace

const char* heyoka_version() { return HEYOKA_VERSION_STRING; }

unsigned heyoka_simd_size() { return hy::recommended_simd_size<double>(); }

HeyokaIntegrator* heyoka_create(const HeyokaSetup* setup) {
    hy::llvm_state::clear_memcache(); // so that each compilation is timed in full
    const Equations equations = equations_of(*setup);
    // heyoka takes the order ceil(1 - log(tolerance) / 2), and its steps depend only on that.
    const double tolerance = std::exp(3 - (2.0 * setup->order));
    const std::vector<double> state(equations.size() * std::max(setup->batch, 1U));
    auto* integrator = new HeyokaIntegrator;
    if (setup->batch == 0) {
        integrator->scalar.emplace(equations, state, hy::kw::tol = tolerance,
                                   hy::kw::fast_math = true, hy::kw::compact_mode = setup->compact);
    } else {
        integrator->batch.emplace(equations, state, setup->batch, hy::kw::tol = tolerance,
                                  hy::kw::fast_math = true, hy::kw::compact_mode = setup->compact);
    }
    return integrator;
}

void heyoka_destroy(HeyokaIntegrator* integrator) { delete integrator; }

bool heyoka_solve(HeyokaIntegrator* integrator, double* state, double end) {
    auto& taylor = *integrator->scalar;
    std::copy_n(state, taylor.get_dim(), taylor.get_state_data());
    taylor.set_time(0);
    const auto outcome = std::get<0>(taylor.propagate_until(end));
    std::ranges::copy(taylor.get_state(), state);
    return outcome == hy::taylor_outcome::time_limit;
}

bool heyoka_sweep(HeyokaIntegrator* integrator, double* states, const double* values,
                  std::size_t count, double end) {
    auto& taylor = *integrator->batch;
    const std::size_t batch = taylor.get_batch_size();
    const std::size_t size = taylor.get_dim();
    double* lanes = taylor.get_state_data();
    bool arrived = true;
    for (std::size_t first = 0; first < count; first += batch) {
        for (std::size_t lane = 0; lane < batch; ++lane) {
            for (std::size_t i = 0; i < size; ++i) {
                lanes[(i * batch) + lane] = states[((first + lane) * size) + i];
            }
        }
        std::copy_n(values + first, batch, taylor.get_pars_data());
        taylor.set_time(0.);
        taylor.propagate_until(end);
        for (std::size_t lane = 0; lane < batch; ++lane) {
            arrived = arrived && std::get<0>(taylor.get_propagate_res()[lane]) ==
                                     hy::taylor_outcome::time_limit;
            for (std::size_t i = 0; i < size; ++i) {
                states[((first + lane) * size) + i] = lanes[(i * batch) + lane];
            }
        }
    }
    return arrived;
}
