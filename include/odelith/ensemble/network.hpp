#pragma once

#include <odelith/ensemble/message.hpp>
#include <odelith/solve/options.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace odelith::detail {

/// How the processes of a sweep reach each other. As it stands, there is only this one.
struct Network {
    static constexpr OptionKind kind = OptionKind::ranks;

    using Record = std::array<std::uint64_t, 3>;

    std::size_t rank = 0;
    std::size_t ranks = 1;
    bool allows_threads = true;
    /// Every rank's note, in their order.
    std::function<std::vector<Record>(const Record&)> gather = [](const Record& own) {
        return std::vector{own};
    };
    /// Overwrites the bytes, which have the right size, with those of one rank.
    std::function<void(std::vector<char>&, std::size_t)> broadcast =
        [](std::vector<char>& /*bytes*/, std::size_t /*from*/) {};

    /// One rank after another, so that only one message is held at a time.
    template <class Take>
    void share(Message own, Take take) const {
        const std::vector<Record> sizes = gather({own.bytes.size()});
        for (std::size_t from = 0; from < ranks; ++from) {
            if (from == rank) {
                broadcast(own.bytes, from);
            } else {
                Message other;
                other.bytes.resize(sizes[from][0]);
                broadcast(other.bytes, from);
                take(from, other);
            }
        }
    }
};

inline Network network_of(const Network& network) { return network; }

} // namespace odelith::detail
