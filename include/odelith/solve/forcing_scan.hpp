#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/solve/options.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <tuple>
#include <utility>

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
    using X = Vector<T, N>;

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

  private:
    /// Where in its interval each probe lies. No edge of a campaign is likely to be just there.
    static T offset() { return T(0.381966); }

    /// f over one step at a fixed state, as a polynomial in Newton's form. It takes in more values
    /// of f only while it misses a probe, up to the degree that the longest steps can follow.
    template <class F>
    class Profile {
      public:
        Profile(F& f, const Point<T, N>& from, const Point<T, N>& to, const ErrorScale<T, N>& scale)
            : f_(&f), from_(&from), to_(&to), scale_(&scale), h_(to.t - from.t),
              x_(T(0.5) * (from.x + to.x)) {}

        /// Whether f at the time `t` is so far from the polynomial that it matters over `interval`.
        bool misses(const T& t, const T& interval) {
            if (known_ == 0) {
                learn();
            }
            X rest = (*f_)(t, x_) - differences_[0];
            if (known_ == 1) {
                if (std::all_of(rest.begin(), rest.end(), [](const T& v) { return v == 0; })) {
                    return false;
                }
                weights_ = scale_->weights(from_->x, to_->x);
            }
            const T share = (t - from_->t) / h_;
            T basis = 1;
            for (std::size_t j = 1; j < nodes.size(); ++j) {
                if (j == known_) {
                    if (j <= stage_nodes && !matters(rest, interval)) {
                        return false;
                    }
                    learn();
                }
                basis *= share - static_cast<T>(nodes[j - 1]);
                rest -= basis * differences_[j];
            }
            return matters(rest, interval);
        }

      private:
        /// A change that covered both a probe and a node could go unseen. So the first nodes are
        /// stages of `Tsitouras5`, and the others, which fill its gaps, are only taken together.
        static constexpr std::array nodes{0.0, 1.0, 0.327, 0.9, 0.161, 0.5, 0.69, 0.04, 0.97};
        static constexpr std::size_t stage_nodes = 5;

        [[nodiscard]] bool matters(const X& rest, const T& interval) const {
            return squared_size(interval * rest, weights_) > 1e4;
        }

        void learn() {
            X difference = (*f_)(T(from_->t + (static_cast<T>(nodes[known_]) * h_)), x_);
            for (std::size_t j = 0; j < known_; ++j) {
                difference =
                    static_cast<T>(1 / (nodes[known_] - nodes[j])) * (difference - differences_[j]);
            }
            differences_[known_++] = std::move(difference);
        }

        F* f_;
        const Point<T, N>* from_;
        const Point<T, N>* to_;
        const ErrorScale<T, N>* scale_;
        T h_;
        X x_;
        X weights_{};
        std::array<X, nodes.size()> differences_{};
        std::size_t known_ = 0;
    };

    template <class F, class Times>
    [[gnu::noinline]] std::optional<T> scan(F& f, const Point<T, N>& from, const Point<T, N>& to,
                                            const ErrorScale<T, N>& scale, const Times& outputs) {
        Profile<F> profile(f, from, to, scale);
        std::optional<T> found;
        const auto ahead = [&](const T& t) { return precedes(span_, t, found.value_or(to.t)); };
        const auto probe = [&](const T& t, const T& interval) {
            // The stages of a step that is shorter than the interval lie close enough together.
            if (magnitude(T(to.t - from.t)) > magnitude(interval) && ahead(t) &&
                (t - from.t) / interval > T(0.001) && profile.misses(t, interval)) {
                found = t;
            }
        };
        const auto grid_time = [&](int k) -> T {
            return span_.start + ((static_cast<T>(k) + offset()) * spacing_);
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
                probe(T(time(k) + (offset() * interval)), interval);
            }
        }
        return found;
    }

    Span<T> span_;
    T spacing_; ///< Signed.
    std::size_t output_ = 0;
};

} // namespace odelith::detail
