#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/names.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

/// Three shares of 0.333 pass, and a lost entry of a hundredth does not.
inline bool adds_up_to_one(double sum) { return sum >= 0.9989 && sum <= 1.0011; }

} // namespace detail

/// Where the residents of each district spend their time. Only shares above 0 are stored.
class Mobility {
  public:
    /// The residents of `from` spend this share of their time in `to`.
    struct Entry {
        std::size_t from = 0;
        std::size_t to = 0;
        double share = 0;

        friend bool operator==(const Entry&, const Entry&) = default;
    };

    Mobility() = default;

    /// A district's shares, with that at home, must add up to 1 within 0.001. They are then divided
    /// by their sum.
    template <class = void>
    Mobility(std::vector<std::string> names, std::vector<Entry> entries)
        : names_(std::move(names)), entries_(std::move(entries)) {
        check_names();
        check_entries();
        normalise();
    }

    [[nodiscard]] std::size_t size() const { return names_.size(); }
    [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

    /// In order of `from`, and then of `to`.
    [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

    /// The district's place in each vector of the state and the parameters.
    template <class = void>
    [[nodiscard]] std::size_t index_of(std::string_view name) const {
        return detail::name_index(names_, name, "district");
    }

    friend bool operator==(const Mobility&, const Mobility&) = default;

  private:
    template <class Text = std::string_view>
    void check_names() const {
        std::vector<Text> sorted(names_.begin(), names_.end());
        std::sort(sorted.begin(), sorted.end());
        if (const auto twice = std::adjacent_find(sorted.begin(), sorted.end());
            twice != sorted.end()) {
            detail::raise(ErrorCode::invalid_input, "two districts are named \"{}\"", *twice);
        }
    }

    template <class = void>
    void check_entries() {
        std::sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) {
            return a.from != b.from ? a.from < b.from : a.to < b.to;
        });
        const Entry* before = nullptr;
        for (const Entry& entry : entries_) {
            if (entry.from >= size() || entry.to >= size()) {
                detail::raise(ErrorCode::invalid_input,
                              "an entry goes from district {} to {}, but there are {} districts, "
                              "counted from 0",
                              entry.from, entry.to, size());
            }
            const bool repeated =
                before != nullptr && before->from == entry.from && before->to == entry.to;
            if (repeated || !std::isfinite(entry.share) || entry.share < 0) {
                detail::raise(ErrorCode::invalid_input, R"(the share from "{}" to "{}" {})",
                              names_[entry.from], names_[entry.to],
                              repeated ? "is given twice" : "must be finite and not negative");
            }
            before = &entry;
        }
    }

    template <class = void>
    void normalise() {
        std::erase_if(entries_, [](const Entry& entry) { return entry.share == 0; });
        std::vector<double> sums(size());
        for (const Entry& entry : entries_) {
            sums[entry.from] += entry.share;
        }
        for (std::size_t i = 0; i < size(); ++i) {
            if (!detail::adds_up_to_one(sums[i])) {
                detail::raise(ErrorCode::invalid_input,
                              "the shares from \"{}\" add up to {:.6g}, not 1", names_[i], sums[i]);
            }
        }
        for (Entry& entry : entries_) {
            entry.share /= sums[entry.from];
        }
    }

    std::vector<std::string> names_;
    std::vector<Entry> entries_;
};

} // namespace odelith
