#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/chain_rule.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>
#include <odelith/methods/taylor/constants.hpp>
#include <odelith/methods/taylor/node_values.hpp>
#include <odelith/methods/taylor/recording.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// The limits keep it quick to compile, and small on the stack. Below them, duals waste too little
/// to matter.
template <class M, class T>
concept HasTapeJacobian =
    std::floating_point<T> && field_count<StateOf<M, T>> > 3 && field_count<StateOf<M, T>> <= 64 &&
    Recordable<M>&& trace_once<M>().node_count <= 600 && link_count<M> <= 4000;

/// Derivatives from a model's tape. Dual numbers carry every direction through every operation,
/// while the tape knows at compile time which compartments each one depends on.
template <class M, class T>
class TapeJacobian {
    static constexpr const auto& nodes = recording_of<M>.nodes;
    static constexpr std::size_t size = Recording<M>::size;

  public:
    [[nodiscard]] const SquareMatrix<T, size>& by_state() const { return by_state_; }
    [[nodiscard]] const Vector<T, size>& by_time() const { return by_time_; }

    /// Returns 0, or NaN if the derivatives are of no use.
    T update(const TapeConstants<M, T>& constants, const Point<T, size>& at) {
        return inline_all<T>(
            [&] { return run(constants, at, std::make_index_sequence<nodes.size()>{}); });
    }

  private:
    using Values = std::array<T, nodes.size()>;

    static constexpr const auto& rule = chain_rule<M>;

    /// Unrolling lets the compiler read the tables, but takes it time.
    template <std::size_t Count, std::size_t MostUnrolled, class Body>
    static void repeat(Body body) {
        if constexpr (Count <= MostUnrolled) {
#pragma GCC unroll 256
            for (std::size_t k = 0; k != Count; ++k) {
                body(k);
            }
        } else {
            for (std::size_t k = 0; k != Count; ++k) {
                body(k);
            }
        }
    }

    template <std::size_t... I>
    T run(const TapeConstants<M, T>& constants, const Point<T, size>& at,
          std::index_sequence<I...> /*nodes*/) {
        Values v{};
        static_cast<void>(
            InOrder{(v[I] = node_value<nodes[I].op, (nodes[I].op <= Op::constant ? nodes[I].a : 0)>(
                         constants, at, v[nodes[I].a], v[nodes[I].b], v[nodes[I].c]),
                     0)...});
        const std::array<Partials, nodes.size()> by{
            partials<nodes[I].op>(v[I], v[nodes[I].a], v[nodes[I].b], v[nodes[I].c])...};

        std::array<T, constant_derivatives + link_count<M>> d; // NOLINT(*-member-init)
        d[zero_derivative] = 0;
        d[unit_derivative] = 1;
        repeat<link_count<M>, 256>([&](std::size_t k) {
            const Link& link = rule.links[k];
            d[constant_derivatives + k] = follow(link, by[link.node], d[link.a], d[link.b]);
        });

        // The other entries stay 0.
        std::array<T, 4> totals{};
        repeat<rule.entry_count, 256>([&](std::size_t k) {
            const JacobianEntry& entry = jacobian_entries<M>[k];
            (entry.column < size ? by_state_(entry.row, entry.column) : by_time_[entry.row]) =
                d[entry.derivative];
            totals[k % 4] += d[entry.derivative];
        });
        return 0 * ((totals[0] + totals[1]) + (totals[2] + totals[3]));
    }

    /// Of a node by its two operands.
    struct Partials {
        T a;
        T b;
    };

    template <Op Operation>
    static Partials partials([[maybe_unused]] const T& value, [[maybe_unused]] const T& a,
                             [[maybe_unused]] const T& b, [[maybe_unused]] const T& c) {
        if constexpr (Operation == Op::multiply) {
            return {b, a};
        } else if constexpr (Operation == Op::divide) {
            return {c, -value * c};
        } else if constexpr (Operation == Op::choose) {
            return {c, 0};
        } else if constexpr (Operation >= Op::exp) {
            return {b, 0};
        } else {
            return {T(Operation == Op::negate ? -1 : 1), T(Operation == Op::subtract ? -1 : 1)};
        }
    }

    /// `a` and `b` are the operands' derivatives. What is not needed may be infinite.
    static T follow(const Link& link, const Partials& by, const T& a, const T& b) {
        if (link.chooses) {
            return odelith::where(by.a != 0, a, b);
        }
        if (link.b == zero_derivative) {
            return by.a * a;
        }
        return link.a == zero_derivative ? by.b * b : (by.a * a) + (by.b * b);
    }

    SquareMatrix<T, size> by_state_;
    Vector<T, size> by_time_{};
};

} // namespace odelith::detail
