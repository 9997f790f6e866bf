#pragma once

#include <odelith/methods/stiff/square_matrix.hpp>

#include <Eigen/Core>

#include <cstddef>

namespace odelith::detail {

constexpr Eigen::Index index(std::size_t i) { return static_cast<Eigen::Index>(i); }

template <class S, std::size_t N>
Eigen::Map<const Eigen::MatrixX<S>> eigen_view(const SquareMatrix<S, N>& matrix) {
    return {matrix.data(), index(matrix.size()), index(matrix.size())};
}

} // namespace odelith::detail
