#pragma once

#include <odelith/ensemble/sampling.hpp>
#include <odelith/stochastic/philox.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

// The numbers of one run. On lanes each run has a lane; alone, it spreads its next counters over
// the lanes. It gets the same numbers either way.
namespace odelith::detail {

template <class P>
std::uint64_t stream_of(const P& problem) {
    return mix(mix(problem.seed, 0), problem.replicate);
}

/// What one event of Gillespie's method needs.
template <class T>
struct EventDraw {
    T wait;  ///< Exponential, with mean 1.
    T share; ///< Uniform.
};

template <std::size_t Registers>
EventDraw<Lanes<double, Registers>> draw_event(const LaneWords<Registers>& counter,
                                               const LaneWords<Registers>& stream) {
    const auto bits = philox(counter, stream);
    return {to_exponential(to_uniform(bits[0])), to_uniform(bits[1])};
}

/// The pairs of numbers of one stream, a batch at a time. With `Events`, they are `EventDraw`s, and
/// otherwise both are uniform.
template <bool Events>
class PairStream {
  public:
    explicit PairStream(std::uint64_t stream) {
        for (std::size_t lane = 0; lane < width; ++lane) {
            counter_.set(lane, lane);
            stream_.set(lane, stream);
        }
    }

    std::array<double, 2> next() {
        if (used_ == width) [[unlikely]] {
            refill();
        }
        const std::size_t i = used_++;
        return {first_[i], second_[i]};
    }

  private:
    static constexpr std::size_t registers = 2;
    static constexpr std::size_t width = Lanes<double, registers>::width;

    void refill() {
        const auto bits = philox(counter_, stream_);
        const auto first = Events ? to_exponential(to_uniform(bits[0])) : to_uniform(bits[0]);
        const auto second = to_uniform(bits[1]);
        std::memcpy(first_.data(), &first, sizeof(first));
        std::memcpy(second_.data(), &second, sizeof(second));
        counter_ += width;
        used_ = 0;
    }

    LaneWords<registers> counter_;
    LaneWords<registers> stream_;
    std::array<double, width> first_{};
    std::array<double, width> second_{};
    std::size_t used_ = width;
};

/// The uniform pairs of a stream in each lane, all at the same counter.
template <class L>
struct LanePairStream {
    LaneWords<L::register_count> stream{};
    LaneWords<L::register_count> counter{};

    std::array<L, 2> next() {
        const auto bits = philox(counter, stream);
        counter += 1;
        return {to_uniform(bits[0]), to_uniform(bits[1])};
    }
};

/// Uniform numbers, one at a time.
template <class T, class Pairs>
struct UniformStream {
    Pairs pairs;
    std::array<T, 2> pair{};
    bool has_second = false;

    T next() {
        has_second = !has_second;
        if (has_second) {
            pair = pairs.next();
        }
        return has_second ? pair[0] : pair[1];
    }
};

using Uniforms = UniformStream<double, PairStream<false>>;

} // namespace odelith::detail
