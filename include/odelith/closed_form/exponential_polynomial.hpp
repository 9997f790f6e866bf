#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/platform/extended.hpp>

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <boost/multiprecision/cpp_int.hpp>

#include <cmath>
#include <cstddef>
#include <iterator>
#include <limits>
#include <map>
#include <utility>

namespace odelith::detail {

/// A rate as a whole multiple of a unit, so that sums of rates are exact and equal ones are seen
/// to be equal.
using Ticks = boost::multiprecision::int256_t;

template <unsigned Digits>
using WideFloat = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<Digits>,
                                                boost::multiprecision::et_off>;

/// A sum of terms c t^k exp(-rate t). Each c carries a bound on its rounding error, since such sums
/// can cancel in any number of digits.
template <class Wide>
class ExponentialPolynomial {
  public:
    struct Shape {
        Ticks rate;
        int power = 0;

        friend bool operator<(const Shape& a, const Shape& b) {
            return a.rate == b.rate ? a.power < b.power : a.rate < b.rate;
        }
    };

    struct Value {
        Wide value = 0;
        Extended size = 0;
        Extended error = 0; ///< In units of `Wide`'s epsilon.

        Value() = default;
        explicit Value(const Wide& exact) : value(exact), size(size_of(exact)), error(size) {}
        Value(const Wide& result, Extended magnitude, Extended bound)
            : value(result), size(magnitude), error(bound) {}

        friend Value operator*(const Value& a, const Value& b) {
            return {a.value * b.value, a.size * b.size,
                    (a.size * (b.error + b.size)) + (b.size * a.error)};
        }
        Value& operator+=(const Value& other) {
            value += other.value;
            error += other.error + size + other.size;
            size += other.size; // a bound, until `tidy`
            return *this;
        }
    };

    /// `unit` is the rate of one tick, and `limit` the most terms that a result may have.
    ExponentialPolynomial(const Wide& unit, std::size_t limit) : unit_(unit), limit_(limit) {}

    [[nodiscard]] const std::map<Shape, Value>& terms() const { return terms_; }
    [[nodiscard]] Wide rate(const Ticks& ticks) const { return Wide(ticks) * unit_; }
    [[nodiscard]] ExponentialPolynomial zero() const { return {unit_, limit_}; }

    [[nodiscard]] ExponentialPolynomial monomial(const Wide& c, int power = 0) const {
        ExponentialPolynomial result = zero();
        result.add({0, power}, Value(c));
        return result.tidy();
    }

    friend ExponentialPolynomial operator+(ExponentialPolynomial a,
                                           const ExponentialPolynomial& b) {
        for (const auto& [shape, c] : b.terms_) {
            a.add(shape, c);
        }
        return a.tidy();
    }

    friend ExponentialPolynomial operator*(const ExponentialPolynomial& a,
                                           const ExponentialPolynomial& b) {
        ExponentialPolynomial result = a.zero();
        for (const auto& [left, c] : a.terms_) {
            for (const auto& [right, d] : b.terms_) {
                result.add({left.rate + right.rate, left.power + right.power}, c * d);
            }
        }
        return result.tidy();
    }

    [[nodiscard]] ExponentialPolynomial derivative() const {
        ExponentialPolynomial result = zero();
        for (const auto& [shape, c] : terms_) {
            result.add(shape, c * Value(-rate(shape.rate)));
            if (shape.power > 0) {
                result.add({shape.rate, shape.power - 1}, c * Value(Wide(shape.power)));
            }
        }
        return result.tidy();
    }

    /// The integral from 0 to t of exp(-fading (t - s)) times this at s.
    [[nodiscard]] ExponentialPolynomial integral(const Ticks& fading) const {
        ExponentialPolynomial result = zero();
        for (const auto& [shape, c] : terms_) {
            if (shape.rate == fading) {
                result.add({fading, shape.power + 1}, c * Value(Wide(1) / (shape.power + 1)));
                continue;
            }
            // By parts, once for each power of t.
            const Value inverse(1 / rate(fading - shape.rate));
            Value part = c * inverse;
            for (int power = shape.power; power > 0; --power) {
                result.add({shape.rate, power}, part);
                part = part * inverse * Value(Wide(-power));
            }
            result.add({shape.rate, 0}, part);
            result.add({fading, 0}, part * Value(Wide(-1)));
        }
        return result.tidy();
    }

    struct Reading {
        double value;
        double error;
    };

    [[nodiscard]] Reading operator()(double time) const {
        const Wide t = time;
        // The gaps between neighbouring rates repeat, so few exponentials have to be computed.
        std::map<Ticks, Wide> across;
        Ticks reached = 0;
        Wide decay = 1;
        Wide sum = 0;
        Extended error = 0;
        for (const auto& [shape, c] : terms_) {
            if (const Ticks gap = shape.rate - std::exchange(reached, shape.rate); gap != 0) {
                const auto [entry, fresh] = across.try_emplace(gap);
                decay *= fresh ? entry->second = exp(-rate(gap) * t) : entry->second;
            }
            const Wide factor = shape.power == 0 ? decay : decay * pow(t, shape.power);
            sum += c.value * factor;
            error += (c.error + (static_cast<Extended>(terms_.size()) * c.size)) * size_of(factor);
        }
        return {static_cast<double>(sum), static_cast<double>(error * rounding())};
    }

  private:
    static Extended size_of(const Wide& value) { return magnitude(static_cast<Extended>(value)); }

    static Extended rounding() {
        using std::ldexp;
        return ldexp(Extended(1), 1 - std::numeric_limits<Wide>::digits);
    }

    void add(const Shape& shape, const Value& c) {
        terms_[shape] += c;
        if (terms_.size() > limit_) {
            raise(ErrorCode::limit_reached,
                  "the formula would pass the limit of {} terms. Take fewer iterations with "
                  "restart_every(length), or raise TermLimit",
                  limit_);
        }
    }

    /// Drops the terms that are only what rounding left of a cancellation.
    ExponentialPolynomial tidy() {
        for (auto term = terms_.begin(); term != terms_.end();) {
            Value& c = term->second;
            const Extended before = std::exchange(c.size, size_of(c.value));
            const bool cancelled =
                c.size <= c.error * rounding() && c.error * rounding() <= 1e-30L * before;
            term = c.value == 0 || (cancelled && before > 0) ? terms_.erase(term) : std::next(term);
        }
        return std::move(*this);
    }

    std::map<Shape, Value> terms_;
    Wide unit_;
    std::size_t limit_;
};

} // namespace odelith::detail
