#pragma once

#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/interpolator.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/solve/solution.hpp>

#include <cstddef>
#include <memory>
#include <utility>

// The two ways of keeping a trajectory while a driver runs.
namespace odelith::detail {

/// Out of line, or the code for growing the vector would be copied into every loop over steps.
template <class State>
[[gnu::noinline]] void keep_sample(Trajectory<State>& run, const PointOf<State> point,
                                   const State& like) {
    run.samples.push_back(to_sample(point, like));
}

template <class Driver, class State = typename Driver::State>
void record_output_times(Driver& driver, Trajectory<State>& run) {
    const std::size_t count = driver.output_times().size();
    run.samples.reserve(count);
    for (std::size_t i = 0; i < count && driver.reach(driver.output_time(i)); ++i) {
        const auto point = driver.point_at(driver.output_time(i));
        if (!point) {
            return;
        }
        keep_sample(run, *point, driver.problem().initial);
    }
    driver.finish();
}

template <class Driver, class State = typename Driver::State>
void record_every_step(Driver& driver, Trajectory<State>& run) {
    using F = typename Driver::F;
    using StepEnds = typename Driver::StepEnds;
    using Piece = decltype(driver.interpolant(std::declval<F&>(), std::declval<const StepEnds&>()));

    const std::size_t limit = driver.limits().samples;
    driver.abandon(check_sample_count(driver.fewest_steps() + 1, limit));
    if (driver.failure()) {
        return;
    }
    const auto pieces = std::make_shared<PieceInterpolator<F, Piece>>(driver.problem().model);
    run.interpolator = pieces;
    run.samples.reserve(driver.fewest_steps() + 1);
    keep_sample(run, driver.here(), driver.problem().initial);
    while (driver.running()) {
        const std::size_t first = run.samples.size() - 1;
        driver.advance([&](F& f, const StepEnds& step) {
            const bool jump = Driver::intervenes && step.from.t == step.to.t;
            const bool opens_segment = !jump && run.samples.size() == first + 1;
            if (opens_segment) [[unlikely]] {
                pieces->begin_segment(first, f);
            }
            if (opens_segment || (!jump && !Piece::same_for_every_step)) {
                pieces->add(driver.interpolant(f, step));
            }
            keep_sample(run, step.to, driver.problem().initial);
            return run.samples.size() <= limit;
        });
        if (run.samples.size() > limit) {
            driver.abandon(check_sample_count(run.samples.size(), limit));
        }
    }
}

template <class Driver>
auto record(Driver& driver) {
    Trajectory<typename Driver::State> run;
    driver.log_events(run.events);
    if (!driver.failure()) {
        if constexpr (Driver::template has<OptionKind::at>) {
            record_output_times(driver, run);
        } else {
            record_every_step(driver, run);
        }
    }
    run.statistics = driver.statistics();
    run.warnings = driver.warnings();
    return Solution<typename Driver::Problem::Model, typename Driver::T>(std::move(run));
}

} // namespace odelith::detail
