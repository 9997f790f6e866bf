#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/core/vector.hpp>

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstring>
#include <type_traits>

namespace odelith::detail {

/// Set when code takes the plain value of a dual number, as a `std::` function in a model does.
/// The derivatives computed since are void.
inline thread_local bool derivative_lost = false; // NOLINT(*-avoid-non-const-global-variables)

/// A bit for each direction in which a derivative was lost so, or in which two compared numbers
/// move apart. If the model jumps there, the derivative lacks the term for the jump's moving.
inline thread_local unsigned doubtful_directions = 0; // NOLINT(*-avoid-non-const-global-variables)

/// A number together with its exact derivatives in `Width` directions.
template <class R, std::size_t Width>
struct Dual {
    using Underlying = R;

    using Partials = Vector<R, Width>;

    R value;
    Partials partials;

    Dual() = default;
    constexpr Dual(const R& at, const Partials& derivatives) : value(at), partials(derivatives) {}

    template <ConstantFor<Dual> C>
    constexpr Dual(const C& constant) // NOLINT(google-explicit-constructor): constants mix in
        : value(static_cast<R>(constant)), partials(Partials::filled(R(0))) {}

    /// Lets a model that calls `std::` functions compile; see `derivative_lost`.
    operator R() const // NOLINT(google-explicit-constructor)
        requires std::floating_point<R>
    {
        derivative_lost = derivative_lost || partials != Partials::filled(R(0));
        note_comparison(*this, Dual(value));
        return value;
    }

    // The operators are templates so that they match better than the built-in ones, which the
    // conversion above would otherwise make ambiguous.
    template <class A, Operands<A, Dual> B>
    friend constexpr Dual operator+(const A& a, const B& b) {
        return combine(plain(a) + plain(b), R(1), a, R(1), b);
    }
    template <class A, Operands<A, Dual> B>
    friend constexpr Dual operator-(const A& a, const B& b) {
        return combine(plain(a) - plain(b), R(1), a, R(-1), b);
    }
    template <class A, Operands<A, Dual> B>
    friend constexpr Dual operator*(const A& a, const B& b) {
        return combine(plain(a) * plain(b), plain(b), a, plain(a), b);
    }
    template <class A, Operands<A, Dual> B>
    friend constexpr Dual operator/(const A& a, const B& b) {
        const R quotient = plain(a) / plain(b);
        const R inverse = 1 / plain(b);
        if constexpr (for_sensitivities) {
            if (quotient * inverse == 0) [[unlikely]] { // the divisor's derivative may be infinite
                return {quotient, inverse * Dual(a).partials};
            }
        }
        return combine(quotient, inverse, a, -quotient * inverse, b);
    }
    friend constexpr Dual operator-(const Dual& a) { return {-a.value, -a.partials}; }
    friend constexpr Dual operator+(const Dual& a) { return a; }

    constexpr Dual& operator+=(const Dual& other) { return *this = *this + other; }
    constexpr Dual& operator-=(const Dual& other) { return *this = *this - other; }
    constexpr Dual& operator*=(const Dual& other) { return *this = *this * other; }
    constexpr Dual& operator/=(const Dual& other) { return *this = *this / other; }

    template <class A, Operands<A, Dual> B>
    friend constexpr bool operator<(const A& a, const B& b) {
        note_comparison(a, b);
        return plain(a) < plain(b);
    }
    template <class A, Operands<A, Dual> B>
    friend constexpr bool operator<=(const A& a, const B& b) {
        note_comparison(a, b);
        return plain(a) <= plain(b);
    }
    template <class A, Operands<A, Dual> B>
    friend constexpr bool operator>(const A& a, const B& b) {
        note_comparison(a, b);
        return plain(a) > plain(b);
    }
    template <class A, Operands<A, Dual> B>
    friend constexpr bool operator>=(const A& a, const B& b) {
        note_comparison(a, b);
        return plain(a) >= plain(b);
    }
    template <class A, Operands<A, Dual> B>
    friend constexpr bool operator==(const A& a, const B& b) {
        return plain(a) == plain(b);
    }
    template <class A, Operands<A, Dual> B>
    friend constexpr bool operator!=(const A& a, const B& b) {
        return plain(a) != plain(b);
    }

