#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/scalar.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <map>
#include <vector>

namespace odelith::detail {

/// A polynomial in numbered variables. Run on these, `rhs` gives its own formula. Whatever would
/// leave the polynomials is an `Error`, unless it concerns constants only.
class Polynomial {
  public:
    using Underlying = double;
    using Monomial = std::vector<std::size_t>; ///< Its variables in order, a square's twice.

    Polynomial() = default;

    template <Arithmetic A>
    Polynomial(A constant) { // NOLINT(google-explicit-constructor): constants mix in
        add({}, static_cast<double>(constant));
    }

    static Polynomial variable(std::size_t number) {
        Polynomial result;
        result.add({number}, 1);
        return result;
    }

    [[nodiscard]] const std::map<Monomial, double>& terms() const { return terms_; }

    [[nodiscard]] double coefficient(const Monomial& monomial) const {
        const auto found = terms_.find(monomial);
        return found == terms_.end() ? 0 : found->second;
    }

    // NOLINTNEXTLINE(google-explicit-constructor): so that a std:: function gets a clear error
    operator double() const { return constant("passes them to a std:: function"); }

    // Templates, so that they match better than the built-in operators on the conversion above.
    template <class A, Operands<A, Polynomial> B>
    friend Polynomial operator+(const A& a, const B& b) {
        return Polynomial(a) += b;
    }
    template <class A, Operands<A, Polynomial> B>
    friend Polynomial operator-(const A& a, const B& b) {
        return Polynomial(a) -= b;
    }
    template <class A, Operands<A, Polynomial> B>
    friend Polynomial operator*(const A& a, const B& b) {
        return Polynomial(a) *= b;
    }
    template <class A, Operands<A, Polynomial> B>
    friend Polynomial operator/(const A& a, const B& b) {
        return Polynomial(a) /= b;
    }
    friend Polynomial operator-(const Polynomial& a) { return Polynomial(a) *= -1; }
    friend Polynomial operator+(const Polynomial& a) { return a; }

    Polynomial& operator+=(const Polynomial& other) {
        for (const auto& [monomial, value] : std::map(other.terms_)) {
            add(monomial, value);
        }
        return *this;
    }
    Polynomial& operator-=(const Polynomial& other) { return *this += -other; }
    Polynomial& operator/=(const Polynomial& other) {
        return *this *= 1 / other.constant("divides by them");
    }
    Polynomial& operator*=(const Polynomial& other) {
        if (terms_.size() * other.terms_.size() > 1'000'000) {
            raise(ErrorCode::limit_reached, "rhs multiplies out to more than a million terms");
        }
        Polynomial result;
        for (const auto& [left, a] : terms_) {
            for (const auto& [right, b] : other.terms_) {
                Monomial both;
                std::ranges::merge(left, right, std::back_inserter(both));
                result.add(both, a * b);
            }
        }
        return *this = result;
    }

    template <class A, Operands<A, Polynomial> B>
    friend bool operator<(const A& a, const B& b) {
        return compared(a) < compared(b);
    }
    template <class A, Operands<A, Polynomial> B>
    friend bool operator<=(const A& a, const B& b) {
        return compared(a) <= compared(b);
    }
    template <class A, Operands<A, Polynomial> B>
    friend bool operator>(const A& a, const B& b) {
        return b < a;
    }
    template <class A, Operands<A, Polynomial> B>
    friend bool operator>=(const A& a, const B& b) {
        return b <= a;
    }
    template <class A, Operands<A, Polynomial> B>
    friend bool operator==(const A& a, const B& b) {
        return compared(a) == compared(b);
    }
    template <class A, Operands<A, Polynomial> B>
    friend bool operator!=(const A& a, const B& b) {
        return !(a == b);
    }

    friend Polynomial exp(const Polynomial& x) { return std::exp(x.constant("takes exp of them")); }
    friend Polynomial log(const Polynomial& x) { return std::log(x.constant("takes log of them")); }
    friend Polynomial sqrt(const Polynomial& x) {
        return std::sqrt(x.constant("takes sqrt of them"));
    }
    friend Polynomial sin(const Polynomial& x) { return std::sin(x.constant("takes sin of them")); }
    friend Polynomial cos(const Polynomial& x) { return std::cos(x.constant("takes cos of them")); }
    friend Polynomial tanh(const Polynomial& x) {
        return std::tanh(x.constant("takes tanh of them"));
    }
    template <class A, Operands<A, Polynomial> B>
    friend Polynomial pow(const A& base, const B& exponent) {
        const double power = Polynomial(exponent).constant("has them in an exponent");
        if (power != std::clamp(std::floor(power), 0.0, 64.0)) {
            return std::pow(
                Polynomial(base).constant("raises them to a power other than 0, 1, ..., 64"),
                power);
        }
        Polynomial result = 1;
        for (int k = 0; k < static_cast<int>(power); ++k) {
            result *= base;
        }
        return result;
    }

  private:
    void add(const Monomial& monomial, double value) {
        terms_[monomial] += value;
        if (terms_[monomial] == 0) {
            terms_.erase(monomial);
        }
    }

    [[nodiscard]] double constant(const char* offence) const {
        if (!terms_.empty() && !terms_.rbegin()->first.empty()) {
            raise(
                ErrorCode::unsupported,
                "a closed form needs an rhs that is polynomial in the state and the time, but this "
                "one {}; bernoulli_wavelets takes any smooth model",
                offence);
        }
        return coefficient({});
    }

    static double compared(const Polynomial& x) {
        return x.constant("compares them, as if, min, max and abs do");
    }

    std::map<Monomial, double> terms_;
};

} // namespace odelith::detail
