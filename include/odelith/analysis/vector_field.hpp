#pragma once

#include <odelith/analysis/linear_algebra.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/system.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/solve/input_checks.hpp>

#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>

// Analysis computes in `double` on dynamic matrices, so that its algorithms are compiled once and
// not for each model.
namespace odelith::detail {

/// A model at one time and one set of parameters.
struct VectorField {
    std::function<VectorXd(const VectorXd&)> slope;
    std::function<MatrixXd(const VectorXd&)> jacobian;
};

template <Fields S>
VectorXd to_column(const S& fields) {
    const Flat<S> flat = flatten(fields);
    return VectorXd::NullaryExpr(index(flat.size()), [&](Eigen::Index i) {
        return to_double(flat[static_cast<std::size_t>(i)]);
    });
}

template <Fields S>
S from_column(const VectorXd& column) {
    return unflatten<S>(Flat<S>::generate([&](std::size_t i) { return column(index(i)); }));
}

/// The checked problem in `double`, without any orders.
template <AnyProblem P, class M = typename P::Model>
Problem<M> plain_problem(const P& problem) {
    static_assert(check_model<M, double>());
    check_problem(problem).raise_if_any();
    return {.initial = convert_fields<StateOf<M>>(problem.initial),
            .parameters = convert_fields<ParametersOf<M>>(problem.parameters),
            .span = {to_double(problem.span.start), to_double(problem.span.end)},
            .model = problem.model};
}

/// It refers to the model and the parameters, and follows changes to them.
template <class M>
VectorField vector_field(const M& model, const ParametersOf<M>& parameters, double t) {
    using State = StateOf<M>;
    const System<M, double> system(model, parameters, {.earliest = t, .latest = t});
    return {.slope =
                [f = system, t](const VectorXd& x) mutable {
                    return to_column(unflatten<State>(f(t, flatten(from_column<State>(x)))));
                },
            .jacobian = [f = system, t](const VectorXd& x) mutable -> MatrixXd {
                const Point<double, field_count<State>> at{t, flatten(from_column<State>(x))};
                Linearisation<ExactJacobian, double, field_count<State>> linear;
                linear.update(f, at, f(t, at.x), 0.0);
                return linear.by_state().view();
            }};
}

template <class M>
VectorField vector_field(const Problem<M>& problem) {
    return vector_field(problem.model, problem.parameters, problem.span.start);
}

/// Whether the slope at `x`, or its Jacobian, differs at some times across the span.
template <class M>
bool varies_in_time(const Problem<M>& problem, const VectorXd& x, bool jacobian) {
    const auto read = [&](double share) -> MatrixXd {
        const auto [start, end] = problem.span;
        const VectorField field =
            vector_field(problem.model, problem.parameters, start + (share * (end - start)));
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