    friend Dual exp(const Dual& x) {
        const R y = odelith::exp(x.value);
        return {y, x.chain(y)};
    }
    friend Dual log(const Dual& x) { return {odelith::log(x.value), x.chain(1 / x.value)}; }
    friend Dual sqrt(const Dual& x) {
        const R y = odelith::sqrt(x.value);
        return {y, x.chain(1 / (2 * y))};
    }
    friend Dual sin(const Dual& x) {
        const auto [sine, cosine] = sine_and_cosine(x.value);
        return {sine, cosine * x.partials};
    }
    friend Dual cos(const Dual& x) {
        const auto [sine, cosine] = sine_and_cosine(x.value);
        return {cosine, -sine * x.partials};
    }
    friend Dual tanh(const Dual& x) {
        const R y = odelith::tanh(x.value);
        return {y, (1 - (y * y)) * x.partials};
    }
    template <class A, Operands<A, Dual> B>
    friend Dual pow(const A& a, const B& b) {
        const Dual base = a;
        const Dual exponent = b;
        const R y = odelith::pow(base.value, exponent.value);
        const R by_base = exponent.value == 0
                              ? R(0)
                              : R(exponent.value * odelith::pow(base.value, exponent.value - 1));
        const R by_exponent = y == 0 ? R(0) : R(y * odelith::log(base.value));
        return {y, base.chain(by_base) + exponent.chain(by_exponent)};
    }

  private:
    static constexpr bool for_sensitivities = std::same_as<R, double> && Width <= 8;

    /// By their usual names, which the compiler merges into one call.
    static std::array<R, 2> sine_and_cosine(const R& x) {
        using std::cos;
        using std::sin;
        return {sin(x), cos(x)};
    }

    static constexpr void note_comparison([[maybe_unused]] const Dual& a,
                                          [[maybe_unused]] const Dual& b) {
        if constexpr (for_sensitivities) {
            unsigned apart = 0;
            for (std::size_t k = 0; k < Width; ++k) {
                apart |= (a.partials[k] != b.partials[k] ? 1U : 0U) << k;
            }
            if (!std::is_constant_evaluated()) {
                doubtful_directions |= apart;
            }
        }
    }

    static constexpr R plain(const Dual& a) { return a.value; }
    template <ConstantFor<Dual> C>
    static constexpr R plain(const C& a) {
        return static_cast<R>(a);
    }

    /// `formula` of these partials. Eight go through SIMD registers explicitly, since a compiler
    /// would pack the value in with them, and then shuffle.
    template <class Formula, class... Given>
    static constexpr Partials each(const Formula& formula, const Given&... given) {
        if constexpr (std::same_as<R, double> && Width == 8) {
            if (!std::is_constant_evaluated()) {
                Partials result; // NOLINT(cppcoreguidelines-pro-type-member-init)
#pragma GCC unroll 4
                for (std::size_t k = 0; k < Width; k += sizeof(Doubles) / sizeof(R)) {
                    const auto load = [k](const Partials& from) {
                        Doubles part;
                        std::memcpy(static_cast<void*>(&part), &from[k], sizeof(part));
                        return part;
                    };
                    const Doubles part = formula(load(given)...);
                    std::memcpy(&result[k], &part, sizeof(part));
                }
                return result;
            }
        }
        return formula(given...);
    }

    template <class A, class B>
    static constexpr Dual combine(const R& result, const R& by_a, const A& a, const R& by_b,
                                  const B& b) {
        if constexpr (!std::same_as<A, Dual>) {
            return {result, each([&](const auto& y) { return by_b * y; }, b.partials)};
        } else if constexpr (!std::same_as<B, Dual>) {
            return {result, each([&](const auto& x) { return by_a * x; }, a.partials)};
        } else {
            return {result,
                    each([&](const auto& x, const auto& y) { return (by_a * x) + (by_b * y); },
                         a.partials, b.partials)};
        }
    }

    /// Where a function's derivative is not finite, directions that do not move its argument must
    /// still get 0.
    [[nodiscard]] constexpr Partials chain(const R& derivative) const {
        return Partials::generate([&](std::size_t i) -> R {
            return partials[i] == 0 ? R(0) : R(derivative * partials[i]);
        });
    }
};

} // namespace odelith::detail
