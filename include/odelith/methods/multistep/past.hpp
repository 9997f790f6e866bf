#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/coefficient.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace odelith::detail {

template <std::size_t Size, std::size_t Steps>
constexpr std::array<Coefficient, Size> oldest_first(const std::array<Coefficient, Steps>& row) {
    std::array<Coefficient, Size> reversed{};
    for (std::size_t j = 0; j < Steps; ++j) {
        reversed[Size - 1 - j] = row[j];
    }
    return reversed;
}

template <const auto& Formula, std::size_t Size>
inline constexpr auto state_weights = oldest_first<Size>(Formula.states);

template <const auto& Formula, std::size_t Size>
inline constexpr auto slope_weights = oldest_first<Size>(Formula.slopes);

template <const auto& Formula>
inline constexpr std::array<Coefficient, 1> next_slope_weight{Formula.next_slope};

/// The formula starts from the newest state alone, as Adams formulas do.
template <const auto& Formula>
inline constexpr bool ignores_older_states =
    Formula.states[0] == Coefficient(1) &&
    NonZero<state_weights<Formula, Formula.steps>>::count == 1;

/// The last `Steps` states and slopes, oldest first. They are shifted rather than kept in a ring,
/// because constant indices let the compiler hold them in registers.
template <class T, std::size_t N, std::size_t Steps, bool KeepsStates>
class Past {
  public:
    constexpr void push(const Vector<T, N>& x, const Vector<T, N>& slope) {
        shift_in(slopes_, slope);
        if constexpr (KeepsStates) {
            shift_in(states_, x);
        }
    }

    /// Every term of the formula but the one with the next slope; `x` is the newest state.
    template <const auto& Formula>
    [[nodiscard]] constexpr Vector<T, N> known_part(const Vector<T, N>& x, const T& h) const {
        if constexpr (ignores_older_states<Formula>) {
            return add_weighted<slope_weights<Formula, Steps>>(x, h, slopes_);
        } else {
            // As differences from x, weights that sum to 1 only up to rounding cause no drift.
            std::array<Vector<T, N>, Steps> offsets = states_;
            for (Vector<T, N>& offset : offsets) {
                offset -= x;
            }
            return add_weighted<slope_weights<Formula, Steps>>(
                x + weighted_sum<state_weights<Formula, Steps>>(T(1), offsets), h, slopes_);
        }
    }

    constexpr void unpack() {
        const auto each = [](auto& row) {
#pragma GCC unroll 16
            for (Vector<T, N>& entry : row) {
                entry = unpacked(entry);
            }
        };
        each(slopes_);
        each(states_);
    }

  private:
    using Row = std::array<Vector<T, N>, Steps>;

    static constexpr void shift_in(Row& row, const Vector<T, N>& newest) {
        if constexpr (N < 8) { // of the loop, clang would make a copy through memory
            [&]<std::size_t... J>(std::index_sequence<J...>) {
                ((row[J] = row[J + 1]), ...);
            }(std::make_index_sequence<Steps - 1>{});
        } else {
#pragma GCC unroll 16
            for (std::size_t j = 1; j < Steps; ++j) {
                row[j - 1] = row[j];
            }
        }
        row[Steps - 1] = newest;
    }

    Row slopes_{};
    std::array<Vector<T, N>, (KeepsStates ? Steps : 0)> states_{};
};

} // namespace odelith::detail
