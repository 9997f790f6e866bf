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
#include <memory>

namespace odelith::detail {

/// Up to this many compartments, dense matrices cost too little to be worth avoiding.
inline constexpr Eigen::Index largest_small_model = 16;

/// The Jacobian as an implicit method holds it, which is sparse where that pays.
using Linearised = Linearisation<ExactJacobian, double, dynamic>;

/// A model at one time and one set of parameters.
struct VectorField {
    std::function<VectorXd(const VectorXd&)> slope;
    std::function<MatrixXd(const VectorXd&)> jacobian;
    std::function<Linearised(const VectorXd&)> linearised;
};

/// It refers to the parameters, and follows changes to them. Fields of one model may share what is
/// `known` of its pattern.
inline VectorField
vector_field(const ErasedModel& model, const ErasedState& parameters, const ErasedState& like,
             double t, const std::shared_ptr<Sparsity>& known = std::make_shared<Sparsity>()) {
    model.check_no_mass("an analysis of equilibria, stability or R0").raise_if_any();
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
            }),
            .linearised = at_state([t, known](F& f, const X& x) {
                f.keep_sparsity_in(*known);
                Linearised linear;
                linear.update(f, {t, x}, f(t, x), 0.0);
                return linear;
            })};
}

inline VectorField vector_field(const ErasedProblem& problem) {
    return vector_field(problem.model, problem.parameters, problem.initial, problem.span.start);
}

/// The size of the terms in each slope at `x`: |J| |x|.
inline VectorXd term_sizes(const Linearised& linear, const VectorXd& x) {
    VectorXd sizes = VectorXd::Zero(x.size());
    linear.by_state().for_each_entry([&](std::size_t i, std::size_t j, double entry) {
        sizes(index(i)) += std::abs(entry * x(index(j)));
    });
    return sizes;
}

} // namespace odelith::detail
