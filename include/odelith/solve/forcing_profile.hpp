#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// f over one step at a fixed state, as a polynomial in Newton's form. It takes in more values of f
/// only while it misses a probe, up to the degree that the longest steps can follow. It serves
/// lanes too.
template <class F, class T, std::size_t N>
class ForcingProfile {
    using X = Vector<T, N>;
    using Condition = decltype(ErrorSize<T>{} > 0);

  public:
    ForcingProfile(F& f, const Point<T, N>& from, const Point<T, N>& to,
                   const ErrorScale<T, N>& scale)
        : f_(&f), from_(&from), to_(&to), scale_(&scale), h_(to.t - from.t),
          x_(T(0.5) * (from.x + to.x)) {}

    /// Whether a probe at the time `t`, which stands for this signed interval, is needed in the
    /// step. The stages of a step that is shorter than the interval lie close enough together.
    [[nodiscard]] Condition needs(const T& t, const T& interval) const {
        return odelith::abs(h_) > odelith::abs(interval) &&
               odelith::where(interval < 0, T(from_->t - t), T(t - from_->t)) >
                   T(0.001) * odelith::abs(interval);
    }

    /// Whether f at the time `t` is so far from the polynomial that it matters over `interval`.
    Condition misses(const T& t, const T& interval) {
        if (known_ == 0) {
            learn();
        }
        X rest = (*f_)(t, x_) - differences_[0];
        if (known_ == 1) {
            if (is_zero(rest)) {
                return {};
            }
            weights_ = scale_->weights(from_->x, to_->x);
        }
        const T share = (t - from_->t) / h_;
        T basis = 1;
        for (std::size_t j = 1; j < nodes.size(); ++j) {
            if (j == known_) {
                if (j <= stage_nodes && !anywhere(matters(rest, interval))) {
                    return {};
                }
                learn();
            }
            basis *= share - node(j - 1);
            rest -= basis * differences_[j];
        }
        return matters(rest, interval);
    }

  private:
    /// A change that covered both a probe and a node could go unseen. So the first nodes are stages
    /// of `Tsitouras5`, and the others, which fill its gaps, are only taken together.
    static constexpr std::array nodes{0.0, 1.0, 0.327, 0.9, 0.161, 0.5, 0.69, 0.04, 0.97};
    static constexpr std::size_t stage_nodes = 5;

    static RealOf<T> node(std::size_t j) { return static_cast<RealOf<T>>(nodes[j]); }

    static bool is_zero(const X& x) {
        T total = 0;
        for (const T& value : x) {
            total += odelith::abs(value);
        }
        return !anywhere(total != 0);
    }

    [[nodiscard]] Condition matters(const X& rest, const T& interval) const {
        return squared_size(interval * rest, weights_) > 1e4;
    }

    void learn() {
        X difference = (*f_)(T(from_->t + (node(known_) * h_)), x_);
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
    X weights_;                               // NOLINT(*-member-init): set before they are read
    std::array<X, nodes.size()> differences_; // NOLINT(*-member-init)
    std::size_t known_ = 0;
};

} // namespace odelith::detail
