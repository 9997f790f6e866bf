#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/solve/by_value.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/times.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

// Each function that these options take is called with (x), (t, x) or (t, x, parameters).
namespace odelith {

/// The way that an event's function passes through 0, as the run meets it.
enum class Crossing : std::int8_t { falling = -1, either = 0, rising = 1 };

/// One firing of an event, with the state before any action.
template <Fields State>
struct Occurrence {
    std::size_t event = 0; ///< Its position among the events of the solve.
    detail::ScalarOf<State> t{};
    State x{};
};

namespace detail {

template <class Function, class T, class State, class Parameters>
constexpr auto call_with_some(const Function& function, const T& t, State& x, Parameters& p) {
    if constexpr (std::invocable<const Function&, const T&, State&, Parameters&>) {
        return function(t, x, p);
    } else if constexpr (std::invocable<const Function&, const T&, State&>) {
        return function(t, x);
    } else if constexpr (std::invocable<const Function&, State&>) {
        return function(x);
    } else {
        static_assert(sizeof(Function) == 0,
                      "odelith: the function of an action or event must take (x), (t, x) or "
                      "(t, x, parameters), and not be mutable");
        return t;
    }
}

template <class Action, class T, class State, class Parameters>
constexpr void call_action(const Action& action, const T& t, State& x, Parameters& p) {
    using Returned = decltype(call_with_some(action, t, x, p));
    static_assert(!Fields<Returned>, "odelith: an action changes its arguments in place: take them "
                                     "as auto&, and return nothing");
    call_with_some(action, t, x, p);
}

/// The same, with a warning if the action can only have changed copies of its arguments.
template <class Action, class T, class State, class Parameters>
constexpr void call_action(const Action& action, const T& t, State& x, Parameters& p,
                           [[maybe_unused]] Warnings& warnings) {
    using Returned = decltype(call_with_some(action, t, x, p));
    if constexpr (takes_by_value<Action, Returned, T, State, Parameters>()) {
        const auto state = flatten(x);
        const auto parameters = flatten(p);
        call_action(action, t, x, p);
        if (!std::is_constant_evaluated() && flatten(x) == state && flatten(p) == parameters) {
            warnings.add(WarningCode::action_without_effect,
                         "the action at t = {:.13g} changed nothing, and it takes the state or the "
                         "parameters by value. Take what it changes as auto&, and what it only "
                         "reads as const auto&",
                         to_double(t));
        }
    } else {
        call_action(action, t, x, p);
    }
}

struct NoAction {
    template <class State>
    constexpr void operator()(const State& /*x*/) const {}
};

/// An option that calls an action of the user's.
template <class O>
concept Acts = requires { requires !std::same_as<decltype(O::act), NoAction>; };

template <OptionKind Kind, class HeldTimes, class Act>
struct Scheduled {
    static constexpr OptionKind kind = Kind;

    SortedTimes<HeldTimes> times;
    Act act;

    [[nodiscard]] auto owned() const {
        return Scheduled<Kind, decltype(times.given.owned()), Act>{times.owned(), act};
    }
};

template <OptionKind Kind, class Range, class Act>
constexpr auto scheduled(Range&& times, Act act) {
    using HeldTimes = decltype(hold_times(std::forward<Range>(times)));
    return Scheduled<Kind, HeldTimes, Act>{sort_times(hold_times(std::forward<Range>(times))),
                                           std::move(act)};
}

template <class Condition, class Act = NoAction>
struct Event {
    static constexpr OptionKind kind = OptionKind::event;

    Condition condition;
    Crossing crossing = Crossing::either;
    Act act;
    bool ends_run = false;

    /// The event also calls `action`, which may change the state and the parameters.
    template <class Action>
        requires std::same_as<Act, NoAction>
    [[nodiscard]] constexpr Event<Condition, Action> then(Action action) const {
        return {condition, crossing, std::move(action), ends_run};
    }

    /// The event also ends the run, successfully.
    [[nodiscard]] constexpr Event end_run() const { return {condition, crossing, act, true}; }

    [[nodiscard]] constexpr bool interrupts() const {
        return ends_run || !std::same_as<Act, NoAction>;
    }
};

} // namespace detail

/// Times at which `rhs` jumps or has a kink. No step crosses one, and each side sees its own `rhs`.
/// They may come in any order, and those outside the span are passed over.
template <detail::Iterable Range>
constexpr auto stops(Range&& times) {
    return detail::scheduled<detail::OptionKind::stops>(std::forward<Range>(times),
                                                        detail::NoAction{});
}

template <class T, std::size_t Count>
constexpr auto stops(const T (&times)[Count]) { // NOLINT(*-avoid-c-arrays): for stops({1.0, 2.0})
    return stops(std::to_array(times));
}

template <std::size_t Count>
constexpr auto
stops(const double (&times)[Count]) { // NOLINT(*-avoid-c-arrays): for stops({1, 2.5})
    return stops(std::to_array(times));
}

/// Stops at which `act` may change the state and the parameters.
template <detail::Iterable Range, class Act>
constexpr auto action(Range&& times, Act act) {
    return detail::scheduled<detail::OptionKind::action>(std::forward<Range>(times),
                                                         std::move(act));
}

template <class T, std::size_t Count, class Act>
constexpr auto action(const T (&times)[Count], Act act) { // NOLINT(*-avoid-c-arrays)
    return action(std::to_array(times), std::move(act));
}

template <std::size_t Count, class Act>
constexpr auto action(const double (&times)[Count], Act act) { // NOLINT(*-avoid-c-arrays)
    return action(std::to_array(times), std::move(act));
}

template <class Time, class Act>
    requires(Real<Time> || std::integral<Time>)
constexpr auto action(const Time& time, Act act) {
    return action(std::array{time}, std::move(act));
}

/// Records the times at which `condition` passes through 0. Add `.then(action)` or `.end_run()`.
template <class Condition>
constexpr detail::Event<Condition> event(Condition condition,
                                         Crossing crossing = Crossing::either) {
    return {.condition = std::move(condition), .crossing = crossing, .act = {}};
}

} // namespace odelith
