#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/fractional/kernel.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <type_traits>

namespace odelith::detail {

/// The fixed numbers of collocation at the five Radau nodes, on a step of length 1.
template <Real T>
class RadauCollocation {
    using Wide = std::conditional_t<std::floating_point<T>, long double, T>;

  public:
    static constexpr std::size_t stages = 5;

    /// Any nodes make a method, so these need no more digits. The last is where the error is
    /// tested: a polynomial through the others strays furthest there.
    static constexpr std::array<double, stages + 1> nodes{
        0.05710419611451768, 0.2768430136381238, 0.5835904323689168, 0.8602401356562195, 1, 0.43};

    using Row = std::array<T, stages>;
    template <std::size_t N>
    using Stages = std::array<Vector<T, N>, stages>;

    RadauCollocation() {
        for (std::size_t j = 0; j < stages; ++j) {
            const auto backward = lagrange(j, true);
            auto rest = lagrange(j, false);
            for (std::size_t k = 0; k < stages; ++k) {
                to_powers_[k][j] = static_cast<T>(backward[k]);
                // The change over s is s times a polynomial, whose terms come off by division
                // by 1 - s and s in turn.
                const Wide root = k % 2 == 0 ? 1 : 0;
                Wide carried = 0;
                for (std::size_t i = stages; i-- > 0;) {
                    const Wide next = rest[i] + (root * carried);
                    rest[i] = k % 2 == 0 ? Wide(-carried) : carried;
                    carried = next;
                }
                to_dense_[k][j] = static_cast<T>(Wide(carried / Wide(nodes[j])));
            }
        }
    }

    /// Row i: the kernel's integrals, up to node i, of each node's polynomial.
    static std::array<Row, stages + 1> integrals(const T& order) {
        std::array<Row, stages + 1> rows{};
        const auto a = static_cast<Wide>(order);
        const Wide gamma = gamma_function(Wide(a + 1));
        std::array<Wide, stages + 1> first_moments{};
        for (std::size_t i = 0; i < rows.size(); ++i) {
            first_moments[i] = odelith::pow(Wide(nodes[i]), a) / gamma;
        }
        for (std::size_t j = 0; j < stages; ++j) {
            const auto powers = lagrange(j, false);
            for (std::size_t i = 0; i < rows.size(); ++i) {
                Wide moment = first_moments[i];
                Wide sum = 0;
                for (std::size_t k = 0; k < stages; ++k) {
                    sum += powers[k] * moment;
                    moment *=
                        Wide(nodes[i]) * static_cast<Wide>(k + 1) / (a + static_cast<Wide>(k + 1));
                }
                rows[i][j] = static_cast<T>(sum);
            }
        }
        return rows;
    }

    /// The polynomial through these values, in powers of the share of the step that is left.
    template <std::size_t N>
    [[nodiscard]] Stages<N> powers(Stages<N> values) const {
        const Vector<T, N> last = values[stages - 1];
        for (Vector<T, N>& value : values) {
            value -= last; // so that rounding is relative to the variation
        }
        Stages<N> result = apply(to_powers_, values);
        result[0] = last;
        return result;
    }

    template <std::size_t N>
    static Vector<T, N> value(const Stages<N>& powers, const T& left) {
        Vector<T, N> sum = powers[stages - 1];
        for (std::size_t k = stages - 1; k > 0; --k) {
            sum = powers[k - 1] + (left * sum);
        }
        return sum;
    }

    /// The terms of the `DensePolynomial` with these changes at the nodes.
    template <std::size_t N>
    [[nodiscard]] Stages<N> dense(const Stages<N>& changes) const {
        return apply(to_dense_, changes);
    }

  private:
    template <std::size_t N>
    static Stages<N> apply(const std::array<Row, stages>& matrix, const Stages<N>& values) {
        Stages<N> result{};
        set_zeros(result, values[0].size());
        for (std::size_t k = 0; k < stages; ++k) {
            for (std::size_t j = 0; j < stages; ++j) {
                result[k] += matrix[k][j] * values[j];
            }
        }
        return result;
    }

    /// The coefficients of the polynomial that is 1 at node j and 0 at the others, in s or 1 - s.
    static std::array<Wide, stages> lagrange(std::size_t j, bool backward) {
        const auto node = [&](std::size_t m) {
            return backward ? Wide(1 - Wide(nodes[m])) : Wide(nodes[m]);
        };
        std::array<Wide, stages> powers{};
        powers[0] = 1;
        for (std::size_t m = 0; m < stages; ++m) {
            for (std::size_t i = stages; m != j && i-- > 0;) {
                powers[i] = ((i > 0 ? powers[i - 1] : Wide(0)) - (node(m) * powers[i])) /
                            (node(j) - node(m));
            }
        }
        return powers;
    }

    std::array<Row, stages> to_powers_{};
    std::array<Row, stages> to_dense_{};
};

} // namespace odelith::detail
