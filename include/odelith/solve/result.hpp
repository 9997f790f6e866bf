#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/statistics.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/solve/run_access.hpp>
#include <odelith/solve/sample.hpp>

#include <utility>
#include <vector>

namespace odelith {
namespace detail {

template <class Value>
struct StateOfValue {
    using Type = typename Value::State;
};

template <Fields State>
struct StateOfValue<State> {
    using Type = State;
};

struct NoTrajectory {};

/// One sample, which is on the heap if it is large.
template <class State, bool = !RunTimeSized<State> && on_heap<ScalarOf<State>, field_count<State>>>
struct HeldSample {
    Sample<State> held{};

    constexpr Sample<State>& operator*() { return held; }
    constexpr const Sample<State>& operator*() const { return held; }
};

template <class State>
struct HeldSample<State, true> {
    std::vector<Sample<State>> held = std::vector<Sample<State>>(1);

    constexpr Sample<State>& operator*() { return held.front(); }
    constexpr const Sample<State>& operator*() const { return held.front(); }
};

template <class Driver>
struct FromDriver {
    const Driver& driver;
};

} // namespace detail

/// How a solve went, with all that it computed. `Value` is a `Solution`, or a `State` for
/// `final_state`.
template <class Value>
class [[nodiscard]] Result {
    using State = typename detail::StateOfValue<Value>::Type;
    using Kept = std::conditional_t<Fields<Value>, detail::NoTrajectory, Value>;

  public:
    constexpr Result() = default;
    constexpr Result(const Sample<State>& reached, const Statistics& statistics,
                     detail::Failure failure = {}, Kept trajectory = {},
                     detail::Warnings warnings = {})
        : statistics_(statistics), failure_(std::move(failure)), trajectory_(std::move(trajectory)),
          warnings_(std::move(warnings)) {
        *reached_ = reached;
    }

    /// Not public.
    template <class Driver>
    constexpr Result(detail::FromDriver<Driver> run, Kept trajectory)
        : statistics_(run.driver.statistics()), failure_(run.driver.failure()),
          trajectory_(std::move(trajectory)), warnings_(run.driver.warnings()) {
        if constexpr (detail::RunTimeSized<State>) {
            (*reached_).x = run.driver.problem().initial;
        }
        detail::assign(*reached_, run.driver.here());
    }

    [[nodiscard]] constexpr bool ok() const { return !failure_; }
    constexpr explicit operator bool() const { return ok(); }
    [[nodiscard]] const Error& error() const { return failure_.error(); }

    /// After a failure a `Solution` holds the run up to it. A final state that was never reached
    /// does not exist, so asking for one throws the error.
    [[nodiscard]] constexpr const Value& value() const& {
        if constexpr (Fields<Value>) {
            failure_.raise_if_any();
            return (*reached_).x;
        } else {
            return trajectory_;
        }
    }

    [[nodiscard]] constexpr Value value() && {
        if constexpr (Fields<Value>) {
            return value();
        } else {
            return std::move(trajectory_);
        }
    }

    /// The furthest good point of the run.
    [[nodiscard]] constexpr const Sample<State>& reached() const { return *reached_; }
    [[nodiscard]] constexpr const Statistics& statistics() const { return statistics_; }

    /// Reasons to doubt the run, up to where it ended.
    [[nodiscard]] const std::vector<Warning>& warnings() const& { return warnings_.list(); }
    [[nodiscard]] std::vector<Warning> warnings() && { return warnings_.list(); }

  private:
    friend detail::RunAccess;

    detail::HeldSample<State> reached_{};
    Statistics statistics_;
    detail::Failure failure_;
    Kept trajectory_{};
    detail::Warnings warnings_;
};

} // namespace odelith
