#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/solve/input_checks.hpp>

#include <concepts>
#include <optional>
#include <utility>

// The state before a delayed problem's start: a State, or a function.
namespace odelith::detail {

template <class Function, class T, class State, class Parameters>
concept GivesHistory = requires(const Function& function, const T& t) {
    { function(t) } -> std::convertible_to<State>;
} || requires(const Function& function, const T& t, const Parameters& p) {
    { function(t, p) } -> std::convertible_to<State>;
};

/// A lambda cannot be assigned, but a problem that holds one must be.
template <class Function>
class HistoryFunction {
  public:
    explicit HistoryFunction(const Function& function) : function_(function) {}
    HistoryFunction(const HistoryFunction&) = default;
    HistoryFunction(HistoryFunction&&) noexcept = default;
    ~HistoryFunction() = default;

    HistoryFunction& operator=(const HistoryFunction& other) {
        return *this = HistoryFunction(other);
    }
    HistoryFunction& operator=(HistoryFunction&& other) noexcept {
        if (this != &other && other.function_) {
            function_.emplace(std::move(*other.function_));
        }
        return *this;
    }

    // NOLINTNEXTLINE(bugprone-unchecked-optional-access): it is never empty
    [[nodiscard]] const Function& get() const { return *function_; }

  private:
    std::optional<Function> function_;
};

/// False only if the history is an earlier run, and `t` is outside it.
template <class History, class T>
bool history_covers([[maybe_unused]] const History& history, [[maybe_unused]] const T& t) {
    if constexpr (requires { Span<T>{history.get().front().t, history.get().back().t}; }) {
        const Span<T> span{history.get().front().t, history.get().back().t};
        return contains(span, snap_to(span, t));
    } else {
        return true;
    }
}

template <class State, class History, class T, class Parameters>
State history_at(const History& history, [[maybe_unused]] const T& t,
                 [[maybe_unused]] const Parameters& p) {
    if constexpr (std::same_as<History, State>) {
        return history;
    } else if constexpr (requires { history.get()(t); }) {
        return history.get()(t);
    } else {
        return history.get()(t, p);
    }
}

} // namespace odelith::detail
