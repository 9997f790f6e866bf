#pragma once

#include <odelith/analysis/columns.hpp>
#include <odelith/analysis/linear_algebra.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/system.hpp>
#include <odelith/erased/model.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>
#include <odelith/solve/options.hpp>

#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>

namespace odelith::detail {

/// A model at one time and one set of parameters.
struct VectorField {
    std::function<VectorXd(const VectorXd&)> slope;
    std::function<MatrixXd(const VectorXd&)> jacobian;
};

/// It refers to the parameters, and follows changes to them.
inline VectorField vector_field(const ErasedModel& model, const ErasedState& parameters,
                                const ErasedState& like, double t) {
    if (const std::size_t size = scalar_count(like); size > Limits{}.matrix_rows) {
        raise(ErrorCode::limit_reached,
              "an analysis needs dense matrices, so it takes at most {} compartments, not {}",
              Limits{}.matrix_rows, size);
    }
    using F = System<ErasedModel, double>;
    using X = Flat<ErasedState>;
    const auto at_state = [model, &parameters, like, t](auto call) {
        return [model, &parameters, like, t, call](const VectorXd& x) {
            return with_system(model, parameters, {.earliest = t, .latest = t}, like, x, call);
        };
    };
    return {.slope = at_state([t](F& f, const X& x) { return to_column(f(t, x)); }),
            .jacobian = at_state([t](F& f, const X& x) -> MatrixXd {
                Linearisation<DenseExactJacobian, double, dynamic> linear;
                linear.update(f, {t, x}, f(t, x), 0.0);
                return eigen_view(linear.by_state());
            })};
}

inline VectorField vector_field(const ErasedProblem& problem) {
    return vector_field(problem.model, problem.parameters, problem.initial, problem.span.start);
}

/// Whether the slope at `x`, or its Jacobian, differs at some times across the span.
inline bool varies_in_time(const ErasedProblem& problem, const VectorXd& x, bool jacobian) {
    const auto read = [&](double share) -> MatrixXd {
        const auto [start, end] = problem.span;
        const VectorField field = vector_field(problem.model, problem.parameters, problem.initial,
                                               start + (share * (end - start)));
        return jacobian ? field.jacobian(x) : MatrixXd(field.slope(x));
    };
    const MatrixXd first = read(0);
    const MatrixXd size = vector_field(problem).jacobian(x).cwiseAbs();
    const MatrixXd allowed = 1e-9 * (jacobian ? size : product(size, x.cwiseAbs()));
    bool same = true;
    for (int k = 1; k <= 64 && same; ++k) {
        const double share = std::fmod(k * std::numbers::phi, 1); // in step with no period
        same = ((read(share) - first).cwiseAbs().array() <= allowed.array()).all();
    }
    return !same;
}

} // namespace odelith::detail
