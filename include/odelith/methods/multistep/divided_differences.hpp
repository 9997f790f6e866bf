#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/dense_polynomial.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// The past of a run, as the polynomial through its last points in Newton's form. The steps may
/// have any lengths, and a change of length or degree costs no pass over the vectors.
template <class T, std::size_t N>
class DividedDifferences {
    using X = Vector<T, N>;
    static constexpr std::size_t top = 5; ///< The highest degree.
    using Weights = std::array<T, top + 2>;

  public:
    /// A step of `h` with the polynomial of some degree. Lengths are in units of that step.
    struct Plan {
        T h{};
        std::size_t degree = 1;
        Weights reach{};   ///< From the step's end back to each point.
        Weights product{}; ///< Of the reaches before each.
        Weights rescale{}; ///< Turns each difference to the new unit.
        Weights value{};   ///< Of each difference, in the change over the step.
        Weights slope{};   ///< Of each difference, in the slope at the step's end.
        T shift{};         ///< By how much that slope moves with the value there.
    };

    /// The first point counts twice, for its value and its slope.
    void start(const X& slope, const T& h) {
        set_zeros(differences_, slope.size());
        differences_[0] = h * slope;
        ages_.fill(T(0));
        h_ = h;
    }

    [[nodiscard]] Plan plan(const T& h, std::size_t degree) const {
        Plan next{.h = h, .degree = degree};
        const T inverse = 1 / h;
        const T ratio = h / h_;
        next.product[0] = next.rescale[0] = 1;
        for (std::size_t j = 0; j <= degree; ++j) {
            next.reach[j] = 1 + (ages_[j] * inverse);
            next.product[j + 1] = next.product[j] * next.reach[j];
            next.rescale[j + 1] = next.rescale[j] * ratio;
            if (j < degree) {
                next.shift += 1 / (h + ages_[j]);
                next.value[j] = next.rescale[j + 1] * next.product[j + 1];
                next.slope[j] = next.value[j] * next.shift;
            }
        }
        next.reach[degree + 1] = 1 + (ages_[degree + 1] * inverse);
        return next;
    }

    /// Sets `sum` to the differences, from the first on, times these weights.
    void combine(X& sum, const Weights& weights) const {
        update_entries(sum, [&d = differences_, w = weights](std::size_t i) -> T {
            return ((w[0] * d[0][i]) + (w[1] * d[1][i])) +
                   ((w[2] * d[2][i]) + (w[3] * d[3][i]) + (w[4] * d[4][i]));
        });
    }

    /// The difference of the order `degree + offset` that the step would leave, for an offset of 0
    /// to 2, if it ends `miss` away from the polynomial.
    [[nodiscard]] auto difference_after(const Plan& step, const X& miss, std::size_t offset) const {
        const std::size_t k = step.degree;
        const T of_miss = 1 / step.product[k + 1];
        const T gain = offset == 0 ? step.reach[k] : offset == 1 ? T(1) : T(1 / step.reach[k + 1]);
        const T of_old = offset == 0   ? step.rescale[k]
                         : offset == 1 ? T(0)
                                       : T(-gain * step.rescale[k + 1]);
        return [&miss, &old = differences_[offset == 0 ? k - 1 : k], a = T(gain * of_miss),
                b = of_old](std::size_t i) -> T { return (a * miss[i]) + (b * old[i]); };
    }

    /// Adds the step's end. Working down from `miss` keeps the state's own rounding out.
    void extend(const Plan& step, const X& miss) {
        update_entries(differences_[step.degree], difference_after(step, miss, 1));
        for (std::size_t j = step.degree; j > 0; --j) {
            update_entries(
                differences_[j - 1],
                [&own = differences_[j - 1], &above = differences_[j], a = step.rescale[j],
                 b = step.reach[j]](std::size_t i) -> T { return (a * own[i]) + (b * above[i]); });
        }
        for (std::size_t j = ages_.size() - 1; j > 0; --j) {
            ages_[j] = ages_[j - 1] + step.h;
        }
        h_ = step.h;
        degree_ = step.degree;
    }

    /// The polynomial over the last step.
    [[nodiscard]] DensePolynomial<T, N, top> last_step() const {
        // At the share s, the difference j + 2 has the factor s (s - 1) times a cubic at most.
        std::array<Weights, top> weights{};
        std::array<T, 4> cubic{T(1), T(0), T(0), T(0)};
        weights[0][0] = 1;
        for (std::size_t j = 1; j < degree_; ++j) {
            weights[1][j] = -cubic[0];
            weights[2][j] = -(cubic[1] + cubic[2] + cubic[3]);
            weights[3][j] = cubic[2] + cubic[3];
            weights[4][j] = cubic[3];
            const T before = (ages_[j + 1] / h_) - 1;
            cubic = {T(before * cubic[0]), T(cubic[0] + (before * cubic[1])),
                     T(cubic[1] + (before * cubic[2])), T(cubic[2] + (before * cubic[3]))};
        }
        DensePolynomial<T, N, top> piece{.h = h_};
        set_zeros(piece.terms, differences_[0].size());
        for (std::size_t k = 0; k < top; ++k) {
            combine(piece.terms[k], weights[k]);
        }
        return piece;
    }

  private:
    /// Entry j is the difference of the order j + 1, times the last step to that power.
    std::array<X, top + 1> differences_{};
    Weights ages_{}; ///< From the newest point back to each.
    T h_{};
    std::size_t degree_ = 1;
};

} // namespace odelith::detail
