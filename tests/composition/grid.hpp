#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// Which combinations of a method, a scalar, an output and a caller are tested: one for each method
// and scalar, chosen so that every two choices that go together meet in at least one.
namespace composition {

enum class Output : std::uint8_t { every_step, chosen_times, final_state };
enum class Caller : std::uint8_t { solve, sweep, steps, integrator };

inline constexpr std::size_t methods = 24;
inline constexpr std::size_t scalars = 4;
inline constexpr std::size_t outputs = 3;
inline constexpr std::size_t callers = 4;

/// The two other pairs are refused, as tests/compile_fail shows.
constexpr bool go_together(Caller caller, Output output) {
    return !(caller == Caller::steps && output == Output::final_state) &&
           !(caller == Caller::integrator && output == Output::chosen_times);
}

constexpr Caller caller_of(std::size_t method, std::size_t scalar) {
    return static_cast<Caller>((method + scalar) % callers);
}

constexpr Output output_of(std::size_t method, std::size_t scalar) {
    using enum Output;
    // A row for each of three methods in turn, and in it an output for each caller.
    constexpr std::array<std::array<Output, callers>, 3> by_caller{{
        {every_step, final_state, chosen_times, every_step},
        {final_state, chosen_times, every_step, final_state},
        {chosen_times, every_step, chosen_times, final_state},
    }};
    return by_caller[method % 3][static_cast<std::size_t>(caller_of(method, scalar))];
}

/// How many different pairs the cells have on two of the four axes.
constexpr std::size_t pairs_met(std::size_t axis, std::size_t other) {
    std::array<std::array<bool, methods>, methods> met{};
    std::size_t count = 0;
    for (std::size_t m = 0; m < methods; ++m) {
        for (std::size_t s = 0; s < scalars; ++s) {
            const std::array cell{m, s, static_cast<std::size_t>(output_of(m, s)),
                                  static_cast<std::size_t>(caller_of(m, s))};
            count += met[cell[axis]][cell[other]] ? 0U : 1U;
            met[cell[axis]][cell[other]] = true;
        }
    }
    return count;
}

static_assert(pairs_met(0, 1) == methods * scalars && pairs_met(0, 2) == methods * outputs &&
              pairs_met(0, 3) == methods * callers && pairs_met(1, 2) == scalars * outputs &&
              pairs_met(1, 3) == scalars * callers && pairs_met(2, 3) == (outputs * callers) - 2);

} // namespace composition
