#pragma once

#include <odelith/core/roots.hpp>
#include <odelith/methods/stability/inexact.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

// Where a polynomial is negative on the positive axis. Nothing is sampled: by Descartes' rule, it
// has no more roots in an interval than its coefficients in Bernstein's basis have changes of sign.
namespace odelith::detail::stability {

/// The value at `x` of the first `count` terms.
template <class T, std::size_t N>
constexpr T horner(const std::array<T, N>& p, const T& x, std::size_t count = N) {
    T sum{};
    for (const T* term = p.data() + count; term != p.data();) {
        sum = (sum * x) + *--term;
    }
    return sum;
}

/// Rising points of the positive axis.
template <std::size_t N>
struct AxisPoints {
    std::array<long double, N> at{};
    std::size_t count = 0;

    [[nodiscard]] constexpr auto begin() const { return at.begin(); }
    [[nodiscard]] constexpr auto end() const {
        return begin() + static_cast<std::ptrdiff_t>(count);
    }
};

/// The one root of `g` between `low` and `limit`, which may be infinite. `g` falls there.
template <class Function>
constexpr long double root_between(const Function& g, long double low, long double limit) {
    long double high = std::min((4 * low) + 1, limit);
    while (high < limit && g(high) >= 0) {
        low = high;
        high = std::min(4 * high, limit);
    }
    if (g(low) <= 0 || g(high) > 0) { // it is within rounding of an end
        return g(low) <= 0 ? low : high;
    }
    return find_root<long double>(g, {low, g(low)}, {high, g(high)});
}

/// A point of the axis as a quotient, so that infinity is one too.
struct Quotient {
    long double above = 0;
    long double below = 1;

    [[nodiscard]] constexpr long double value() const {
        return below == 0 ? unbounded : above / below;
    }
};

template <std::size_t N>
class SignChanges {
  public:
    constexpr explicit SignChanges(const std::array<long double, N>& polynomial) {
        for (const long double term : polynomial) { // without its factor x^k
            if (count_ > 0 || term != 0) {
                p_[count_++] = term;
            }
        }
        while (count_ > 0 && p_[count_ - 1] == 0) {
            --count_;
        }
        std::array<long double, N> bernstein{};
        long double binomial = 1;
        for (std::size_t k = 0; k < count_; ++k) {
            bernstein[k] = p_[k] / binomial;
            binomial *= static_cast<long double>(count_ - 1 - k) / static_cast<long double>(k + 1);
        }
        if (count_ > 1) {
            search(bernstein, {0, 1}, {1, 0}, 0);
        }
    }

    AxisPoints<N> roots;

  private:
    /// Halves the interval, by de Casteljau's rule, until it holds one root at most.
    constexpr void search(std::array<long double, N> right, Quotient from, Quotient to, int depth) {
        long double* const first = right.data();
        long double* const last = first + (count_ - 1);
        int alternations = 0;
        for (const long double* term = first; term != last; ++term) {
            alternations += (term[0] < 0) != (term[1] < 0) ? 1 : 0;
        }
        if (alternations > 1 && depth < 200 && from.value() < to.value() * (1 - (64 * rounding))) {
            std::array<long double, N> left{};
            long double* next = left.data();
            for (long double* end = last; end != first; --end) {
                *next++ = *first;
                for (long double* term = first; term != end; ++term) {
                    *term = (term[0] + term[1]) / 2;
                }
            }
            *next = *first;
            const Quotient middle{(from.above + to.above) / 2, (from.below + to.below) / 2};
            search(left, from, middle, depth + 1);
            search(right, middle, to, depth + 1);
        } else if (alternations % 2 == 1 && roots.count < N - 1) {
            const long double sign = *first < 0 ? -1 : 1;
            roots.at[roots.count++] =
                root_between([&](long double x) { return sign * horner(p_, x, count_); },
                             from.value(), to.value());
        }
    }

    std::array<long double, N> p_{};
    std::size_t count_ = 0;
};

/// The points above 0 at which a polynomial changes its sign.
template <std::size_t N>
constexpr AxisPoints<N> sign_changes(const std::array<long double, N>& polynomial) {
    return SignChanges<N>(polynomial).roots;
}

/// The point from which `p` is first negative, beyond what its errors can explain. So touching 0
/// does not count.
template <std::size_t N>
constexpr long double first_negative(const Terms<N>& p) {
    const auto upper = p.cleaned().values(1);
    for (const long double term : upper) {
        if (term != 0) {
            const auto roots = term < 0 ? AxisPoints<N>{.count = 1} : sign_changes(upper);
            return roots.count > 0 ? roots.at[0] : unbounded;
        }
    }
    return unbounded;
}

constexpr long double square_root(long double x) {
    long double root = (1 + x) / 2;
    long double before = unbounded;
    while (x > 0 && root < before) {
        before = root;
        root = (root + (x / root)) / 2;
    }
    return x > 0 ? root : 0;
}

/// The angle in degrees that has this tangent, which is not negative, by Euler's series.
constexpr long double degrees_of(long double tangent) {
    if (tangent > 1) {
        return 90 - degrees_of(1 / tangent);
    }
    const long double square = tangent * tangent;
    long double term = tangent / (1 + square);
    long double sum = 0;
    for (int k = 2; term > rounding * sum; k += 2) {
        sum += term;
        term *= k * square / ((k + 1) * (1 + square));
    }
    return sum * 57.2957795130823208767981548141L;
}

} // namespace odelith::detail::stability
