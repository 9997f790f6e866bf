#pragma once

#include <odelith/core/error.hpp>
#include <odelith/posterior/adaptation.hpp>
#include <odelith/posterior/hamiltonian.hpp>
#include <odelith/posterior/no_u_turn.hpp>
#include <odelith/posterior/random.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace odelith::detail {

struct ChainOptions {
    std::size_t warmup = 1000;
    std::size_t draws = 1000;
    double acceptance = 0.8;
    std::size_t depth = 10; ///< The most doublings of a path.
    std::uint64_t seed = 0;
    std::size_t chain = 0;
};

/// The iterations after the warm-up.
struct Chain {
    std::vector<std::vector<double>> draws; ///< One u for each iteration.
    std::vector<double> log_density, energy;
    std::vector<std::uint8_t> divergent, depth;
    double step = 0;
    std::size_t gradients = 0; ///< Those of the warm-up too.
};

inline void check_chain(std::size_t size, std::size_t entries, const ChainOptions& options) {
    if (size == 0) {
        raise(ErrorCode::invalid_input, "there is no value to sample");
    }
    if (entries != 0 && entries != size * size) {
        raise(ErrorCode::invalid_input, "a covariance of {} values cannot have {} entries", size,
              entries);
    }
    if (!(options.acceptance > 0 && options.acceptance < 1)) {
        raise(ErrorCode::invalid_input, "the acceptance must lie between 0 and 1, but is {}",
              options.acceptance);
    }
    if (options.depth < 1 || options.depth > 30) {
        raise(ErrorCode::invalid_input, "the depth must be from 1 to 30, but is {}", options.depth);
    }
}

/// Chains start wider than the guess, so that their agreement means something.
inline Particle starting_particle(Hamiltonian& system, RandomStream& random,
                                  const std::vector<double>& mode) {
    constexpr int tries = 60;
    const auto finite = [](double x) { return std::isfinite(x); };
    Particle start(mode.size());
    for (int i = 0; i <= tries; ++i) {
        start.u = mode;
        start.draw_momentum(random);
        system.metric.move(start.u, i < tries ? std::ldexp(2.0, -i) : 0, start.momentum);
        system.evaluate(start);
        if (finite(start.log_density) && std::ranges::all_of(start.gradient, finite)) {
            return start;
        }
    }
    raise(ErrorCode::non_finite, "the chain cannot start: the density or its gradient is not "
                                 "finite at the mode, nor anywhere tried near it");
}

/// Halves or doubles the step that would suit a perfect metric, until single steps are accepted
/// just often enough. One momentum would be too noisy where no warm-up follows.
inline double first_leapfrog_step(Hamiltonian& system, RandomStream& random, const Particle& from,
                                  double acceptance) {
    constexpr int momenta = 4;
    Particle trial = from;
    const auto works = [&](double step) {
        double lost = 0;
        for (int i = 0; i < momenta; ++i) {
            trial = from;
            trial.draw_momentum(random);
            const double before = trial.energy();
            system.leapfrog(trial, step);
            lost += 1 - std::exp(-std::abs(trial.energy() - before));
            if (lost > momenta * (1 - acceptance)) {
                return false;
            }
        }
        return true;
    };
    double step = std::pow(static_cast<double>(from.u.size()), -0.25);
    int halvings = 0;
    for (; halvings < 200 && !works(step); ++halvings) {
        step /= 2;
    }
    for (int i = 0; halvings == 0 && i < 200 && works(2 * step); ++i) {
        step *= 2;
    }
    return step;
}

/// Tunes the metric of `system`, and returns the step for it.
inline double warm_up(Hamiltonian& system, RandomStream& random, NoUTurn& sampler,
                      Particle& current, const ChainOptions& options,
                      const std::function<void()>& after_iteration) {
    const std::vector<std::size_t> edges = metric_windows(options.warmup);
    double step = first_leapfrog_step(system, random, current, options.acceptance);
    StepAdaptation steps(step, options.acceptance);
    MetricAdaptation window(current.u.size());
    for (std::size_t done = 1; done <= options.warmup; ++done) {
        const NoUTurn::Outcome outcome = sampler.advance(current, step);
        step = steps.learn(step, outcome.acceptance, outcome.divergent);
        if (!edges.empty() && done > edges.front() && done <= edges.back()) {
            window.add(current, system.metric);
            if (std::ranges::binary_search(edges, done) && window.has_enough()) {
                system.metric.refine(window.covariance());
                window = MetricAdaptation(current.u.size());
                step = first_leapfrog_step(system, random, current, options.acceptance);
                steps = StepAdaptation(step, options.acceptance);
            }
        }
        if (after_iteration) {
            after_iteration();
        }
    }
    return steps.settled();
}

/// `covariance` is a row-major first guess. If it is empty or not positive definite, the identity
/// is taken. `after_iteration` is called in the warm-up too, and may be empty.
inline Chain run_chain(const LogDensity& density, const std::vector<double>& mode,
                       const std::vector<double>& covariance, const ChainOptions& options,
                       const std::function<void()>& after_iteration) {
    check_chain(mode.size(), covariance.size(), options);
    RandomStream random(options.seed, options.chain);
    Hamiltonian system{&density, DenseMetric(mode.size(), covariance)};
    NoUTurn sampler(system, random, mode.size(), options.depth);
    Particle current = starting_particle(system, random, mode);
    Chain chain;
    chain.step = warm_up(system, random, sampler, current, options, after_iteration);
    for (std::size_t i = 0; i < options.draws; ++i) {
        const NoUTurn::Outcome outcome = sampler.advance(current, chain.step);
        chain.draws.push_back(current.u);
        chain.log_density.push_back(current.log_density);
        chain.energy.push_back(current.energy());
        chain.divergent.push_back(outcome.divergent ? 1 : 0);
        chain.depth.push_back(static_cast<std::uint8_t>(outcome.depth));
        if (after_iteration) {
            after_iteration();
        }
    }
    chain.gradients = system.gradients;
    return chain;
}

} // namespace odelith::detail
