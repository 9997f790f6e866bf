#pragma once

#include <odelith/solve/times.hpp>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>

namespace odelith {
namespace detail {

/// Every option names its kind, by which the driver finds it in any position. Those from `stops` on
/// may be repeated.
enum class OptionKind : std::uint8_t {
    final_state,
    at,
    limits,
    step_bounds,
    step_control,
    non_negative,
    threads,
    ranks,
    progress,
    cancellation,
    stops,
    action,
    event
};

template <class O>
concept Option = std::same_as<decltype(O::kind), const OptionKind>;

template <class O>
constexpr std::optional<OptionKind> kind_of() {
    if constexpr (Option<O>) {
        return O::kind;
    } else {
        return std::nullopt;
    }
}

/// Not a concept: clang 22 would reuse its answer for one kind as that for another.
template <class O, OptionKind Kind>
inline constexpr bool is_option_of = kind_of<std::remove_cvref_t<O>>() == Kind;

/// An option of a sweep as a whole, which a single solve has no use for.
template <class O>
concept SweepOption = Option<O> && O::kind >= OptionKind::threads && O::kind < OptionKind::stops;

template <OptionKind Kind, class... Options>
inline constexpr int option_count = (int{is_option_of<Options, Kind>} + ... + 0);

template <OptionKind Kind, class... Options>
inline constexpr bool has_option = option_count<Kind, Options...> > 0;

template <class O, class... Options>
constexpr bool given_once() {
    if constexpr (Option<O>) {
        return O::kind >= OptionKind::stops || option_count<O::kind, Options...> == 1;
    } else {
        return true;
    }
}

template <OptionKind Kind, std::size_t Index = 0, class... Options>
constexpr const auto& get_option(const std::tuple<Options...>& options) {
    if constexpr (is_option_of<std::tuple_element_t<Index, std::tuple<Options...>>, Kind>) {
        return std::get<Index>(options);
    } else {
        return get_option<Kind, Index + 1>(options);
    }
}

/// Calls `visit(index, option)` for each option of the kind, counting only those.
template <OptionKind Kind, class Visit, class... Options>
constexpr void for_each_option([[maybe_unused]] const std::tuple<Options...>& options,
                               [[maybe_unused]] const Visit& visit) {
    if constexpr (has_option<Kind, Options...>) {
        std::size_t index = 0;
        const auto one = [&]<class O>(const O& option) {
            if constexpr (is_option_of<O, Kind>) {
                visit(index++, option);
            }
        };
        std::apply([&](const auto&... option) { (one(option), ...); }, options);
    }
}

template <class Fallback, class... Options>
constexpr auto option_or(const std::tuple<Options...>& options, const Fallback& fallback) {
    if constexpr (has_option<Fallback::kind, Options...>) {
        return get_option<Fallback::kind>(options);
    } else {
        return fallback;
    }
}

template <OptionKind Kind, class HeldTimes>
struct TimesOption {
    static constexpr OptionKind kind = Kind;

    HeldTimes times;

    [[nodiscard]] auto owned() const {
        return TimesOption<Kind, decltype(times.owned())>{times.owned()};
    }
};

template <OptionKind Kind, class Range>
constexpr auto times_option(Range&& range) {
    return TimesOption<Kind, decltype(hold_times(std::forward<Range>(range)))>{
        hold_times(std::forward<Range>(range))};
}

/// The option with nothing left that refers to the caller's data.
template <class O>
constexpr auto owned(const O& option) {
    if constexpr (requires { option.owned(); }) {
        return option.owned();
    } else {
        return option;
    }
}

template <class O>
using Owned = decltype(owned(std::declval<const O&>()));

inline constexpr std::size_t fixed_step_limit = 1'000'000'000;
inline constexpr std::size_t quadratic_step_limit = 2'000'000;
inline constexpr std::size_t adaptive_step_limit = 2'000'000;

struct FinalState {
    static constexpr OptionKind kind = OptionKind::final_state;
};

} // namespace detail

/// Return the last state only, and keep no trajectory.
inline constexpr detail::FinalState final_state{};

/// Keep these times only. They are interpolated, so they do not change the steps.
template <detail::Iterable Range>
constexpr auto at(Range&& times) {
    return detail::times_option<detail::OptionKind::at>(std::forward<Range>(times));
}

template <class T, std::size_t Count>
constexpr auto at(const T (&times)[Count]) { // NOLINT(*-avoid-c-arrays): for at({1.0, 2.0})
    return at(std::to_array(times));
}

template <std::size_t Count>
constexpr auto at(const double (&times)[Count]) { // NOLINT(*-avoid-c-arrays): for at({0, 0.5})
    return at(std::to_array(times));
}

/// Guards against a mistyped step taking all time or all memory.
struct Limits {
    static constexpr detail::OptionKind kind = detail::OptionKind::limits;

    /// Unset, it is 1e9 fixed steps; 2e6 for `DirectHistory`, whose time grows with the square; and
    /// 2e6 adaptive ones, rejected ones included.
    std::optional<std::size_t> steps = std::nullopt;
    std::size_t samples = 50'000'000;
    std::size_t events = 1'000'000;
    /// Of the dense matrices of an implicit method. Above it, `Automatic` stays explicit.
    std::size_t matrix_rows = 5000;
};

} // namespace odelith
