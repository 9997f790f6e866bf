#pragma once

#include <odelith/posterior/metric.hpp>
#include <odelith/posterior/random.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <vector>

namespace odelith::detail {

/// It fills a gradient that has the size of u, and returns -inf or NaN where the model fails.
using LogDensity =
    std::function<double(const std::vector<double>& u, std::vector<double>& gradient)>;

struct Particle {
    std::vector<double> u;
    std::vector<double> gradient;
    std::vector<double> momentum; ///< In white coordinates, where it is also the velocity.
    double log_density = 0;

    explicit Particle(std::size_t size) : u(size), gradient(size), momentum(size) {}

    /// Infinite where the density or its gradient has failed.
    [[nodiscard]] double energy() const {
        double total = -log_density;
        for (const double p : momentum) {
            total += p * p / 2;
        }
        return std::isfinite(total) ? total : std::numeric_limits<double>::infinity();
    }

    void draw_momentum(RandomStream& random) {
        for (double& p : momentum) {
            p = random.normal();
        }
    }
};

struct Hamiltonian {
    const LogDensity* density = nullptr;
    DenseMetric metric;
    std::size_t gradients = 0;

    void evaluate(Particle& at) {
        if (!std::ranges::all_of(at.u, [](double u) { return std::isfinite(u); })) {
            at.log_density = -std::numeric_limits<double>::infinity();
            return;
        }
        at.log_density = (*density)(at.u, at.gradient);
        ++gradients;
    }

    void leapfrog(Particle& at, double step) {
        metric.push(at.momentum, step / 2, at.gradient);
        metric.move(at.u, step, at.momentum);
        evaluate(at);
        metric.push(at.momentum, step / 2, at.gradient);
    }
};

} // namespace odelith::detail
