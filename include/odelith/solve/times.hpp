#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <iterator>
#include <type_traits>
#include <utility>
#include <vector>

namespace odelith::detail {

template <class Range>
concept Indexable = requires(const Range& range, std::ptrdiff_t i) {
    std::size(range);
    std::begin(range)[i];
};

template <class Range>
concept Iterable = requires(Range& range) { std::begin(range) != std::end(range); };

template <Indexable Range>
constexpr decltype(auto) element(const Range& range, std::size_t i) {
    return std::begin(range)[static_cast<std::ptrdiff_t>(i)];
}

template <Iterable Range>
constexpr auto to_vector(Range& range) {
    std::vector<std::remove_cvref_t<decltype(*std::begin(range))>> copy;
    for (auto&& value : range) {
        copy.push_back(value); // NOLINT(performance-inefficient-vector-operation): maybe unsized
    }
    return copy;
}

/// Times that an option was given. `Held` is a reference if the caller keeps them.
template <class Held>
struct Times {
    Held range;

    [[nodiscard]] constexpr std::size_t size() const {
        return static_cast<std::size_t>(std::size(range));
    }

    template <class T>
    [[nodiscard]] constexpr T get(std::size_t i) const {
        return static_cast<T>(element(range, i));
    }

    /// A copy for a solve that outlives the call that set it up.
    [[nodiscard]] auto owned() const { return Times<decltype(to_vector(range))>{to_vector(range)}; }
};

template <Iterable Range>
constexpr auto hold_times(Range&& range) {
    using Plain = std::remove_cvref_t<Range>;
    if constexpr (!Indexable<Plain>) {
        return Times<decltype(to_vector(range))>{to_vector(range)};
    } else if constexpr (std::is_array_v<Plain>) {
        return Times<decltype(std::to_array(range))>{std::to_array(range)};
    } else if constexpr (std::is_lvalue_reference_v<Range>) {
        return Times<const Plain&>{range};
    } else {
        return Times<Plain>{std::forward<Range>(range)};
    }
}

/// Times in rising order. They are copied only if they were not given so.
template <class HeldTimes>
struct SortedTimes {
    using Time = std::remove_cvref_t<decltype(element(std::declval<HeldTimes>().range, 0))>;

    HeldTimes given;
    std::vector<Time> sorted;

    [[nodiscard]] constexpr std::size_t size() const { return given.size(); }

    template <class T>
    [[nodiscard]] constexpr T get(std::size_t i) const {
        return sorted.empty() ? given.template get<T>(i) : static_cast<T>(sorted[i]);
    }

    [[nodiscard]] auto owned() const {
        return SortedTimes<decltype(given.owned())>{given.owned(), sorted};
    }
};

template <class HeldTimes>
constexpr SortedTimes<HeldTimes> sort_times(HeldTimes given) {
    SortedTimes<HeldTimes> times{std::move(given), {}};
    const auto& range = times.given.range;
    bool rising = true;
    for (std::size_t i = 1; i < times.size(); ++i) {
        rising = rising && element(range, i - 1) <= element(range, i);
    }
    if (!rising) {
        times.sorted = to_vector(range);
        // NOLINTNEXTLINE(misc-redundant-expression)
        const auto is_number = [](const auto& t) { return t == t; };
        // NaN has no place in an order. It goes last, where the input checks find it.
        const auto numbers = std::partition(times.sorted.begin(), times.sorted.end(), is_number);
        std::sort(times.sorted.begin(), numbers);
    }
    return times;
}

} // namespace odelith::detail
