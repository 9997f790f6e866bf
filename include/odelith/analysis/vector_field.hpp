#pragma once

#include <odelith/analysis/linear_algebra.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/system.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/options.hpp>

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

template <class T, std::size_t N>
VectorXd to_column(const Vector<T, N>& flat) {
    return VectorXd::NullaryExpr(index(flat.size()), [&](Eigen::Index i) {
        return to_double(flat[static_cast<std::size_t>(i)]);
    });
}

template <Fields S>
VectorXd to_column(const S& fields) {
    return to_column(flatten(fields));
}

template <Fields S>
S from_column(const VectorXd& column, S like) {
    set_each(like, [&](std::size_t i) { return column(index(i)); });
    return like;
}

/// `call(f, flat)` with the model as a system, and `x` as a flat state with the sizes of `like`.
template <class M, class Call>
auto with_system(const M& model, const ParametersOf<M>& parameters, const Window<double>& window,
                 const StateOf<M>& like, const VectorXd& x, Call call) {
    RhsBuffers<M, double> buffers(like);
    System<M, double> f(model, parameters, window, {}, buffers);
    auto result = call(f, flatten(from_column(x, like)));
    if constexpr (HasRunTimeSizes<M>) {
        buffers.failure.raise_if_any();
    }
    return result;
}

/// The checked problem in `double`, without any orders.
template <AnyProblem P, class M = typename P::Model>
Problem<M> plain_problem(const P& problem) {
    static_assert(Ordinary<P> || HasOrders<P>, "odelith: this kind of problem has no analysis");
    static_assert(check_model<M, double>());
    check_problem(problem).raise_if_any();
    return {.initial = convert_fields<StateOf<M>>(problem.initial),
            .parameters = convert_fields<ParametersOf<M>>(problem.parameters),
            .span = {to_double(problem.span.start), to_double(problem.span.end)},
            .model = problem.model};
}

/// It refers to the model and the parameters, and follows changes to them.
template <class M>
VectorField vector_field(const M& model, const ParametersOf<M>& parameters, const StateOf<M>& like,
                         double t) {
    using F = System<M, double>;
    using X = Flat<StateOf<M>>;
    const auto at_state = [&model, &parameters, like, t](auto call) {
        return [&model, &parameters, like, t, call](const VectorXd& x) {
            return with_system(model, parameters, {.earliest = t, .latest = t}, like, x, call);
        };
    };
    return {
        .slope = at_state([t](F& f, const X& x) { return to_column(f(t, x)); }),
        .jacobian = at_state([t](F& f, const X& x) -> MatrixXd {
            if (x.size() > Limits{}.matrix_rows) {
                raise(
                    ErrorCode::limit_reached,
                    "an analysis needs dense matrices, so it takes at most {} compartments, not {}",
                    Limits{}.matrix_rows, x.size());
            }
            Linearisation<ExactJacobian, double, field_count<StateOf<M>>> linear;
            linear.update(f, {t, x}, f(t, x), 0.0);
            return linear.by_state().view();
        })};
}

template <class M>
VectorField vector_field(const Problem<M>& problem) {
    return vector_field(problem.model, problem.parameters, problem.initial, problem.span.start);
}

/// Whether the slope at `x`, or its Jacobian, differs at some times across the span.
template <class M>
bool varies_in_time(const Problem<M>& problem, const VectorXd& x, bool jacobian) {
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
