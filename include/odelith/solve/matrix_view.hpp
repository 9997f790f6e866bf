#pragma once

#include <odelith/solve/solution.hpp>

#include <Eigen/Core>
#include <Eigen/LU> // which defines a view's inverse() and determinant()

#include <cstddef>

namespace odelith {

template <class T>
using MatrixView =
    Eigen::Map<const Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>,
               Eigen::Unaligned, Eigen::OuterStride<>>;

/// The states without a copy: a row for each sample and a column for each compartment.
template <class M, class T>
MatrixView<T> as_matrix(const Solution<M, T>& solution) {
    using State = StateOf<M, T>;
    static_assert(detail::check_static_sizes<State>());
    constexpr auto columns = static_cast<Eigen::Index>(field_count<State>);
    static_assert(sizeof(Sample<State>) == (field_count<State> + 1) * sizeof(T));
    // A sample is nothing but scalars, and its time is the first of them.
    const T* first = solution.empty() ? nullptr : &solution.data()->t + 1;
    return MatrixView<T>(first, static_cast<Eigen::Index>(solution.size()), columns,
                         Eigen::OuterStride<>(columns + 1));
}

template <class M, class T>
void as_matrix(const Solution<M, T>&&) = delete; // it would dangle: name the solution first

} // namespace odelith
