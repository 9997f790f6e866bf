#pragma once

#include <odelith/methods/sparse/sparse_matrix.hpp>
#include <odelith/methods/stiff/square_matrix.hpp>

#include <algorithm>
#include <cstddef>

namespace odelith::detail {

/// Refers to a Jacobian that is known only at run time to be sparse or dense.
template <class T, std::size_t N>
struct JacobianMatrix {
    const SparseMatrix<T>* sparse = nullptr; ///< If it is null, the matrix is `dense`.
    const SquareMatrix<T, N>* dense = nullptr;

    [[nodiscard]] std::size_t size() const { return sparse ? sparse->size() : dense->size(); }

    T operator()(std::size_t i, std::size_t j) const {
        return sparse ? (*sparse)(i, j) : (*dense)(i, j);
    }

    [[nodiscard]] Vector<T, N> diagonal() const {
        return sparse ? sparse->template diagonal<N>() : dense->diagonal();
    }

    template <class Visit>
    void for_each_entry(Visit visit) const {
        sparse ? sparse->for_each_entry(visit) : dense->for_each_entry(visit);
    }
};

template <std::size_t N, class T>
SquareMatrix<T, N> filled_in(const SparseMatrix<T>& sparse) {
    SquareMatrix<T, N> full;
    full.resize(sparse.size());
    std::fill_n(&full(0, 0), sparse.size() * sparse.size(), T(0));
    sparse.for_each_entry(
        [&](std::size_t i, std::size_t j, const T& entry) { full(i, j) = entry; });
    return full;
}

} // namespace odelith::detail
