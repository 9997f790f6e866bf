#pragma once

#include <odelith/solve/defaults.hpp>
#include <odelith/solve/driver.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/request.hpp>
#include <odelith/solve/sample.hpp>

#include <range/v3/view/facade.hpp>

#include <cstddef>
#include <memory>
#include <utility>

namespace odelith {
namespace detail {

/// Yields a driver's samples one at a time.
template <class Driver>
class SampleStream {
    using State = typename Driver::State;

  public:
    explicit SampleStream(Driver fresh)
        : driver_(std::move(fresh)), sample_{.x = driver_.problem().initial} {}

    /// Steps are taken only when their sample is looked at, so `views::take` takes no extra one.
    const Sample<State>* current() {
        for (; pending_ > 0 && !ended_; --pending_) {
            ended_ = !produce();
        }
        driver_.failure().raise_if_any();
        return ended_ ? nullptr : &sample_;
    }

    void next() { ++pending_; }

  private:
    bool produce() {
        [[maybe_unused]] const auto scope = driver_.use_workspace();
        const std::size_t index = produced_++;
        if constexpr (Driver::template has<OptionKind::at>) {
            if (index == driver_.output_times().size() ||
                !driver_.reach(driver_.output_time(index))) {
                return false;
            }
            const auto point = driver_.point_at(driver_.output_time(index));
            assign(sample_, point.value_or(driver_.here())); // without one, `current` throws
        } else {
            if (index > 0 && !driver_.move_once()) {
                return false;
            }
            assign(sample_, driver_.here());
        }
        return true;
    }

    Driver driver_;
    Sample<State> sample_;
    std::size_t produced_ = 0;
    std::size_t pending_ = 1;
    bool ended_ = false;
};

template <class Driver>
class StepsView : public ranges::view_facade<StepsView<Driver>, ranges::unknown> {
  public:
    StepsView() = default;
    explicit StepsView(std::shared_ptr<const Driver> fresh) : fresh_(std::move(fresh)) {}

  private:
    friend ranges::range_access;

    struct Cursor {
        using single_pass = std::true_type;

        std::shared_ptr<SampleStream<Driver>> stream;

        [[nodiscard]] Sample<typename Driver::State> read() const { return *stream->current(); }
        [[nodiscard]] bool equal(ranges::default_sentinel_t /*end*/) const {
            return stream->current() == nullptr;
        }
        void next() { stream->next(); }
    };

    [[nodiscard]] Cursor begin_cursor() const {
        return {std::make_shared<SampleStream<Driver>>(*fresh_)};
    }

    std::shared_ptr<const Driver> fresh_;
};

} // namespace detail

/// The samples of `solve` as a lazy view. Bad input throws here; a failure on the way throws from
/// the iterator. Each pass over the view solves afresh.
template <class P, class Method, class Stepping, class... Options>
    requires detail::complete<Method, Stepping>
auto steps(const P& problem, const Method& method, const Stepping& stepping,
           const Options&... options) {
    static_assert(!detail::has_option<detail::OptionKind::final_state, Options...>,
                  "odelith: steps yields a trajectory: for final_state, call solve");
    if constexpr (detail::check_request<P, Method, Stepping, Options...>()) {
        using Driver = detail::Driver<P, Method, Stepping, detail::Owned<Options>...>;
        auto fresh =
            std::make_shared<const Driver>(problem, method, stepping, detail::owned(options)...);
        fresh->failure().raise_if_any();
        return detail::StepsView<Driver>(std::move(fresh));
    }
}

template <detail::ProblemOrModel P, class... Choices>
    requires(!detail::complete<Choices...>)
auto steps(const P& problem, const Choices&... choices) {
    return detail::with_defaults<P>(
        [&](const auto&... all) { return odelith::steps(problem, all...); }, choices...);
}

} // namespace odelith
