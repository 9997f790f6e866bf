#pragma once

#include <odelith/core/vector.hpp>

#include <array>
#include <cstddef>

// Adams' formulas for steps of any lengths, in Krogh's modified divided differences. The symbols
// are those of Hairer, Norsett and Wanner, section III.5.
namespace odelith::detail {

/// A predictor of k slopes has a corrector of the order k + 1.
inline constexpr std::size_t most_adams_slopes = 11;

template <class T>
using AdamsWeights = std::array<T, most_adams_slopes + 1>;

/// The integrals of Newton's basis polynomials over the share `s` of a step: g, for a whole one.
/// `alpha` is the step over the time from its end back to each past point.
template <class T>
AdamsWeights<T> adams_integrals(const AdamsWeights<T>& alpha, const T& s) {
    AdamsWeights<T> moments{};
    AdamsWeights<T> g{};
#pragma GCC unroll 12
    for (std::size_t q = 0; q <= most_adams_slopes; ++q) {
        moments[q] = s / static_cast<T>(q + 1);
    }
    g[0] = s;
#pragma GCC unroll 12
    for (std::size_t j = 0; j < most_adams_slopes; ++j) {
        const T at_end = 1 - (alpha[j] * (1 - s));
        const T rise = alpha[j] * s;
#pragma GCC unroll 12
        for (std::size_t q = 0; q < most_adams_slopes - j; ++q) {
            moments[q] = (at_end * moments[q]) - (rise * moments[q + 1]);
        }
        g[j + 1] = moments[0];
    }
    return g;
}

/// The solution inside one step: the integral of the corrector's polynomial.
template <class T, std::size_t N>
struct AdamsPiece {
    static constexpr bool same_for_every_step = false;

    T h{};
    std::size_t degree = 0; ///< Of the slope. Later terms are unset.
    AdamsWeights<T> alpha{};
    std::array<Vector<T, N>, most_adams_slopes + 1> terms{};

    static AdamsPiece line(const T& length, const Vector<T, N>& change) {
        return {.h = length, .terms = {change}};
    }

    template <class F>
    Vector<T, N> operator()(F& /*f*/, const Point<T, N>& from, const Point<T, N>& /*to*/,
                            const T& t) const {
        const AdamsWeights<T> g = adams_integrals(alpha, T((t - from.t) / h));
        Vector<T, N> change = g[degree] * terms[degree];
        for (std::size_t j = degree; j-- > 0;) {
            update_entries(change,
                           [&](std::size_t i) -> T { return change[i] + (g[j] * terms[j][i]); });
        }
        return from.x + change;
    }
};

/// The past slopes of a run, and the step that is planned from them. Differences are kept times
/// the step, so that they have the units of the state.
template <class T, std::size_t N>
class SlopeDifferences {
    using X = Vector<T, N>;

  public:
    void start(const X& slope) {
        set_zeros(phi_, slope.size());
        phi_[0] = slope;
        last_h_ = 1;
        ages_.fill(T(0));
        known_ = 1;
    }

    /// How many slopes a step may use.
    [[nodiscard]] std::size_t known() const { return known_; }
    [[nodiscard]] const T& g(std::size_t j) const { return g_[j]; }
    /// Turns the difference j at the step's end into that of equal steps.
    [[nodiscard]] double sigma(std::size_t j) const { return sigma_[j]; }

    void plan(const T& h, std::size_t slopes) {
        h_ = h;
        slopes_ = slopes;
        for (std::size_t j = 0; j <= most_adams_slopes; ++j) {
            alpha_[j] = h / (h + ages_[j]);
        }
        beta_[0] = h / last_h_;
        sigma_[0] = 1;
        for (std::size_t j = 0; j <= slopes; ++j) {
            sigma_[j + 1] = sigma_[j] * (static_cast<double>(j + 1) * to_double(alpha_[j]));
            if (j < slopes && j + 1 < known_) {
                beta_[j + 1] = beta_[j] * ((h + ages_[j]) / ages_[j + 1]);
            }
        }
        g_ = adams_integrals(alpha_, T(1));
    }

    /// Sets the change over the step, and the step times the slope at its end.
    void predict(X& change, X& slope) const {
        change = slope = X::zeros(phi_[0].size());
        for (std::size_t j = slopes_; j-- > 0;) {
            update_entries(change, [&, weight = T(g_[j] * beta_[j])](std::size_t i) -> T {
                return change[i] + (weight * phi_[j][i]);
            });
            update_entries(slope, [&, weight = beta_[j]](std::size_t i) -> T {
                return slope[i] + (weight * phi_[j][i]);
            });
        }
    }

    /// The difference j, carried to the step's end. It is that between the new j and j + 1.
    [[nodiscard]] auto carried(std::size_t j) const {
        return [&phi = phi_[j], beta = beta_[j]](std::size_t i) -> T { return beta * phi[i]; };
    }

    /// Adds the step's end, where the step times the slope is `miss` more than was predicted.
    void extend(const X& miss) {
        phi_[slopes_] = miss;
        for (std::size_t j = slopes_; j-- > 0;) {
            update_entries(phi_[j], [&above = phi_[j + 1], own = carried(j)](std::size_t i) -> T {
                return above[i] + own(i);
            });
        }
        for (std::size_t j = most_adams_slopes; j > 0; --j) {
            ages_[j] = ages_[j - 1] + h_;
        }
        last_h_ = h_;
        known_ = slopes_ + 1;
    }

    /// The step that `extend` has added, if its corrector took this `miss`.
    [[nodiscard]] AdamsPiece<T, N> last_step(const X& miss) const {
        AdamsPiece<T, N> piece{.h = h_, .degree = slopes_, .alpha = alpha_};
        for (std::size_t j = 0; j < slopes_; ++j) {
            piece.terms[j] = phi_[j] - phi_[j + 1];
        }
        piece.terms[slopes_] = miss;
        return piece;
    }

  private:
    std::array<X, most_adams_slopes + 1> phi_{};
    AdamsWeights<T> ages_{}; ///< From the newest point back to each.
    T last_h_{};
    std::size_t known_ = 0;

    T h_{};
    std::size_t slopes_ = 0;
    AdamsWeights<T> alpha_{};
    AdamsWeights<T> beta_{};
    AdamsWeights<T> g_{};
    std::array<double, most_adams_slopes + 2> sigma_{};
};

} // namespace odelith::detail
