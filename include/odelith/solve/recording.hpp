#pragma once

#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/interpolator.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/sample.hpp>
#include <odelith/solve/solution.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

// The two ways of keeping a trajectory while a driver runs.
namespace odelith::detail {

/// Adds samples to a list. It makes small ones in batches, so that most steps make no call.
template <class State>
class SampleWriter {
  public:
    SampleWriter(std::vector<Sample<State>>& samples, const State& like, std::size_t expected)
        : samples_(&samples), like_(&like) {
        samples.reserve(expected);
    }

    [[nodiscard]] std::size_t size() const { return size_; }

    void add(const PointOf<State>& point) {
        if (size_ == samples_->size()) [[unlikely]] {
            grow();
        }
        assign((*samples_)[size_++], point);
    }

    /// Drops the rest of the last batch.
    void finish() { samples_->resize(size_); }

  private:
    [[gnu::noinline]] void grow() {
        if constexpr (RunTimeSized<State>) {
            samples_->push_back({.x = *like_});
        } else {
            const std::size_t batch = std::min(2048 / sizeof(State), samples_->capacity() - size_);
            samples_->resize(size_ + std::max<std::size_t>(batch, 1));
        }
    }

    std::vector<Sample<State>>* samples_;
    const State* like_;
    std::size_t size_ = 0;
};

/// Notes from which sample on a parameter has another value.
template <class Driver, bool = Driver::acts>
class ParameterWatch {
  public:
    explicit ParameterWatch(const Driver& driver) : last_(flatten(driver.problem().parameters)) {}

    void note(const Driver& driver, std::size_t sample, std::vector<ParameterChange>& changes) {
        const auto now = flatten(driver.parameters());
        for (std::size_t i = 0; i < now.size(); ++i) {
            if (std::exchange(last_[i], now[i]) != now[i]) {
                changes.push_back({sample, i, to_double(now[i])});
            }
        }
    }

  private:
    Flat<typename Driver::Parameters> last_;
};

template <class Driver>
class ParameterWatch<Driver, false> {
  public:
    explicit ParameterWatch(const Driver& /*driver*/) {}
    void note(const Driver& /*driver*/, std::size_t /*sample*/,
              std::vector<ParameterChange>& /*changes*/) {}
};

template <class Driver, class State = typename Driver::State>
void record_output_times(Driver& driver, Trajectory<State>& run) {
    const std::size_t count = driver.output_times().size();
    SampleWriter<State> samples(run.samples, driver.problem().initial, count);
    ParameterWatch<Driver> parameters(driver);
    for (std::size_t i = 0; i < count && driver.reach(driver.output_time(i)); ++i) {
        const auto point = driver.point_at(driver.output_time(i));
        if (!point) {
            break;
        }
        samples.add(*point);
        parameters.note(driver, i, run.parameter_changes);
    }
    samples.finish();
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
    driver.keep_every_step();
    const auto pieces = std::make_shared<PieceInterpolator<F, Piece>>(driver.problem().model);
    run.interpolator = pieces;
    SampleWriter<State> samples(run.samples, driver.problem().initial, driver.fewest_steps() + 1);
    samples.add(driver.here());
    ParameterWatch<Driver> parameters(driver);
    while (driver.running()) {
        const std::size_t first = samples.size() - 1;
        driver.advance([&](F& f, const StepEnds& step) {
            const bool jump = Driver::intervenes && step.from.t == step.to.t;
            const bool opens_segment = !jump && samples.size() == first + 1;
            if (opens_segment) [[unlikely]] {
                pieces->begin_segment(first, f);
            }
            if (opens_segment || (!jump && !Piece::same_for_every_step)) {
                pieces->add(driver.interpolant(f, step));
            }
            samples.add(step.to);
            return samples.size() <= limit;
        });
        parameters.note(driver, samples.size() - 1, run.parameter_changes);
        if (samples.size() > limit) {
            driver.abandon(check_sample_count(samples.size(), limit));
        }
    }
    samples.finish();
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
