#pragma once

#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/fractional/collocation.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>
#include <odelith/methods/stiff/newton.hpp>
#include <odelith/methods/stiff/shifted_lu.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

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

  public:
    using Stages = typename Collocation::template Stages<N>;
    using AtNodes = std::array<X, stages + 1>;

    Stages states{}; ///< A guess before `solve`, and the result after.
    Stages slope_powers{};
    DensePolynomial<T, N, stages> dense;
    X end_slope{};

    CollocationStep() = default;

    explicit CollocationStep(const X& orders) : orders_(orders) {
        for (Stages& row : weights_) {
            set_zeros(row, size());
        }
        for (std::size_t i = 0; i < size(); ++i) {
            const auto rows = Collocation::integrals(orders[i]);
            for (std::size_t n = 0; n <= stages; ++n) {
                for (std::size_t j = 0; j < stages; ++j) {
                    weights_[n][j][i] = rows[n][j];
                }
            }
        }
    }

    [[nodiscard]] const Collocation& collocation() const { return collocation_; }

    /// `noise` is what rounding may have added to `known`. Returns the error in tolerances.
    template <class F>
    double solve(F& f, const Point<T, N>& from, const X& slope, const T& h, const AtNodes& known,
                 const X& noise, const SquareMatrix<T, N>& jacobian,
                 const ErrorScale<T, N>& scale) {
        dense.h = h;
        reach_ = X::generate(size(), [&](std::size_t i) { return odelith::pow(h, orders_[i]); });
        factor(jacobian);
        NewtonConvergence convergence(from.x, scale);
        NewtonConvergence::Verdict verdict = NewtonConvergence::Verdict::go_on;
        while (verdict == NewtonConvergence::Verdict::go_on) {
            const Stages correction = iterate(f, from.t, known, jacobian);
            verdict = convergence.test(correction, scale.weights(from.x, states[stages - 1]));
        }
        end_slope = f(T(from.t + h), states[stages - 1]);
        if (verdict == NewtonConvergence::Verdict::failed || !all_finite(end_slope)) {
            return infinite_error;
        }
        Stages changes = states;
        for (X& change : changes) {
            change -= from.x;
        }
        dense.terms = collocation_.dense(changes);
        slope_powers = collocation_.powers(slopes_);
        return estimate(f, from, slope, known[stages], noise, jacobian,
                        scale.weights(from.x, states[stages - 1]));
    }

  private:
    [[nodiscard]] std::size_t size() const { return orders_.size(); }
    [[nodiscard]] std::size_t place(std::size_t stage, std::size_t i) const {
        return (stage * size()) + i;
    }

    void factor(const SquareMatrix<T, N>& jacobian) {
        coupling_.resize(stages * size());
        for (std::size_t j = 0; j < stages; ++j) {
            for (std::size_t k = 0; k < size(); ++k) {
                for (std::size_t n = 0; n < stages; ++n) {
                    for (std::size_t i = 0; i < size(); ++i) {
                        coupling_(place(n, i), place(j, k)) =
                            reach_[i] * weights_[n][j][i] * jacobian(i, k);
                    }
                }
            }
        }
        factor_shifted(lu_, T(1), coupling_);
    }

    [[nodiscard]] X integral_to(std::size_t node) const {
        return X::generate(size(), [&](std::size_t i) -> T {
            T sum = 0;
            for (std::size_t j = 0; j < stages; ++j) {
                sum += weights_[node][j][i] * slopes_[j][i];
            }
            return reach_[i] * sum;
        });
    }

    template <class F>
    Stages iterate(F& f, const T& t, const AtNodes& known, const SquareMatrix<T, N>& jacobian) {
        for (std::size_t n = 0; n < stages; ++n) {
            slopes_[n] = f(T(t + (dense.h * T(Collocation::nodes[n]))), states[n]);
        }
        auto all = Vector<T, unknowns>::zeros(stages * size());
        for (std::size_t n = 0; n < stages; ++n) {
            const X residual = (known[n] - states[n]) + integral_to(n);
            std::copy(residual.begin(), residual.end(), &all[place(n, 0)]);
        }
        all = lu_.solve(all);
        Stages correction{};
        for (std::size_t n = 0; n < stages; ++n) {
            correction[n] = X::generate(size(), [&](std::size_t i) { return all[place(n, i)]; });
            states[n] += correction[n];
            // The memory gets the slopes that give these states; f of them would magnify any stiff
            // error.
            for (std::size_t k = 0; k < size(); ++k) {
                slopes_[n] += correction[n][k] *
                              X::generate(size(), [&](std::size_t i) { return jacobian(i, k); });
            }
        }
        return correction;
    }

    /// How far the dense output is from meeting the equation between the nodes, and at the start. A
    /// defect of the slope acts over about the distance between nodes, and stiffness damps it.
    template <class F>
    double estimate(F& f, const Point<T, N>& from, const X& slope, const X& known, const X& noise,
                    const SquareMatrix<T, N>& jacobian, const X& weights) {
        const X shifts = X::generate(
            size(), [&](std::size_t i) -> T { return odelith::pow(T(dense.h / 8), -orders_[i]); });
        filter_.factor(shifts, jacobian);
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
    std::array<Stages, stages + 1> weights_{};
    X reach_{};
    Stages slopes_{};
    SquareMatrix<T, unknowns> coupling_;
    ShiftedLu<T, unknowns> lu_;
    ShiftedLu<T, N> filter_;
};

} // namespace odelith::detail
