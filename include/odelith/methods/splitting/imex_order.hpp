#pragma once

#include <odelith/methods/coefficient.hpp>

#include <cstddef>

namespace odelith::detail {

// NOLINTBEGIN(*-avoid-c-arrays): as in order_conditions.hpp

inline constexpr int highest_additive_order = 5;

/// The order conditions of two tableaus together (Araujo, Murua and Sanz-Serna, SIAM J. Numer.
/// Anal. 34, 1997). They are Butcher's, for each way to give the vertices of a tree to the two.
template <std::size_t Stages>
class AdditiveConditions {
    using Row = Coefficient[Stages];

  public:
    constexpr AdditiveConditions(const Row (&first)[Stages], const Row (&second)[Stages]) {
        for (std::size_t i = 0; i < Stages; ++i) {
            for (std::size_t j = 0; j < Stages; ++j) {
                a_[0][i][j] = first[i][j].template as<long double>();
                a_[1][i][j] = second[i][j].template as<long double>();
            }
        }
    }

    /// The order, up to `highest_additive_order`, that each tableau's weights give.
    constexpr int order_of(const Row& first, const Row& second) {
        for (std::size_t i = 0; i < Stages; ++i) {
            b_[0][i] = first[i].template as<long double>();
            b_[1][i] = second[i].template as<long double>();
            trees_[0].phi[i] = 1;
        }
        count_ = 0;
        int order = 0;
        for (bool holds = admit(); holds && ++order < highest_additive_order;) {
            holds = admit_trees_of(order + 1);
        }
        return order;
    }

  private:
    /// Its root belongs to neither tableau yet. A branch is numbered 2 tree + tableau.
    struct Tree {
        int order = 1;
        long double density = 1;
        std::size_t last_branch = 0;
        long double phi[Stages]{};
        long double as_branch[2][Stages]{};
    };

    /// A tree is a smaller one with one more branch, whose number is not below the others'.
    constexpr bool admit_trees_of(int order) {
        const std::size_t smaller = count_;
        for (std::size_t t = 0; t < smaller; ++t) {
            const Tree& trunk = trees_[t];
            for (std::size_t b = trunk.last_branch; b < 2 * smaller; ++b) {
                const Tree& branch = trees_[b / 2];
                if (trunk.order + branch.order != order) {
                    continue;
                }
                Tree& tree = trees_[count_];
                tree.order = order;
                tree.density = trunk.density * branch.density * order / trunk.order;
                tree.last_branch = b;
                for (std::size_t i = 0; i < Stages; ++i) {
                    tree.phi[i] = trunk.phi[i] * branch.as_branch[b % 2][i];
                }
                if (!admit()) {
                    return false;
                }
            }
        }
        return true;
    }

    /// Keeps the tree under construction, and says whether its condition holds for both roots.
    constexpr bool admit() {
        Tree& tree = trees_[count_++];
        for (std::size_t root = 0; root < 2; ++root) {
            long double sum = 0;
            long double size = 0;
            for (std::size_t i = 0; i < Stages; ++i) {
                sum += b_[root][i] * tree.phi[i];
                size += magnitude(b_[root][i]);
                tree.as_branch[root][i] = 0;
                for (std::size_t j = 0; j <= i && tree.order < highest_additive_order; ++j) {
                    tree.as_branch[root][i] += a_[root][i][j] * tree.phi[j];
                }
            }
            if (!sums_to(sum, 1 / tree.density, size)) {
                return false;
            }
        }
        return true;
    }

    long double a_[2][Stages][Stages]{};
    long double b_[2][Stages]{};
    Tree trees_[1 + 2 + 7 + 26 + 107]{};
    std::size_t count_ = 0;
};

// NOLINTEND(*-avoid-c-arrays)

template <class First, class Second>
constexpr int additive_order(const First& first, const Second& second) {
    return AdditiveConditions<First::stages>(first.a, second.a).order_of(first.b, second.b);
}

template <class First, class Second>
constexpr int additive_embedded_order(const First& first, const Second& second) {
    return AdditiveConditions<First::stages>(first.a, second.a)
        .order_of(first.embedded, second.embedded);
}

} // namespace odelith::detail
