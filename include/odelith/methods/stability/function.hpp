#pragma once

#include <odelith/core/error.hpp>
#include <odelith/methods/stability/complex_roots.hpp>
#include <odelith/methods/stability/inexact.hpp>
#include <odelith/methods/stability/ratio.hpp>
#include <odelith/methods/stability/real_roots.hpp>

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>
#include <utility>

namespace odelith {

/// R(z) = P(z) / Q(z), the factor by which a step of h multiplies the solution of x' = lambda x,
/// where z = h lambda. Each polynomial has `N` coefficients, by rising powers.
template <std::size_t N>
class StabilityFunction {
    using Terms = detail::stability::Terms<N>;
    using Number = detail::stability::Number;

  public:
    constexpr explicit StabilityFunction(const detail::stability::Ratio<N>& ratio)
        : p_(ratio.numerator.cleaned()), q_(ratio.denominator.cleaned()) {}

    [[nodiscard]] constexpr std::array<double, N> numerator() const {
        return p_.template values<double>();
    }
    [[nodiscard]] constexpr std::array<double, N> denominator() const {
        return q_.template values<double>();
    }

    /// Infinite at a pole. An infinite `z` gives the limit.
    constexpr std::complex<double> operator()(const std::complex<double>& z) const {
        using namespace detail::stability;
        auto p = as_numbers(p_);
        auto q = as_numbers(q_);
        const std::size_t count = std::max(p_.count(), q_.count());
        Number x = widened(z);
        if (largest_part(x) > 1e6L) { // in 1 / z, so that no power overflows
            x = reciprocal(x);
            std::reverse(p.data(), p.data() + count);
            std::reverse(q.data(), q.data() + count);
        }
        const Number below = horner(q, x, count);
        return narrowed(below == Number() ? Number(unbounded)
                                          : horner(p, x, count) * reciprocal(below));
    }

    /// No pole has a negative real part, and E(y) = |Q(iy)|^2 - |P(iy)|^2 is nowhere negative.
    [[nodiscard]] constexpr bool is_a_stable() const {
        using namespace detail::stability;
        return p_.count() <= q_.count() && is_hurwitz(q_.stretched(-1)) &&
               first_negative(AxisProduct<N>(q_, q_).real - AxisProduct<N>(p_, p_).real) ==
                   unbounded;
    }

    [[nodiscard]] constexpr bool is_l_stable() const {
        return p_.count() < q_.count() && is_a_stable();
    }

    /// The largest b with |R| <= 1 on [-b, 0].
    [[nodiscard]] constexpr double real_interval() const {
        return static_cast<double>(std::min(reach(q_ - p_), reach(q_ + p_)));
    }

    /// The alpha of A(alpha)-stability, in degrees. A sector without poles is stable if its edge
    /// is.
    [[nodiscard]] constexpr double angle() const {
        using namespace detail::stability;
        if (p_.count() > q_.count()) {
            return 0;
        }
        if (is_a_stable()) {
            return 90;
        }
        std::array<Terms, N> products{}; // |Q|^2 - |P|^2 sums these times z^j conj(z)^k
        for (std::size_t j = 0; j < N; ++j) {
            products[j].add(q_.of[j], q_);
            products[j].add(-p_.of[j], p_);
        }
        long double low = 0; // tangents of half the angle
        long double high = nearest_pole();
        const bool any = is_stable_ray(products, 0);
        for (int halving = 0; halving < 24 && any; ++halving) {
            const long double middle = (low + high) / 2;
            (is_stable_ray(products, middle) ? low : high) = middle;
        }
        return static_cast<double>(2 * degrees_of(low));
    }

  private:
    /// How far along the negative axis this stays positive.
    static constexpr long double reach(const Terms& margin) {
        using namespace detail::stability;
        const Terms mirrored = margin.stretched(-1).cleaned();
        const long double furthest = first_negative(mirrored);
        if (furthest == 0 || furthest == unbounded) {
            return furthest;
        }
        long double root = 0;
        for (const long double change : sign_changes(mirrored.values())) {
            root = change <= furthest * (1 + (64 * rounding)) ? change : root;
        }
        if (root < furthest * (1 - 1e-3L)) {
            detail::raise(ErrorCode::not_converged,
                          "the real stability interval is lost in the rounding of the stability "
                          "function's coefficients");
        }
        return root;
    }

    /// The tangent of half the least angle between a pole and the negative axis, and 1 at most.
    [[nodiscard]] constexpr long double nearest_pole() const {
        using namespace detail::stability;
        long double least = 1;
        if (!is_hurwitz(q_.stretched(-1))) {
            for (const Number& pole : all_roots(as_numbers(q_), q_.count())) {
                if (pole.re < 0) {
                    least = std::min(least, detail::magnitude(pole.im) /
                                                (square_root(squared_modulus(pole)) - pole.re));
                }
            }
        }
        return least;
    }

    static constexpr bool is_stable_ray(const std::array<Terms, N>& products, long double tangent) {
        using namespace detail::stability;
        const long double cosine = ((tangent * tangent) - 1) / ((tangent * tangent) + 1);
        detail::stability::Terms<2 * N> margin;
        long double now = 1; // the cosine of `gap` times the angle
        long double before = cosine;
        for (std::size_t gap = 0; gap < N; ++gap) {
            const long double times = gap == 0 ? 1 : 2;
            for (std::size_t j = 0; j + gap < N; ++j) {
                const Inexact& product = products[j].of[j + gap];
                Inexact& sum = margin.of[(2 * j) + gap];
                sum = {sum.value + (times * now * product.value),
                       sum.error + (times * product.error)};
            }
            before = std::exchange(now, (2 * cosine * now) - before);
        }
        return first_negative(margin) == unbounded;
    }

    Terms p_;
    Terms q_;
};

} // namespace odelith
