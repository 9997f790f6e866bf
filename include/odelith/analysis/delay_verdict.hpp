#pragma once

#include <odelith/analysis/columns.hpp>
#include <odelith/analysis/delay_term.hpp>
#include <odelith/analysis/linear_algebra.hpp>
#include <odelith/erased/model.hpp>

#include <cstddef>
#include <vector>

namespace odelith::detail {

struct DelayVerdict {
    Stability verdict = Stability::undecided;
    Eigenvalues roots{};
};

template <class = void>
DelayVerdict judge_with_delays(const std::vector<DelayTerm>& terms, std::size_t conserved_totals);

/// Throws if the history decides which equilibrium of a line a run from `start` reaches.
template <class = void>
void check_history_free(const MatrixXd& conserved, const std::vector<DelayTerm>& terms,
                        const VectorXd& steady, const VectorXd& start);

/// For the part of a model that one lag gives: whether its slope at `x`, or its Jacobian, changes
/// with time.
template <class = void>
bool term_varies(const ErasedProblem& part, const VectorXd& x, bool jacobian);

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/analysis/delay_verdict_impl.hpp>
#endif
