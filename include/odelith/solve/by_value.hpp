#pragma once

#include <concepts>
#include <type_traits>

// Finds out whether an action takes the state or the parameters by value, from the signatures that
// its address can be converted to. Only those that the real call could have are tried, values
// first, so that the body of a generic lambda is never compiled for other types.
namespace odelith::detail {

template <class Action, class Returned, class... Arguments>
concept HasSignature =
    std::convertible_to<std::conditional_t<std::is_pointer_v<Action>, Action, void>,
                        Returned (*)(Arguments...)> ||
    requires { static_cast<Returned (Action::*)(Arguments...) const>(&Action::operator()); };

template <class Action, class Returned, class T, class... Rest>
concept HasTimeAnd =
    HasSignature<Action, Returned, T, Rest...> || HasSignature<Action, Returned, const T&, Rest...>;

template <class Action, class Returned, class T, class State, class Parameters>
constexpr bool takes_by_value() {
    if constexpr (std::invocable<const Action&, const T&, State&, Parameters&>) {
        return requires {
            requires HasTimeAnd<Action, Returned, T, State, Parameters> ||
                         HasTimeAnd<Action, Returned, T, State, Parameters&> ||
                         HasTimeAnd<Action, Returned, T, State&, Parameters> ||
                         HasTimeAnd<Action, Returned, T, const State&, Parameters> ||
                         HasTimeAnd<Action, Returned, T, State, const Parameters&>;
        };
    } else if constexpr (std::invocable<const Action&, const T&, State&>) {
        return HasTimeAnd<Action, Returned, T, State>;
    } else {
        return HasSignature<Action, Returned, State>;
    }
}

} // namespace odelith::detail
