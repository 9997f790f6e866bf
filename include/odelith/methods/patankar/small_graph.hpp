#pragma once

#include <odelith/core/error.hpp>
#include <odelith/methods/sparse/pattern.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

// A flow graph knows which compartment has been seen to feed which, and from that the entries of a
// Patankar matrix and of its LU factors. Each entry off the diagonal has a numbered slot. It has
// - `slot(to, from)`, which is `no_index` for a link that it does not know;
// - `add_link(to, from)`, and `update` to take up all that were added while `is_stale()`;
// - `in_one_cycle(a, b)`, whether each of the two leads to the other;
// - `compartment(step)`, the order of elimination;
// - `for_each_earlier(j, visit)` and `for_each_later(j, visit)`, which call `visit(row, slot)` in
//   that order for the entries of column j above and below the diagonal.
namespace odelith::detail {

/// A flow graph that allocates nothing. A set of compartments is the bits of a word.
template <std::size_t N>
class SmallFlowGraph {
    using Set = std::uint32_t;
    static_assert(N < 32);

  public:
    template <class T>
    using Values = std::array<T, N * N>;

    template <class T>
    static void set_zeros(Values<T>& values) {
        values.fill(T(0));
    }

    [[nodiscard]] std::size_t slot(std::size_t to, std::size_t from) const {
        return has(links_[from], to) ? (from * N) + to : no_index;
    }

    void add_link(std::size_t to, std::size_t from) {
        links_[from] |= Set{1} << to;
        stale_ = true;
    }

    [[nodiscard]] bool is_stale() const { return stale_; }

    Failure update(std::size_t /*size*/, std::size_t /*matrix_rows*/) {
        reached_ = filled_ = links_;
        for (std::size_t k = 0; k < N; ++k) {
            for (std::size_t j = 0; j < N; ++j) {
                reached_[j] |= has(reached_[j], k) ? reached_[k] : 0;
                filled_[j] |= j > k && has(filled_[j], k) ? filled_[k] & after(k) : 0;
            }
        }
        stale_ = false;
        return {};
    }

    [[nodiscard]] bool in_one_cycle(std::size_t a, std::size_t b) const {
        return has(reached_[a], b) && has(reached_[b], a);
    }

    [[nodiscard]] static std::size_t compartment(std::size_t step) { return step; }

    template <class Visit>
    void for_each_earlier(std::size_t j, const Visit& visit) const {
        for_each_in(filled_[j] & ((Set{1} << j) - 1), j, visit);
    }

    template <class Visit>
    void for_each_later(std::size_t j, const Visit& visit) const {
        for_each_in(filled_[j] & after(j), j, visit);
    }

  private:
    static bool has(Set set, std::size_t i) { return ((set >> i) & 1U) != 0; }
    static Set after(std::size_t i) { return ~Set{1} << i; }

    template <class Visit>
    static void for_each_in(Set rows, std::size_t j, const Visit& visit) {
        for (; rows != 0; rows &= rows - 1) {
            const auto i = static_cast<std::size_t>(std::countr_zero(rows));
            visit(i, (j * N) + i);
        }
    }

    std::array<Set, N> links_{};
    std::array<Set, N> reached_{};
    std::array<Set, N> filled_{};
    bool stale_ = false;
};

} // namespace odelith::detail
