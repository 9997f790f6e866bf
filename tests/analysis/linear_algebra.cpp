#include "support/checks.hpp"

#include <odelith/analysis/linear_algebra.hpp>

#include <cmath>

using Eigen::MatrixXd;
using odelith::detail::product;

namespace {

MatrixXd of_rank(Eigen::Index rows, Eigen::Index columns, Eigen::Index rank) {
    const auto entry = [](Eigen::Index i, Eigen::Index j) {
        return std::sin(static_cast<double>((i + 1) * (j + 2) * (i + (2 * j) + 3)));
    };
    return product(MatrixXd::NullaryExpr(rows, rank, entry),
                   MatrixXd::NullaryExpr(rank, columns, entry));
}

double gap(const MatrixXd& a, const MatrixXd& b) { return (a - b).norm(); }

} // namespace

TEST_CASE("A pseudo-inverse meets Penrose's four conditions, at any shape, rank and scale") {
    const Eigen::Index rows = GENERATE(4, 9);
    const Eigen::Index columns = GENERATE(4, 9);
    const MatrixXd a = of_rank(rows, columns, GENERATE(0, 1, 3, 4));
    const double scale = GENERATE(1e-200, 1.0, 1e200);
    const MatrixXd x = scale * odelith::detail::pseudo_inverse(scale * a, 1e-13);
    const MatrixXd ax = product(a, x);
    const MatrixXd xa = product(x, a);
    CHECK(gap(product(ax, a), a) <= 1e-12 * a.norm());
    CHECK(gap(product(xa, x), x) <= 1e-12 * x.norm());
    CHECK(gap(ax, ax.transpose()) < 1e-12);
    CHECK(gap(xa, xa.transpose()) < 1e-12);
}

TEST_CASE("A null space is orthonormal and whole") {
    const Eigen::Index rank = GENERATE(0, 1, 3, 6);
    const MatrixXd a = of_rank(9, 6, rank);
    const MatrixXd basis = odelith::detail::null_space(a, 1e-11);
    REQUIRE(basis.cols() == 6 - rank);
    CHECK(product(a, basis).norm() < 1e-13);
    CHECK(gap(product(basis.transpose(), basis), MatrixXd::Identity(6 - rank, 6 - rank)) < 1e-14);
}
