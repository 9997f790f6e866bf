#pragma once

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
auto to_vector(Range& range) {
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

} // namespace odelith::detail
