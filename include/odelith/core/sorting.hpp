#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Sorts by a key, and keeps the order of equals. `std::stable_sort` makes clang warn of a
/// deprecation inside libstdc++ 12.
template <class Item, class Key>
void sort_stably(std::vector<Item>& items, Key key) {
    std::vector<std::size_t> order(items.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {},
                      [&](std::size_t i) { return std::pair(std::invoke(key, items[i]), i); });
    std::vector<Item> sorted;
    sorted.reserve(items.size());
    for (const std::size_t i : order) {
        sorted.push_back(std::move(items[i]));
    }
    items = std::move(sorted);
}

} // namespace odelith::detail
