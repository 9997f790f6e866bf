#pragma once

#include <odelith/ensemble/float_environment.hpp>
#include <odelith/ensemble/options.hpp>
#include <odelith/posterior/modes.hpp>
#include <odelith/posterior/nuts.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <exception>
#include <utility>
#include <vector>

namespace odelith::detail {

struct ChainRuns {
    std::vector<Chain> chains;
    std::vector<Failure> failures; ///< For each chain, the last one after its warm-up.
};

/// Runs the chains side by side. Each depends only on the seed and its own number.
class ChainRunner : public ChainRuns {
  public:
    ChainRunner(const PosteriorDensity& density, const SampleOptions& options,
                const Precision& precision, const Progress& progress)
        : ChainRuns{std::vector<Chain>(options.chains), std::vector<Failure>(options.chains)},
          density_(&density), options_(&options), progress_(&progress), precision_(precision) {}

    void run(const std::vector<Mode>& modes, [[maybe_unused]] const Threads& threads) {
        const auto count = static_cast<std::ptrdiff_t>(chains.size());
        std::vector<std::exception_ptr> thrown(chains.size());
        const std::fenv_t environment = float_environment();
#if defined(_OPENMP)
#pragma omp parallel for schedule(dynamic)                                                         \
    num_threads(static_cast<int>(std::min(threads.count(), count)))
#endif
        for (std::ptrdiff_t k = 0; k < count; ++k) {
            const auto chain = static_cast<std::size_t>(k);
            const ScopedFloatEnvironment same(environment);
#if defined(__cpp_exceptions)
            try {
                run_one(chain, modes[chain % modes.size()]);
            } catch (...) {
                thrown[chain] = std::current_exception();
                stopped_ = true;
            }
#else
            run_one(chain, modes[chain % modes.size()]);
#endif
        }
        for (const std::exception_ptr& each : thrown) {
            if (each) {
                std::rethrow_exception(each);
            }
        }
    }

  private:
    void run_one(std::size_t chain, const Mode& mode) {
        std::size_t iterations = 0;
        const LogDensity log_density = [&](const std::vector<double>& point,
                                           std::vector<double>& gradient) {
            if (stopped_ && iterations > 0) {
                return -HUGE_VAL; // another chain has thrown, so this one ends quickly
            }
            Cost cost = density_->at(point, Derivatives::gradient, precision_);
            gradient.resize(point.size());
            std::ranges::transform(cost.gradient, gradient.begin(),
                                   [](double slope) { return -slope; });
            if (cost.means.failure && iterations >= options_->warmup) {
                failures[chain] = std::move(cost.means.failure);
            }
            return -cost.value;
        };
        const SampleOptions& o = *options_;
        chains[chain] = run_chain(log_density, mode.point, mode.covariance,
                                  {o.warmup, o.draws, o.acceptance, o.depth, o.seed, chain}, [&] {
                                      ++iterations;
                                      tell();
                                  });
    }

    void tell() {
        if (!progress_->report) {
            return;
        }
        struct Turn { // NOLINT(*-special-member-functions)
            std::atomic<bool>* busy;
            ~Turn() { *busy = false; }
        };
        while (telling_.exchange(true)) {
        }
        const Turn turn{&telling_};
        progress_->report(++done_, chains.size() * (options_->warmup + options_->draws));
    }

    const PosteriorDensity* density_;
    const SampleOptions* options_;
    const Progress* progress_;
    Precision precision_;
    std::size_t done_ = 0;
    std::atomic<bool> telling_ = false;
    std::atomic<bool> stopped_ = false;
};

} // namespace odelith::detail
