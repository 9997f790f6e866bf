#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/system.hpp>
#include <odelith/methods/stiff/eigen_view.hpp>

#include <Eigen/Core>

#include <cstddef>

// Analysis computes in `double` on dynamic matrices and a type-erased model, so that its algorithms
// are compiled once and not for each model.
namespace odelith::detail {

using Eigen::MatrixXd;
using Eigen::VectorXd;

template <class T, std::size_t N>
VectorXd to_column(const Vector<T, N>& flat) {
    VectorXd column(index(flat.size()));
    for (std::size_t i = 0; i < flat.size(); ++i) {
        column.data()[i] = to_double(flat[i]);
    }
    return column;
}

template <Fields S>
VectorXd to_column(const S& fields) {
    return to_column(flatten(fields));
}

template <Fields S>
S from_column(const VectorXd& column, S like) {
    set_each(like, [&](std::size_t i) { return column.data()[i]; });
    return like;
}

/// `call(f, flat)` with the model as a system, and `x` as a flat state with the sizes of `like`.
template <class M, class Call>
auto with_system(const M& model, const ParametersOf<M>& parameters, const Window<double>& window,
                 const StateOf<M>& like, const VectorXd& x, Call call) {
    RhsBuffers<M, double> buffers(like);
    System<M, double> f(model, parameters, window, {}, buffers);
    auto result = call(f, flatten(from_column(x, like)));
    if constexpr (NeedsBuffers<M, double>) {
        buffers.failure.raise_if_any();
    }
    return result;
}

} // namespace odelith::detail
