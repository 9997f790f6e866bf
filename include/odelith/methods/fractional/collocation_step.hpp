#pragma once

#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/fractional/collocation.hpp>
#include <odelith/methods/sparse/stage_matrix.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>
#include <odelith/methods/stiff/newton.hpp>
#include <odelith/methods/stiff/shifted_lu.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <tuple>
#include <type_traits>

namespace odelith::detail {

/// One step of x = known + the kernel's integral of f over the step, where f is the polynomial
/// through its values at the nodes. The past is all in `known`, so Newton's method sees only
/// compartments times stages unknowns.
template <Real T, std::size_t N>
class CollocationStep {
    using X = Vector<T, N>;
    using Collocation = RadauCollocation<T>;
    static constexpr std::size_t stages = Collocation::stages;
    static constexpr std::size_t unknowns = N == dynamic ? dynamic : stages * N;
    static constexpr bool is_large = N > largest_inline_matrix;
    template <std::size_t Rows>
    using Solver = std::conditional_t<is_large, AutomaticLu<T, Rows>, ShiftedLu<T, Rows>>;

  public:
    using Stages = typename Collocation::template Stages<N>;
    using AtNodes = std::array<X, stages + 1>;

    Stages states{}; ///< A guess before `solve`, and the result after.
    Stages slopes{}; ///< Likewise, if `has_guessed_slopes`.
    bool has_guessed_slopes = false;
    Stages slope_powers{};
    DensePolynomial<T, N, stages> dense;
    X end_slope{};

    CollocationStep() = default;

    explicit CollocationStep(const X& orders) : orders_(orders) {
        for (Stages& row : weights_) {
            set_zeros(row, size());
        }
        first_alike_ = Vector<std::size_t, N>::zeros(size());
        for (std::size_t i = 0; i < size(); ++i) {
            const std::size_t first = first_alike_[i] = static_cast<std::size_t>(
                std::find(orders.begin(), orders.begin() + i, orders[i]) - orders.begin());
            const auto integrals = first == i ? Collocation::integrals(orders[i])
                                              : decltype(Collocation::integrals(T{})){};
            for (std::size_t n = 0; n <= stages; ++n) {
                for (std::size_t j = 0; j < stages; ++j) {
                    weights_[n][j][i] = first == i ? integrals[n][j] : weights_[n][j][first];
                }
            }
        }
    }

    [[nodiscard]] const Collocation& collocation() const { return collocation_; }

    /// `noise` is what rounding may have added to `known`. Returns the error in tolerances.
    template <class F, class Matrix>
    double solve(F& f, const Point<T, N>& from, const X& slope, const T& h, const AtNodes& known,
                 const X& noise, const Matrix& jacobian, const ErrorScale<T, N>& scale) {
        dense.h = h;
        reach_ = powers_of(h, 1);
        factor(jacobian);
        const X shifts = powers_of(T(h / 8), -1);
        if constexpr (N == dynamic) {
            filter_.factor(leading(shifts, rows()), jacobian);
        } else {
            filter_.factor(shifts, jacobian);
        }
        if (!converge(f, from, known, jacobian, scale) || !all_finite(end_slope)) {
            return infinite_error;
        }
        Stages changes = states;
        for (X& change : changes) {
            change -= from.x;
        }
        dense.terms = collocation_.dense(changes);
        slope_powers = collocation_.powers(slopes);
        return estimate(f, from, slope, known[stages], noise, shifts,
                        scale.weights(from.x, states[stages - 1]));
    }

  private:
    [[nodiscard]] std::size_t size() const { return orders_.size(); }
    /// Fewer than the size if sensitivities follow the values, and share their Jacobian.
    [[nodiscard]] std::size_t rows() const { return N == dynamic ? rows_ : N; }
    [[nodiscard]] std::size_t place(std::size_t stage, std::size_t i) const {
        return N != dynamic || i < rows()
                   ? (stage * rows()) + i
                   : (stages * rows()) + (stage * (size() - rows())) + (i - rows());
    }

    /// `base` to the power of each order, with that sign. Few orders are distinct.
    [[nodiscard]] X powers_of(const T& base, const T& sign) const {
        X powers = orders_;
        for (std::size_t i = 0; i < size(); ++i) {
            powers[i] = first_alike_[i] < i ? powers[first_alike_[i]]
                                            : T(odelith::pow(base, T(sign * orders_[i])));
        }
        return powers;
    }

    [[nodiscard]] T gain(std::size_t node, std::size_t stage, std::size_t i) const {
        return reach_[i] * weights_[node][stage][i];
    }

    void factor(const SquareMatrix<T, N>& jacobian) {
        rows_ = jacobian.size();
        coupling_.resize(stages * rows());
        for (std::size_t j = 0; j < stages; ++j) {
            for (std::size_t k = 0; k < rows(); ++k) {
                for (std::size_t n = 0; n < stages; ++n) {
                    for (std::size_t i = 0; i < rows(); ++i) {
                        coupling_(place(n, i), place(j, k)) = gain(n, j, i) * jacobian(i, k);
                    }
                }
            }
        }
        factor_shifted(lu_, T(1), coupling_);
    }

