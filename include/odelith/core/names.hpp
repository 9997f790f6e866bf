#pragma once

#include <odelith/core/error.hpp>

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// These are templates only so that a program which looks up no name does not compile them.
namespace odelith::detail {

template <class = void>
std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return lower;
}

/// How many letters must be added, dropped or changed.
template <class = void>
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    for (std::size_t j = 0; j < row.size(); ++j) {
        row[j] = j;
    }
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t changed = diagonal + (letter == b[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({changed, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

template <class = void>
std::string joined(std::span<const std::string> names, std::string_view separator = ", ") {
    std::string text;
    for (const std::string& name : names) {
        text.append(&name == names.data() ? "" : separator).append(name);
    }
    return text;
}

/// The known names that `name` may be a slip for, or a part of.
template <class = void>
std::vector<std::string> nearest_names(std::span<const std::string> known, std::string_view name);

template <class = void>
Failure unknown_name(std::span<const std::string> known, std::string_view name,
                     std::string_view what);

/// The position of a name, which is that of a `what`.
template <class = void>
std::size_t name_index(std::span<const std::string> known, std::string_view name,
                       std::string_view what) {
    const auto found = std::find(known.begin(), known.end(), name);
    if (found == known.end()) {
        raise(unknown_name(known, name, what).error());
    }
    return static_cast<std::size_t>(found - known.begin());
}

/// Whether the field `name` is `stem` or lies within it. The stem may leave indices out.
template <class = void>
bool is_part_of(std::string_view name, std::string_view stem) {
    while (!stem.empty() && !name.empty()) {
        if (name.front() == stem.front()) {
            stem.remove_prefix(1);
            name.remove_prefix(1);
        } else if (name.front() == '[' && stem.front() == '.') {
            name.remove_prefix(std::min(name.find(']'), name.size() - 1) + 1);
        } else {
            return false;
        }
    }
    return stem.empty() && (name.empty() || name.front() == '[' || name.front() == '.');
}

template <class Named>
std::vector<std::string> names_in(const std::vector<Named>& all) {
    std::vector<std::string> names;
    names.reserve(all.size());
    for (const Named& each : all) {
        names.push_back(each.name);
    }
    return names;
}

template <class Named>
std::size_t place_of_name(const std::vector<Named>& all, std::string_view name,
                          std::string_view what) {
    return name_index(names_in(all), name, what);
}

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/core/names_impl.hpp>
#endif
