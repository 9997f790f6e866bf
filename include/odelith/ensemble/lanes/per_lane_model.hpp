#pragma once

#include <odelith/core/model.hpp>
#include <odelith/core/vector.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>

namespace odelith::detail {

/// Runs a model on lanes without compiling it for them: `rhs` gets plain reals, one lane after
/// another. So it takes any model, and lanes never diverge. Where `rhs` is straight arithmetic, the
/// compiler turns that loop into the SIMD instructions that lanes would have had.
template <class M, Vectorisable R>
struct PerLaneModel {
    static constexpr std::size_t size = field_count<StateOf<M, R>>;
    static constexpr std::size_t parameter_count = field_count<ParametersOf<M, R>>;

    template <class T>
    using Compartments = std::array<T, size>;
    template <class T>
    using Values = std::array<T, std::max<std::size_t>(parameter_count, 1)>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Compartments<T>, flat));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (Values<T>, flat));
    };

    const M* model = nullptr;

    template <class L>
    State<L> rhs(const L& t, const State<L>& x, const Parameters<L>& p) const {
        State<L> slope; // NOLINT(*-member-init)
#pragma GCC unroll 4
        for (std::size_t r = 0; r < L::register_count; ++r) {
            evaluate_register(slope, r, t, x, p);
        }
        return slope;
    }

  private:
    /// The compiler vectorises a loop over arrays, but not one over the entries of registers.
    template <class L>
    using Row = std::array<R, L::per_register>;

    template <class L, std::size_t Count>
    static std::array<Row<L>, Count> rows_of(const std::array<L, Count>& lanes, std::size_t r) {
        std::array<Row<L>, Count> rows; // NOLINT(*-member-init)
#pragma GCC unroll 64
        for (std::size_t i = 0; i < Count; ++i) {
            store(rows[i], lanes[i].registers[r]);
        }
        return rows;
    }

    template <class S, class Rows>
    static S fields_in(const Rows& rows, std::size_t lane) {
        S fields{};
        walk<R>(fields, 0, Unnamed{},
                [&](R& value, std::size_t i, Unnamed) { value = rows[i][lane]; });
        return fields;
    }

    template <class Target, class Source>
    static void store(Target& target, const Source& source) {
        static_assert(sizeof(Target) == sizeof(Source));
        std::memcpy(static_cast<void*>(&target), &source, sizeof(Target));
    }

    template <class L>
    void evaluate_register(State<L>& slope, std::size_t r, const L& t, const State<L>& x,
                           const Parameters<L>& p) const {
        Row<L> times; // NOLINT(*-member-init)
        store(times, t.registers[r]);
        const auto states = rows_of(x.flat, r);
        const auto values = rows_of(p.flat, r);
        std::array<Row<L>, size> slopes; // NOLINT(*-member-init)
#pragma GCC unroll 1
        for (std::size_t lane = 0; lane < L::per_register; ++lane) {
            const auto change =
                slope_of(*model, times[lane], fields_in<StateOf<M, R>>(states, lane),
                         fields_in<ParametersOf<M, R>>(values, lane));
            walk<R>(change, 0, Unnamed{},
                    [&](const R& value, std::size_t i, Unnamed) { slopes[i][lane] = value; });
        }
#pragma GCC unroll 64
        for (std::size_t i = 0; i < size; ++i) {
            store(slope.flat[i].registers[r], slopes[i]);
        }
    }
};

} // namespace odelith::detail
