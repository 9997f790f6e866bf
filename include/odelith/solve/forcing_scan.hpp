#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/solve/forcing_profile.hpp>
#include <odelith/solve/options.hpp>

#include <cstddef>
#include <optional>
#include <tuple>

namespace odelith::detail {

/// Stands for the output times of a run that has none.
struct NoTimes {
    [[nodiscard]] static constexpr std::size_t size() { return 0; }

    template <class T>
    [[nodiscard]] static constexpr T get(std::size_t /*i*/) {
        return 0;
    }
};

template <class... Options>
decltype(auto) output_times_in([[maybe_unused]] const std::tuple<Options...>& options) {
    if constexpr (has_option<OptionKind::at, Options...>) {
        return (get_option<OptionKind::at>(options).times);
    } else {
        return NoTimes{};
    }
}

/// Finds a season or a campaign that fell between the stages of a long step. It calls f at one time
/// in each fiftieth of the span and in each gap between output times, with the state held fixed.
/// Unlike a bound on the step, that costs little where f does not depend on time.
template <class T, std::size_t N>
class ForcingScan {
  public:
    explicit ForcingScan(const Span<T>& span)
        : span_(span), spacing_((span.end - span.start) / T(50.5)) {}

    /// A feature of this length has been met, so others may be as short: a weekend, say.
    void expect(const T& length) {
        const T whole = span_.end - span_.start;
        const T share = max(T(0.99) * magnitude(T(length / whole)), 1e-5);
        spacing_ = whole * min(spacing_ / whole, share);
    }

    /// The first time inside the step at which f is not what the stages suggest.
    template <class F, class Times>
    std::optional<T> overlooked(F& f, const Point<T, N>& from, const Point<T, N>& to,
                                const ErrorScale<T, N>& scale, const Times& outputs) {
        if (outputs.size() < 2 && magnitude(T(to.t - from.t)) <= magnitude(spacing_)) {
            return std::nullopt;
        }
        return scan(f, from, to, scale, outputs);
    }

    /// No edge of a campaign is likely to be just at this place in an interval.
    static T probe_time(const T& start, const T& interval) {
        return start + (T(0.381966) * interval);
    }

    [[nodiscard]] const T& spacing() const { return spacing_; }
    [[nodiscard]] T grid_time(int k) const {
        return probe_time(T(span_.start + (static_cast<T>(k) * spacing_)), spacing_);
    }

  private:
    template <class F, class Times>
    [[gnu::noinline]] std::optional<T> scan(F& f, const Point<T, N>& from, const Point<T, N>& to,
                                            const ErrorScale<T, N>& scale, const Times& outputs) {
        ForcingProfile<F, T, N> profile(f, from, to, scale);
        std::optional<T> found;
        const auto ahead = [&](const T& t) { return precedes(span_, t, found.value_or(to.t)); };
        const auto probe = [&](const T& t, const T& interval) {
            if (ahead(t) && profile.needs(t, interval) && profile.misses(t, interval)) {
                found = t;
            }
        };
        const auto index = [&](const T& t) {
            return static_cast<int>(min(to_double(T((t - span_.start) / spacing_)), 200'000));
        };
        for (int k = index(from.t), last = index(to.t); k <= last && ahead(grid_time(k)); ++k) {
            probe(grid_time(k), spacing_);
        }
        const auto time = [&](std::size_t k) { return outputs.template get<T>(k); };
        while (output_ + 1 < outputs.size() && !precedes(span_, from.t, time(output_ + 1))) {
            ++output_;
        }
        for (std::size_t k = output_; k + 1 < outputs.size() && ahead(time(k)); ++k) {
            if (const T interval = time(k + 1) - time(k); interval != 0) {
                probe(probe_time(time(k), interval), interval);
            }
        }
        return found;
    }

    Span<T> span_;
    T spacing_; ///< Signed.
    std::size_t output_ = 0;
};

} // namespace odelith::detail
