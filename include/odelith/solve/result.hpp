#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/statistics.hpp>
#include <odelith/core/warning.hpp>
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
        : reached_(reached), statistics_(statistics), failure_(std::move(failure)),
          trajectory_(std::move(trajectory)), warnings_(std::move(warnings)) {}

    [[nodiscard]] constexpr bool ok() const { return !failure_; }
    constexpr explicit operator bool() const { return ok(); }
    [[nodiscard]] const Error& error() const { return failure_.error(); }

    /// After a failure a `Solution` holds the run up to it. A final state that was never reached
    /// does not exist, so asking for one throws the error.
    [[nodiscard]] constexpr const Value& value() const& {
        if constexpr (Fields<Value>) {
            failure_.raise_if_any();
            return reached_.x;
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
    [[nodiscard]] constexpr const Sample<State>& reached() const { return reached_; }
    [[nodiscard]] constexpr const Statistics& statistics() const { return statistics_; }

    /// Reasons to doubt the run, up to where it ended.
    [[nodiscard]] const std::vector<Warning>& warnings() const& { return warnings_.list(); }
    [[nodiscard]] std::vector<Warning> warnings() && { return warnings_.list(); }

  private:
    friend detail::WarningAccess;

    Sample<State> reached_{};
    Statistics statistics_;
    detail::Failure failure_;
    Kept trajectory_{};
    detail::Warnings warnings_;
};

} // namespace odelith
