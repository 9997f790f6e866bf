#pragma once

#include <odelith/core/error.hpp>
#include <odelith/methods/taylor/recording.hpp>

#include <array>
#include <cstddef>
#include <limits>
#include <type_traits>

// Runs a model's `rhs` once more before a solve, for the constants that go into its recorded
// operations. They come from the parameters and the model object.
namespace odelith::detail {

template <class M, class T>
struct TapeConstants {
    std::array<T, Recording<M>::counts.constant_count> values{};
    bool fit = false; ///< False if the model object led `rhs` to other operations than its default.
};

/// The compiler may evaluate operands in another order at run time, so the nodes of the two tapes
/// are paired by following both back from the slopes.
template <class M, class T, std::size_t N>
constexpr bool pair_constants(const Tape<T>& tape, const Vector<std::size_t, N>& slopes,
                              TapeConstants<M, T>& constants) {
    constexpr const auto& nodes = recording_of<M>.nodes;
    constexpr std::size_t none = nodes.size();
    auto twins = Vector<std::size_t, nodes.size()>::filled(none);
    std::array<std::size_t, nodes.size()> waiting{};
    std::size_t count = 0;
    const auto pair = [&](std::size_t recorded, std::size_t twin) {
        if (twins[recorded] == none) {
            twins[waiting[count++] = recorded] = twin;
        }
        return twins[recorded] == twin;
    };
    bool fit = true;
    for (std::size_t i = 0; i < N; ++i) {
        fit = fit && pair(recording_of<M>.slopes[i], slopes[i]);
    }
    for (std::size_t next = 0; fit && next < count; ++next) {
        const Node& node = nodes[waiting[next]];
        const Node& twin = tape.nodes[twins[waiting[next]]];
        if (node.op != twin.op || node.op == Op::state) {
            fit = node.op == twin.op && node.a == twin.a;
        } else if (node.op == Op::constant) {
            constants.values[node.a] = tape.constants[twin.a];
        } else {
            fit = pair(node.a, twin.a) && pair(node.b, twin.b) && pair(node.c, twin.c);
        }
    }
    return fit;
}

template <class M, class Parameters, class T = ScalarOf<Parameters>>
[[gnu::noinline]] constexpr TapeConstants<M, T> tape_constants(const M& model,
                                                               const Parameters& parameters) {
    constexpr const auto& counts = Recording<M>::counts;
    std::array<Node, counts.node_count> nodes{};
    std::array<T, counts.constant_count> values{};
    Tape<T> tape{.nodes = nodes, .constants = values};
    const auto slopes = trace(model, flatten(parameters), tape);

    TapeConstants<M, T> constants;
    constants.fit = tape.node_count == counts.node_count &&
                    tape.constant_count == counts.constant_count && tape.fault == TapeFault::none &&
                    pair_constants(tape, slopes, constants);
    if (!constants.fit) {
        constants.values.fill(std::numeric_limits<RealOf<T>>::quiet_NaN());
    }
    return constants;
}

template <class M, class Parameters>
constexpr Failure check_recording(const M& model, const Parameters& parameters) {
    if (!std::is_empty_v<M> && !tape_constants(model, parameters).fit) {
        return fail(ErrorCode::unsupported,
                    "Taylor recorded rhs at compile time, on a model with default members, but "
                    "this model's members lead rhs to other operations. Let members supply only "
                    "numbers, not branches, lengths or whole powers")
            .with_remedy({"DormandPrince853", "Or take DormandPrince853"});
    }
    return {};
}

} // namespace odelith::detail
