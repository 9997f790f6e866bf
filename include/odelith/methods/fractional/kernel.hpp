#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/core/vector.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace odelith::detail {

template <Real T>
T gamma_function(const T& x) {
    using std::tgamma;
    return tgamma(x);
}

template <Real T>
T exp_minus_one(const T& x) {
    using std::expm1;
    return expm1(x);
}

template <Real T>
T log_one_plus(const T& x) {
    using std::log1p;
    return log1p(x);
}

/// A slope that is linear over an interval is a constant level plus a ramp from 0. Product rules
/// weight the two separately: the rectangle rule keeps the level, the trapezoid rule both.
template <class Value>
struct LevelAndRamp {
    Value level;
    Value ramp;

    friend LevelAndRamp operator+(const LevelAndRamp& a, const LevelAndRamp& b) {
        return {a.level + b.level, a.ramp + b.ramp};
    }
};

template <class T, std::size_t N>
LevelAndRamp<Vector<T, N>> zero_sums(std::size_t size) {
    return {Vector<T, N>::zeros(size), Vector<T, N>::zeros(size)};
}

/// The Caputo kernel t^(order - 1) / Gamma(order).
template <Real T>
class Kernel {
  public:
    explicit Kernel(const T& order) : order_(order), gamma_(gamma_function(T(order + 1))) {}

    [[nodiscard]] const T& order() const { return order_; }

    T operator()(const T& t) const { return order_ * odelith::pow(t, order_ - 1) / gamma_; }

    /// Its integrals against 1 and against a ramp from 0 to 1, over an interval that ended `gap`
    /// ago.
    [[nodiscard]] LevelAndRamp<T> weights(const T& gap, const T& length) const {
        const T age = gap + length;
        if (gap < 3 * length) {
            const T near_power = odelith::pow(gap, order_);
            const T far_power = odelith::pow(age, order_);
            const T mean = ((far_power * age) - (near_power * gap)) / ((order_ + 1) * length);
            return {.level = (far_power - near_power) / gamma_,
                    .ramp = (mean - near_power) / gamma_};
        }
        // Further out the differences above cancel, while this series converges fast.
        const T ratio = length / age;
        LevelAndRamp<T> sum{.level = 0, .ramp = 0};
        T term = 1;
        for (int n = 1; magnitude(term) > epsilon<T>() / 4; ++n) {
            sum.level += term / static_cast<T>(n);
            sum.ramp += term / static_cast<T>(n + 1);
            term *= ratio * (static_cast<T>(n) - order_) / static_cast<T>(n);
        }
        const T scale = (*this)(age)*length;
        return {.level = scale * sum.level, .ramp = scale * sum.ramp};
    }

  private:
    T order_;
    T gamma_;
};

/// One kernel for each distinct order, so that compartments of equal order share their weights.
template <Real T, std::size_t N>
struct Kernels {
    std::vector<Kernel<T>> distinct;
    Vector<std::size_t, N> of_compartment;

    explicit Kernels(const Vector<T, N>& orders)
        : of_compartment(Vector<std::size_t, N>::zeros(orders.size())) {
        for (std::size_t i = 0; i < size(); ++i) {
            const auto found =
                std::find_if(distinct.begin(), distinct.end(),
                             [&](const auto& kernel) { return kernel.order() == orders[i]; });
            of_compartment[i] = static_cast<std::size_t>(found - distinct.begin());
            if (found == distinct.end()) {
                distinct.emplace_back(orders[i]);
            }
        }
    }

    [[nodiscard]] std::size_t size() const { return of_compartment.size(); }

    /// `Kernel::weights` for every compartment.
    [[nodiscard]] LevelAndRamp<Vector<T, N>> weights(const T& gap, const T& length) const {
        auto all = zero_sums<T, N>(size());
        for (std::size_t k = 0; k < distinct.size(); ++k) {
            const LevelAndRamp<T> one = distinct[k].weights(gap, length);
            for (std::size_t i = 0; i < size(); ++i) {
                if (of_compartment[i] == k) {
                    all.level[i] = one.level;
                    all.ramp[i] = one.ramp;
                }
            }
        }
        return all;
    }
};

} // namespace odelith::detail
