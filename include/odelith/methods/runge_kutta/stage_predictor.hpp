#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/runge_kutta/implicit_layout.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <cstddef>

namespace odelith::detail {

/// The polynomial through some of a step's nodes.
template <std::size_t Size>
struct InterpolationNodes {
    std::array<double, Size> node{};
    std::array<bool, Size> is_used{};
    std::size_t count = 0;

    /// Close nodes would give large weights.
    [[nodiscard]] constexpr bool admits(std::size_t j) const {
        bool apart = true;
        for (std::size_t m = 0; m < Size; ++m) {
            apart = apart && !(is_used[m] && magnitude(node[m] - node[j]) < 0.04);
        }
        return apart;
    }

    constexpr void use(std::size_t j) {
        is_used[j] = true;
        ++count;
    }

    /// Lagrange's weight of the node `j` for the value at `s`.
    [[nodiscard]] constexpr double weight_at(double s, std::size_t j) const {
        double product = is_used[j] ? 1 : 0;
        for (std::size_t m = 0; m < Size && is_used[j]; ++m) {
            product *= is_used[m] && m != j ? (s - node[m]) * (1 / (node[j] - node[m])) : 1;
        }
        return product;
    }
};

/// Guesses the state of each stage of a diagonally implicit tableau. It takes the parabola through
/// the three nearest states in the step, and adds what that missed in the last step. Slopes would
/// serve less well, as those of fast compartments are far from smooth.
template <const auto& Tab, class T, std::size_t N>
class StagePredictor {
    using X = Vector<T, N>;
    static constexpr std::size_t stages = Tab.stages;

  public:
    void restart(std::size_t size) {
        set_zeros(changes_, size);
        set_zeros(misses_, size);
        lengths_.fill(T(1));
    }

    template <std::size_t I>
    [[nodiscard]] X guess(const X& x, const T& h) const {
        // Without an explicit first stage, the stages themselves are only of first order.
        constexpr std::size_t most = implicit_range<Tab>.first > 0 ? 3 : 2;
        constexpr std::size_t power = nearest<I>.count < most ? nearest<I>.count : most;
        const T ratio = min(magnitude(T(h / lengths_[I])), 2);
        T growth = ratio;
        for (std::size_t p = 1; p < power; ++p) {
            growth *= ratio;
        }
        return add_weighted<weights<I>>(X(x + (growth * misses_[I])), T(1), changes_);
    }

    template <std::size_t I>
    void learn(const X& x, const X& solved, const T& h) {
        changes_[I] = solved - x;
        misses_[I] = add_weighted<weights<I>>(changes_[I], T(-1), changes_);
        lengths_[I] = h;
    }

  private:
    /// Among the earlier implicit stages and the step's start, which is in the last place.
    template <std::size_t I>
    static constexpr auto nearest = [] {
        InterpolationNodes<stages + 1> nodes;
        for (std::size_t j = 0; j < stages; ++j) {
            nodes.node[j] = Tab.c[j].template as<double>();
        }
        for (int round = 0; round < 3; ++round) {
            std::size_t best = I;
            for (std::size_t j = 0; j <= stages; ++j) {
                const bool known = j == stages || (j < I && !Tab.a[j][j].is_zero());
                if (known && nodes.admits(j) &&
                    (best == I || magnitude(nodes.node[j] - nodes.node[I]) <=
                                      magnitude(nodes.node[best] - nodes.node[I]))) {
                    best = j;
                }
            }
            if (best != I) {
                nodes.use(best);
            }
        }
        return nodes;
    }();

    template <std::size_t I>
    static constexpr auto weights = [] {
        std::array<DerivedWeight, stages> row{};
        for (std::size_t j = 0; j < I; ++j) {
            row[j].value = static_cast<long double>(nearest<I>.weight_at(nearest<I>.node[I], j));
        }
        return row;
    }();

    std::array<X, stages> changes_{};
    std::array<X, stages> misses_{};
    std::array<T, stages> lengths_{}; ///< Of the steps that the misses are from.
};

} // namespace odelith::detail
