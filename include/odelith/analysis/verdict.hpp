#pragma once

#include <odelith/analysis/equilibrium_search.hpp>
#include <odelith/analysis/spectrum.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <utility>

namespace odelith::detail {

/// Stable where |arg lambda| > order * pi / 2 for every eigenvalue; order 1 is the classical rule.
inline Stability judge_sector(const Spectrum& spectrum, double order) {
    const double edge = order * std::numbers::pi / 2;
    Stability verdict = Stability::stable;
    for (const auto& value : spectrum.values) {
        const double inside =
            std::abs(value) * std::sin(std::clamp(edge - std::abs(std::arg(value)),
                                                  -std::numbers::pi / 2, std::numbers::pi / 2));
        if (inside > spectrum.noise) {
            return Stability::unstable;
        }
        verdict = inside < -spectrum.noise ? verdict : Stability::undecided;
    }
    return verdict;
}

/// With unequal orders no eigenvalues decide. This counts the zeros of det(diag(s^order) - J) in
/// the right half-plane from how its angle turns along the imaginary axis.
inline Stability judge_mixed_orders(MatrixXd jacobian, const VectorXd& orders) {
    balance(jacobian);
    const Spectrum spectrum = free_spectrum(jacobian, MatrixXd(0, 0));
    const double slowest = std::abs(*std::ranges::min_element(
        spectrum.values, {}, [](const auto& value) { return std::abs(value); }));
    if (slowest <= spectrum.noise) {
        return Stability::undecided;
    }
    const auto angle_at = [&](double log_frequency) {
        Eigen::MatrixXcd matrix = -jacobian.cast<std::complex<double>>();
        for (Eigen::Index i = 0; i < orders.size(); ++i) {
            const std::complex<double> power =
                orders(i) * std::complex(log_frequency, std::numbers::pi / 2);
            matrix(i, i) += std::exp(std::complex(std::min(power.real(), 300.0), power.imag()));
            matrix.row(i) /= matrix.row(i).cwiseAbs().maxCoeff();
        }
        return std::arg(determinant_of(matrix));
    };
    const double reach =
        (std::abs(std::log(slowest)) + std::abs(std::log(jacobian.cwiseAbs().sum())) + 12) /
        orders.minCoeff();
    double turned = 0;
    double stride = 0.05;
    double at = -reach;
    for (double angle = angle_at(at); at < reach;) {
        const double turn = std::remainder(angle_at(at + stride) - angle, 2 * std::numbers::pi);
        if (std::abs(turn) < 0.3) {
            turned += turn;
            angle += turn;
            at += std::exchange(stride, std::min(2 * stride, std::max(0.05, reach / 1e4)));
        } else if (stride < 1e-10) {
            return Stability::undecided; // a zero on the axis
        } else {
            stride /= 2;
        }
    }
    return (orders.sum() / 2) - (turned / std::numbers::pi) < 0.5 ? Stability::stable
                                                                  : Stability::unstable;
}

/// Turns the 0 of each conserved total into a decay, and leaves the other modes as they are.
inline MatrixXd with_totals_damped(const MatrixXd& jacobian, const MatrixXd& conserved) {
    return conserved.rows() == 0
               ? jacobian
               : MatrixXd(jacobian - (jacobian.cwiseAbs().maxCoeff() *
                                      product(pseudo_inverse(conserved, 1e-13), conserved)));
}

inline Stability judge_jacobian(const MatrixXd& jacobian, const MatrixXd& conserved,
                                const VectorXd& orders) {
    return orders.minCoeff() == orders.maxCoeff()
               ? judge_sector(free_spectrum(jacobian, conserved), orders(0))
               : judge_mixed_orders(with_totals_damped(jacobian, conserved), orders);
}

/// How far the eigenvalues may lie from those of a `nearby` matrix. A double one moves with the
/// root of the difference.
inline double eigenvalue_shift(MatrixXd matrix, const MatrixXd& nearby) {
    const MatrixXd difference = nearby - matrix;
    const VectorXd scales = balance(matrix);
    const MatrixXd balanced = scales.cwiseInverse().asDiagonal() * difference * scales.asDiagonal();
    const auto norm = [](const MatrixXd& each) {
        return each.cwiseAbs().colwise().sum().maxCoeff();
    };
    return balanced.allFinite() ? 10 * std::sqrt(norm(balanced) * norm(matrix)) : HUGE_VAL;
}

/// A verdict counts only if it also holds very close by, since at a double root the equilibrium
/// itself is known to only half its digits. `spectrum` is the free one at `x`.
inline Stability judge(const EquilibriumSearch& search, const VectorXd& x, const Spectrum& spectrum,
                       const VectorXd& orders) {
    const MatrixXd jacobian = search.field.jacobian(x);
    const bool one_order = orders.minCoeff() == orders.maxCoeff();
    const Stability verdict = one_order ? judge_sector(spectrum, orders(0))
                                        : judge_jacobian(jacobian, search.conserved, orders);
    const auto holds_at = [&](double shift) {
        const MatrixXd nearby = search.field.jacobian(x * (1 + shift));
        // Eigenvalues take most of a large model's time, and a clear verdict needs no more of them.
        if (one_order && x.size() > largest_small_model) {
            const double blur = spectrum.noise + eigenvalue_shift(jacobian, nearby);
            if (judge_sector({spectrum.values, blur}, orders(0)) == verdict) {
                return true;
            }
        }
        return judge_jacobian(nearby, search.conserved, orders) == verdict;
    };
    return verdict != Stability::undecided && holds_at(1e-7) && holds_at(-1e-7)
               ? verdict
               : Stability::undecided;
}

inline Spectrum spectrum_at(const EquilibriumSearch& search, const VectorXd& x) {
    return free_spectrum(search.field.jacobian(x), search.conserved);
}

} // namespace odelith::detail
