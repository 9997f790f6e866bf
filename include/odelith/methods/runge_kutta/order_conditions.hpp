#pragma once

#include <odelith/methods/coefficient.hpp>

#include <cstddef>

namespace odelith::detail {

// Plain arrays, because each call of std::array's operator[] counts against the compilers'
// budget for a constant expression.
// NOLINTBEGIN(*-avoid-c-arrays)

inline constexpr int highest_checked_order = 10;
inline constexpr std::size_t trees_through_order[] = {0, 1, 2, 4, 8, 17, 37, 85, 200, 486, 1205};

template <std::size_t Stages>
constexpr bool is_explicit_matrix(const Coefficient (&a)[Stages][Stages]) {
    for (std::size_t i = 0; i < Stages; ++i) {
        for (std::size_t j = i; j < Stages; ++j) {
            if (!a[i][j].is_zero()) {
                return false;
            }
        }
    }
    return true;
}

/// Butcher's order conditions: for each rooted tree, b . phi(tree) = 1 / density(tree).
template <std::size_t Stages, int Highest>
class OrderConditions {
  public:
    constexpr explicit OrderConditions(const Coefficient (&a)[Stages][Stages]) {
        for (std::size_t i = 0; i < Stages; ++i) {
            for (std::size_t j = 0; j < Stages; ++j) {
                a_[i][j] = a[i][j].template as<long double>();
                row_end_[i] = a_[i][j] == 0 ? row_end_[i] : j + 1;
            }
        }
    }

    /// For a Rosenbrock method, in whose trees a vertex with just one branch takes another matrix.
    /// That matrix must outlast this object.
    constexpr OrderConditions(const long double (&a)[Stages][Stages],
                              const long double (&only_branch)[Stages][Stages])
        : only_branch_(only_branch) {
        for (std::size_t i = 0; i < Stages; ++i) {
            row_end_[i] = Stages;
            for (std::size_t j = 0; j < Stages; ++j) {
                a_[i][j] = a[i][j];
            }
        }
    }

    /// The order, up to `Highest`, with which the weights give the state at the share `theta`
    /// of a step. `slack` multiplies the rounding error that a condition may have.
    constexpr int order_of(const long double (&weights)[Stages], long double theta = 1,
                           long double slack = 1) {
        slack_ = slack;
        Tree& root = trees_[0];
        root = {.order = 1, .density = 1, .last_branch = 0};
        for (long double& value : root.phi) {
            value = 1;
        }
        count_ = 0;
        long double power = theta;
        if (!admit(weights, power)) {
            return 0;
        }
        for (int order = 2; order <= Highest; ++order) {
            power *= theta;
            first_of_order_[order] = count_;
            if (!admit_trees_of(order, weights, power)) {
                return order - 1;
            }
        }
        return Highest;
    }

  private:
    struct Tree {
        int order = 0;
        long double density = 0;
        std::size_t last_branch = 0;
        long double phi[Stages]{};
        long double as_branch[Stages]{};
    };

    /// A tree is a smaller one with one more branch on its root. Adding the branches in order of
    /// their index makes each tree once.
    constexpr bool admit_trees_of(int order, const long double (&weights)[Stages],
                                  long double power) {
        for (std::size_t t = 0; t < first_of_order_[order]; ++t) {
            const Tree& trunk = trees_[t];
            const int rest = order - trunk.order;
            const std::size_t first = first_of_order_[rest] > trunk.last_branch
                                          ? first_of_order_[rest]
                                          : trunk.last_branch;
            for (std::size_t b = first; b < first_of_order_[rest + 1]; ++b) {
                Tree& tree = trees_[count_];
                tree.order = order;
                tree.density = trunk.density * trees_[b].density * order / trunk.order;
                tree.last_branch = b;
                for (std::size_t i = 0; i < Stages; ++i) {
                    tree.phi[i] = trunk.phi[i] * trees_[b].as_branch[i];
                }
                if (only_branch_ != nullptr) {
                    use_only_branch(tree, trunk);
                }
                if (!admit(weights, power)) {
                    return false;
                }
            }
        }
        return true;
    }

    /// Mends `phi` where the root has one branch, or has just got its second.
    constexpr void use_only_branch(Tree& tree, const Tree& trunk) const {
        const Tree& branch = trees_[tree.last_branch];
        const Tree& earlier = trees_[trunk.last_branch];
        for (std::size_t i = 0; i < Stages; ++i) {
            if (trunk.order == 1) {
                tree.phi[i] = 0;
                for (std::size_t j = 0; j < Stages; ++j) {
                    tree.phi[i] += only_branch_[i][j] * branch.phi[j];
                }
            } else if (trunk.order == earlier.order + 1) {
                tree.phi[i] = earlier.as_branch[i] * branch.as_branch[i];
            }
        }
    }

    /// Keeps the tree under construction if its condition holds.
    constexpr bool admit(const long double (&weights)[Stages], long double power) {
        Tree& tree = trees_[count_++];
        long double sum = 0;
        long double size = 0;
        for (std::size_t i = 0; i < Stages; ++i) {
            const long double term = weights[i] * tree.phi[i];
            sum += term;
            size += weights[i] < 0 ? -weights[i] : weights[i];
            tree.as_branch[i] = 0;
            for (std::size_t j = 0; j < row_end_[i] && tree.order < Highest; ++j) {
                tree.as_branch[i] += a_[i][j] * tree.phi[j];
            }
        }
        return sums_to(sum, power / tree.density, slack_ * size);
    }

    long double a_[Stages][Stages]{};
    std::size_t row_end_[Stages]{}; ///< Only zeros follow.
    const long double (*only_branch_)[Stages] = nullptr;
    long double slack_ = 1;
    Tree trees_[trees_through_order[Highest]]{};
    std::size_t first_of_order_[static_cast<std::size_t>(Highest) + 2]{};
    std::size_t count_ = 0;
};

/// An explicit method's order is at most its number of stages, and an implicit one's twice that.
template <std::size_t Stages, std::size_t Highest = Stages>
using OrderConditionsFor =
    OrderConditions<Stages, (Highest < highest_checked_order ? static_cast<int>(Highest)
                                                             : highest_checked_order)>;

template <std::size_t Stages>
constexpr int order_of_weights(const Coefficient (&a)[Stages][Stages],
                               const long double (&weights)[Stages], long double theta = 1) {
    return is_explicit_matrix(a)
               ? OrderConditionsFor<Stages>(a).order_of(weights, theta)
               : OrderConditionsFor<Stages, 2 * Stages>(a).order_of(weights, theta);
}

template <std::size_t Stages>
constexpr int runge_kutta_order(const Coefficient (&a)[Stages][Stages],
                                const Coefficient (&b)[Stages]) {
    long double weights[Stages]{};
    for (std::size_t i = 0; i < Stages; ++i) {
        weights[i] = b[i].template as<long double>();
    }
    return order_of_weights(a, weights);
}

// NOLINTEND(*-avoid-c-arrays)

} // namespace odelith::detail
