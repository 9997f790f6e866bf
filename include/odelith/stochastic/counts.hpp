#pragma once

#include <odelith/core/math.hpp>
#include <odelith/ensemble/sampling.hpp>

#include <boost/random/binomial_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>

// Binomial and Poisson counts, on reals or on lanes. Each takes exactly one uniform number, so that
// the runs in all lanes stay at the same counter. The standard's distributions differ between
// libraries, and are not used.
namespace odelith::detail {

/// Inversion takes time in proportion to the mean, so above this Boost's rejection methods take
/// over.
inline constexpr double largest_inverted_mean = 64;

/// As many bits as a rejection method asks for: SplitMix64, keyed by one uniform number.
class KeyedBits {
  public:
    using result_type = std::uint64_t;

    explicit KeyedBits(double uniform) : key_(mix(std::bit_cast<std::uint64_t>(uniform), 0)) {}

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
    result_type operator()() { return mix(key_, counter_++); }

  private:
    std::uint64_t key_;
    std::uint64_t counter_ = 0;
};

[[gnu::noinline]] inline double large_binomial(double uniform, double trials, double chance) {
    KeyedBits bits(uniform);
    return static_cast<double>(boost::random::binomial_distribution<std::int64_t>(
        static_cast<std::int64_t>(trials), chance)(bits));
}

/// A mean that is too large to count is passed on, for the caller to refuse.
[[gnu::noinline]] inline double large_poisson(double uniform, double mean) {
    KeyedBits bits(uniform);
    return mean < 1e17
               ? static_cast<double>(boost::random::poisson_distribution<std::int64_t>(mean)(bits))
               : mean;
}

/// The count k whose share of (0, 1) holds `uniform`, where P(k) = P(k - 1) (a/k - b).
template <class T>
T invert(const T& uniform, const T& chance_of_none, const T& a, const T& b) {
    static constexpr auto reciprocals = [] {
        std::array<double, 256> all{}; // 24 deviations above the largest mean
        for (std::size_t k = 0; k < all.size(); ++k) {
            all[k] = 1 / static_cast<double>(k + 1);
        }
        return all;
    }();
    T count = 0;
    T chance = chance_of_none;
    T rest = uniform - chance;
    for (const double reciprocal : reciprocals) {
        const auto goes_on = rest > 0;
        if (!anywhere(goes_on)) {
            break;
        }
        count = count + odelith::where(goes_on, T(1), T(0));
        chance = odelith::where(goes_on, chance * ((a * reciprocal) - b), T(0));
        rest = rest - chance;
    }
    return count;
}

/// Replaces the count where `is_large` holds.
template <class T, class Mask, class Draw, class... Arguments>
T with_large(T count, const Mask& is_large, Draw draw, const Arguments&... arguments) {
    if constexpr (std::same_as<T, double>) {
        return is_large ? draw(arguments...) : count;
    } else {
        for (std::uint64_t lanes = is_large.lanes(); lanes != 0; lanes &= lanes - 1) {
            const auto lane = static_cast<std::size_t>(std::countr_zero(lanes));
            count.set(lane, draw(arguments.get(lane)...));
        }
        return count;
    }
}

template <class T>
T poisson(const T& uniform, const T& mean) {
    const auto is_large = mean > largest_inverted_mean;
    const T inverted = odelith::where(is_large, T(0), mean);
    return with_large(invert(uniform, odelith::exp(-inverted), inverted, T(0)), is_large,
                      large_poisson, uniform, mean);
}

/// A chance, with its cumulative hazard -log(1 - chance). Either gives the other without the
/// cancellation that would spoil a small chance.
template <class T>
struct Risk {
    T chance;
    T hazard;

    static Risk of_hazard(const T& h) {
        return {odelith::where(h < 1e-3,
                               h * (1 - (h * (0.5 - (h * ((1.0 / 6) - (h * (1.0 / 24))))))),
                               1 - odelith::exp(-odelith::where(h < 50, h, T(50)))),
                h};
    }

    static Risk of_chance(const T& p) {
        const T rest = odelith::where(p < 1, 1 - p, T(1e-300));
        return {odelith::where(p < 1, p, T(1)),
                odelith::where(p < 1e-3, p * (1 + (p * (0.5 + (p * ((1.0 / 3) + (p * 0.25)))))),
                               -odelith::log(rest))};
    }
};

template <class T>
T binomial(const T& uniform, const T& trials, const Risk<T>& risk) {
    const auto is_certain = risk.chance >= 1;
    const auto is_large = trials * risk.hazard > largest_inverted_mean && !is_certain;
    const auto skipped = is_large || is_certain;
    const T chance = odelith::where(skipped, T(0), risk.chance);
    const T odds = chance / (1 - chance);
    const T none = odelith::exp(odelith::where(skipped, T(0), -(trials * risk.hazard)));
    const T count = invert(uniform, none, (trials + 1) * odds, odds);
    return with_large(odelith::where(is_certain || count > trials, trials, count), is_large,
                      large_binomial, uniform, trials, risk.chance);
}

} // namespace odelith::detail