    void factor(const JacobianMatrix<T, N>& jacobian) {
        if (jacobian.sparse == nullptr) {
            factor(*jacobian.dense);
        } else if (jacobian.sparse->structure->elimination) {
            rows_ = jacobian.size();
            sparse_coupling_.assign(*jacobian.sparse, [&](std::size_t n, std::size_t j,
                                                          std::size_t i) { return gain(n, j, i); });
            factor_shifted(lu_, T(1), JacobianMatrix<T, unknowns>{&sparse_coupling_.matrix()});
        } else {
            factor(filled_in<N>(*jacobian.sparse));
        }
    }

    [[nodiscard]] X integral_to(std::size_t node) const {
        return X::generate(size(), [&](std::size_t i) -> T {
            T sum = 0;
            for (std::size_t j = 0; j < stages; ++j) {
                sum += weights_[node][j][i] * slopes[j][i];
            }
            return reach_[i] * sum;
        });
    }

    /// Newton's method. The slope at the end is needed whether or not another iteration follows.
    /// Its distance from the linearised one foretells the next correction, since the guess and the
    /// Jacobian are at their worst there.
    template <class F, class Matrix>
    bool converge(F& f, const Point<T, N>& from, const AtNodes& known, const Matrix& jacobian,
                  const ErrorScale<T, N>& scale) {
        using Verdict = NewtonConvergence::Verdict;
        const NewtonConvergence unstarted(from.x, scale);
        NewtonConvergence convergence = unstarted;
        if (has_guessed_slopes) {
            iterate(known, jacobian); // a better guess, for no call of f
        }
        end_slope = f(T(from.t + dense.h), states[stages - 1]);
        for (;;) {
            for (std::size_t n = 0; n + 1 < stages; ++n) {
                slopes[n] = f(T(from.t + (dense.h * T(Collocation::nodes[n]))), states[n]);
            }
            slopes[stages - 1] = end_slope;
            const Stages correction = iterate(known, jacobian);
            const X weights = scale.weights(from.x, states[stages - 1]);
            end_slope = f(T(from.t + dense.h), states[stages - 1]);
            if (const Verdict verdict = convergence.test(correction, weights);
                verdict != Verdict::go_on) {
                return verdict == Verdict::converged;
            }
            const std::array<X, 1> foretold{filter_.solve(T(4) * (end_slope - slopes[stages - 1]))};
            if (NewtonConvergence(unstarted).test(foretold, weights) == Verdict::converged) {
                return true;
            }
        }
    }

    template <class Matrix>
    Stages iterate(const AtNodes& known, const Matrix& jacobian) {
        auto all = Vector<T, unknowns>::zeros(stages * size());
        for (std::size_t n = 0; n < stages; ++n) {
            const X residual = (known[n] - states[n]) + integral_to(n);
            for (std::size_t i = 0; i < size(); ++i) {
                all[place(n, i)] = residual[i];
            }
        }
        all = lu_.solve(all);
        Stages correction{};
        for (std::size_t n = 0; n < stages; ++n) {
            correction[n] = X::generate(size(), [&](std::size_t i) { return all[place(n, i)]; });
            states[n] += correction[n];
            // The memory gets the slopes that give these states; f of them would magnify any stiff
            // error.
            add_product(slopes[n], jacobian, correction[n]);
        }
        return correction;
    }

    template <class Matrix>
    void add_product(X& sum, const Matrix& jacobian, const X& x) const {
        const std::size_t count = rows();
        jacobian.for_each_entry(
            [&](std::size_t i, std::size_t k, const T& entry) { sum[i] += x[k] * entry; });
        if constexpr (N == dynamic) {
            if (const std::size_t width = (size() / count) - 1; width > 0) {
                jacobian.for_each_entry([&](std::size_t i, std::size_t k, const T& entry) {
                    for (std::size_t c = 0; c < width; ++c) {
                        sum[count + (i * width) + c] += x[count + (k * width) + c] * entry;
                    }
                });
            }
        }
    }

    /// How far the dense output is from meeting the equation between the nodes, and at the start. A
    /// defect of the slope acts over about the distance between nodes, and stiffness damps it.
    template <class F>
    double estimate(F& f, const Point<T, N>& from, const X& slope, const X& known, const X& noise,
                    const X& shifts, const X& weights) {
        const T s = T(Collocation::nodes[stages]);
        const X inside = from.x + dense.change(s);
        const X gap = (known - inside) + integral_to(stages);
        const X defect =
            f(T(from.t + (s * dense.h)), inside) - Collocation::value(slope_powers, 1 - s);
        const X between = filter_.solve(X::generate(size(), [&](std::size_t i) -> T {
            return defect[i] + (magnitude(gap[i]) > noise[i] ? T(shifts[i] * gap[i]) : T(0));
        }));
        const X at_start = filter_.solve((slope - Collocation::value(slope_powers, T(1))) / T(4));
        return std::sqrt(max(squared_size(between, weights), squared_size(at_start, weights)));
    }

    Collocation collocation_;
    X orders_{};
    Vector<std::size_t, N> first_alike_{}; ///< For each compartment, the first that has its order.
    std::array<Stages, stages + 1> weights_{};
    X reach_{};
    std::size_t rows_ = 0;
    SquareMatrix<T, unknowns> coupling_;
    [[no_unique_address]] std::conditional_t<is_large, StageMatrix<T, stages>, std::tuple<>>
        sparse_coupling_;
    Solver<unknowns> lu_;
    Solver<N> filter_;
};

} // namespace odelith::detail
