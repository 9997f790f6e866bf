#pragma once

#include <odelith/analysis/characteristic_roots.hpp>
#include <odelith/analysis/delay_verdict.hpp> // NOLINT(misc-header-include-cycle)
#include <odelith/analysis/time_dependence.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace odelith::detail {

/// Whether a total is conserved only if the lags are 0. It then lacks those who are on their way,
/// whose number depends on the history.
inline bool leaves_out_waiting(const MatrixXd& conserved, const std::vector<DelayTerm>& terms) {
    return conserved.rows() > 0 && std::ranges::any_of(terms, [&](const DelayTerm& term) {
               return product(conserved, term.matrix).cwiseAbs().maxCoeff() >
                      1e-6 * product(conserved.cwiseAbs(), term.matrix.cwiseAbs()).maxCoeff();
           });
}

template <class>
void check_history_free(const MatrixXd& conserved, const std::vector<DelayTerm>& terms,
                        const VectorXd& steady, const VectorXd& start) {
    if (leaves_out_waiting(conserved, terms) && (steady - start).norm() > 1e-6 * steady.norm()) {
        raise(
            ErrorCode::unsupported,
            "this model has a line of equilibria, and the history decides which one a run "
            "reaches. Solve to a late time, and give that state to equilibrium as the initial one");
    }
}

template <class>
DelayVerdict judge_with_delays(const std::vector<DelayTerm>& terms, std::size_t conserved_totals) {
    auto [spectrum, complete] = characteristic_roots(terms);
    Eigenvalues& roots = spectrum.values;
    std::size_t zeros = 0;
    for (; zeros < conserved_totals && !roots.empty(); ++zeros) {
        roots.erase(
            std::ranges::min_element(roots, {}, [](const auto& root) { return std::abs(root); }));
    }
    // The equilibrium itself may be known to only half its digits.
    const double noise = spectrum.noise + (1e-8 * terms.back().matrix.cwiseAbs().maxCoeff());
    const double growth = roots.empty() ? -HUGE_VAL : roots.front().real();
    const Stability verdict = growth > noise                ? Stability::unstable
                              : complete && growth < -noise ? Stability::stable
                                                            : Stability::undecided;
    roots.insert(std::ranges::find_if(roots, [](const auto& root) { return root.real() < 0; }),
                 zeros, 0);
    return {verdict, roots};
}

template <class>
bool term_varies(const ErasedProblem& part, const VectorXd& x, bool jacobian) {
    return varies_in_time(part, x, jacobian);
}

} // namespace odelith::detail
