#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/taylor/constants.hpp>
#include <odelith/methods/taylor/node_values.hpp>
#include <odelith/methods/taylor/recording.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <utility>

namespace odelith::detail {

/// The limits keep the unrolled code quick to compile. Below them, duals waste too little to
/// matter.
template <class M, class T>
concept HasTapeJacobian = std::floating_point<T> && field_count<StateOf<M, T>> > 3 &&
                          field_count<StateOf<M, T>> <= 16 &&
                          Recordable<M>&& trace_once<M>().node_count <= 300;

struct NoTapeJacobian {};

/// Derivatives from a model's tape. Dual numbers carry every direction through every operation,
/// while the tape knows at compile time which compartments each one depends on.
template <class M, class T>
class TapeJacobian {
    static constexpr const auto& nodes = recording_of<M>.nodes;
    static constexpr std::size_t size = Recording<M>::size;

  public:
    template <class F>
    void restart(const F& f) {
        constants_ = tape_constants(f.model(), f.parameters());
    }

    /// Calls `set_column(j, derivatives)` for each compartment and then the time. False if these
    /// are of no use.
    template <class SetColumn>
    bool differentiate(const Point<T, size>& at, SetColumn set_column) const {
        return constants_.fit && inline_all<T>([&] {
                   return run(at, set_column, std::make_index_sequence<nodes.size()>{});
               });
    }

  private:
    using Values = std::array<T, nodes.size()>;

    /// For each node, a bit for each direction that it depends on.
    static constexpr auto depends = [] {
        std::array<std::uint32_t, nodes.size()> bits{};
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            const Node& node = nodes[i];
            if (node.op <= Op::time) {
                bits[i] = 1U << i;
            } else if (node.op != Op::constant && node.op != Op::reciprocal) {
                bits[i] = bits[node.a] | (is_binary(node.op) ? bits[node.b] : 0);
            }
        }
        return bits;
    }();

    template <class SetColumn, std::size_t... I>
    bool run(const Point<T, size>& at, SetColumn& set_column,
             std::index_sequence<I...> /*nodes*/) const {
        Values v{};
        static_cast<void>(InOrder{(v[I] = node_value<nodes[I].op, nodes[I].a>(
                                       constants_, at, v[nodes[I].a], v[nodes[I].b], v[nodes[I].c]),
                                   0)...});
        auto total = Vector<T, size>::filled(0);
#pragma GCC unroll 17
        for (std::size_t j = 0; j <= size; ++j) {
            Values d{};
            static_cast<void>(InOrder{(d[I] = derivative<I>(j, v, d), 0)...});
            const Vector<T, size> column = slopes(d, std::make_index_sequence<size>{});
            set_column(j, column);
            total += column;
        }
        return all_finite(total);
    }

    template <std::size_t... K>
    static Vector<T, size> slopes(const Values& d, std::index_sequence<K...> /*compartments*/) {
        return {{std::get<recording_of<M>.slopes[K]>(d)...}};
    }

    template <std::size_t I>
    static bool moves(std::size_t j) {
        constexpr std::uint32_t bits = depends[I];
        return ((bits >> j) & 1) != 0;
    }

    /// Of an arithmetic node, by its two operands.
    template <std::size_t I>
    static std::pair<T, T> partials([[maybe_unused]] const Values& v) {
        constexpr Node node = nodes[I];
        if constexpr (node.op == Op::multiply) {
            return {v[node.b], v[node.a]};
        } else if constexpr (node.op == Op::divide) {
            return {v[node.c], -v[I] * v[node.c]};
        } else {
            return {T(1), T(node.op == Op::add ? 1 : -1)};
        }
    }

    /// Of the node `I` in the direction `j`, from the nodes' values and the earlier ones'
    /// derivatives.
    template <std::size_t I>
    static T derivative(std::size_t j, [[maybe_unused]] const Values& v,
                        [[maybe_unused]] const Values& d) {
        constexpr Node node = nodes[I];
        if (!moves<I>(j)) {
            return 0;
        }
        if constexpr (node.op <= Op::constant) {
            return 1;
        } else if constexpr (node.op == Op::negate) {
            return -d[node.a];
        } else if constexpr (!is_binary(node.op)) {
            return v[node.b] * d[node.a];
        } else if constexpr (node.op == Op::choose) {
            return v[node.c] != 0 ? d[node.a] : d[node.b];
        } else {
            const auto [by_a, by_b] = partials<I>(v);
            if (!moves<node.b>(j)) {
                return by_a * d[node.a];
            }
            return moves<node.a>(j) ? (by_a * d[node.a]) + (by_b * d[node.b]) : by_b * d[node.b];
        }
    }

    TapeConstants<M, T> constants_;
};

} // namespace odelith::detail
