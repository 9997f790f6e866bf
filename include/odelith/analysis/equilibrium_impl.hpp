#pragma once

#include <odelith/analysis/equilibrium.hpp>
#include <odelith/analysis/equilibrium_search.hpp>
#include <odelith/analysis/time_dependence.hpp>
#include <odelith/analysis/verdict.hpp>
#include <odelith/methods/stiff/rodas5.hpp>
#include <odelith/solve/solve.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace odelith::detail {

/// The search around a problem's start. A total that `rhs` conserves stays put only if its
/// compartments share an order, and it starts without a derivative.
inline EquilibriumSearch search_for(const ErasedProblem& problem) {
    EquilibriumSearch search =
        EquilibriumSearch::around(vector_field(problem), to_column(problem.initial));
    if (search.conserved.rows() > 0 && has_memory(problem)) {
        const MatrixXd onto_totals =
            product(pseudo_inverse(search.conserved, 1e-13), search.conserved);
        const VectorXd orders = to_column(problem.orders);
        const VectorXd drift = to_column(
            problem.initial_derivative.value_or(zeros_like<ErasedState>(problem.initial)));
        if (MatrixXd(MatrixXd(onto_totals * orders.asDiagonal()) -
                     MatrixXd(orders.asDiagonal() * onto_totals))
                    .norm() > 1e-9 ||
            product(onto_totals, drift).norm() > 1e-9 * drift.norm()) {
            raise(ErrorCode::unsupported,
                  "rhs conserves a total, but unequal orders or the initial derivatives do "
                  "not, so the start does not say which steady state the run reaches");
        }
    }
    return search;
}

inline ErasedEquilibrium describe(const ErasedProblem& problem, const EquilibriumSearch& search,
                                  const VectorXd& x, TimeSearch& times) {
    const VectorXd orders = to_column(problem.orders);
    if (varies_in_time(problem, x, false, times)) {
        raise(ErrorCode::unsupported,
              "rhs changes with time, so a steady state at t = {} does not stay steady; hold the "
              "forcing constant",
              problem.span.start);
    }
    const Spectrum spectrum = spectrum_at(search, x);
    const Stability verdict = varies_in_time(problem, x, true, times)
                                  ? Stability::undecided
                                  : judge(search, x, spectrum, orders);
    const auto conserved = static_cast<std::size_t>(search.conserved.rows());
    Eigenvalues all = spectrum.values;
    all.insert(std::ranges::find_if(all, [](const auto& value) { return value.real() < 0; }),
               conserved, 0);
    return {
        .state = from_column(x, problem.initial),
        .eigenvalues = all,
        .stable = verdict == Stability::stable,
        .verdict = verdict,
        .conserved_totals = conserved,
        .isolated = std::ranges::none_of(
            spectrum.values, [&](const auto& value) { return std::abs(value) <= spectrum.noise; }),
        .context = {without_memory(problem), orders, search.conserved, spectrum}};
}

/// The steady state that integration reaches, looked for after ever longer times.
inline std::optional<VectorXd> steady_state_of_run(Problem<ErasedModel> problem,
                                                   const EquilibriumSearch& search) {
    const double rate = search.field.jacobian(to_column(problem.initial)).cwiseAbs().maxCoeff();
    for (int decade = 1; decade < 16; ++decade) {
        problem.span.end = problem.span.start + (std::pow(10, decade) / (rate > 0 ? rate : 1));
        const auto run = odelith::try_solve(
            problem, Rodas5{}, Tolerance{1e-8, 1e-30 * extent(to_column(problem.initial))},
            final_state, Limits{.steps = 50'000});
        if (!run.ok()) {
            break;
        }
        const VectorXd x = to_column(run.value()).cwiseMax(search.keeps_sign ? 0 : -HUGE_VAL);
        auto steady = search.from(x);
        if (steady && (*steady - x).norm() <= 1e-8 * x.norm()) {
            return steady;
        }
    }
    return std::nullopt;
}

/// The k-th start: near or far in scale, and now and then with compartments empty.
inline VectorXd scattered(const VectorXd& centre, std::size_t k, UniformSequence& scatter) {
    const double emptiness = k % 3 == 0 ? 0.4 : 0;
    const double decades = k % 5 == 4 ? 36 : k % 4 < 2 ? 2 : 9;
    return centre.unaryExpr([&](double value) {
        const double size = value > 0 && scatter() < 0.5 ? value : extent(centre);
        return scatter() < emptiness ? 0
                                     : size * std::pow(10, (decades / 3) - (decades * scatter()));
    });
}

/// The state with ever more of its small compartments empty. The infected are usually among them.
inline std::vector<VectorXd> without_small_compartments(const VectorXd& x) {
    std::vector<VectorXd> starts;
    for (const double share : {1e-6, 1e-4, 1e-2, 0.3}) {
        const VectorXd start = (x.array() < share * extent(x)).select(0, x);
        if (start != (starts.empty() ? x : starts.back())) {
            starts.push_back(start);
        }
    }
    return starts;
}

inline bool same_equilibrium(const VectorXd& a, const VectorXd& b, bool both_on_lines) {
    const auto empty_alike = (a.array() == 0) == (b.array() == 0);
    return both_on_lines
               ? empty_alike.all()
               : ((a - b).array().abs() <= (1e-6 * a.array().abs()) + (1e-11 * extent(a))).all();
}

inline bool has_emptied(const VectorXd& start, const VectorXd& end) {
    return ((end.array() == 0) && (start.array() != 0)).any();
}

template <class>
ErasedEquilibrium find_equilibrium(const ErasedProblem& problem) {
    const VectorXd start = to_column(problem.initial);
    EquilibriumSearch search = search_for(problem);
    std::optional<VectorXd> found = search.from(start);
    const bool collapsed = found && has_emptied(start, *found) &&
                           judge(search, *found, spectrum_at(search, *found),
                                 to_column(problem.orders)) == Stability::unstable;
    if ((!found || collapsed) && !varies_in_time(problem, start, false)) {
        const auto settled = steady_state_of_run(without_memory(problem), search);
        found = settled ? settled : found;
    }
    if (!found) {
        search.keeps_sign = false;
        found = search.from(start);
    }
    UniformSequence scatter;
    for (int k = 0; !found && k < 8; ++k) { // the start may sit where the Jacobian is singular
        found =
            search.from(start.unaryExpr([&](double value) { return value * (0.7 + scatter()); }));
    }
    if (!found) {
        raise(
            ErrorCode::not_converged,
            "no equilibrium was found from the initial state, by Newton's method or by running "
            "the model. Start closer to one; if a compartment only accumulates, there may be none");
    }
    TimeSearch times;
    return describe(problem, search, *found, times);
}

template <class>
std::vector<ErasedEquilibrium> find_equilibria(const ErasedProblem& problem, std::size_t starts) {
    const VectorXd initial = to_column(problem.initial);
    EquilibriumSearch search = search_for(problem);
    search.keeps_sign = true;
    std::vector<ErasedEquilibrium> all;
    TimeSearch times;
    const auto keep_if_new = [&](const std::optional<VectorXd>& found) {
        const auto known = [&](bool on_line) {
            return std::ranges::any_of(all, [&](const auto& steady) {
                return same_equilibrium(to_column(steady.state), *found,
                                        on_line && !steady.isolated);
            });
        };
        if (found && !known(false)) {
            times.is_fine = !known(true);
            auto steady = describe(problem, search, *found, times);
            if (steady.isolated || !known(true)) {
                all.push_back(std::move(steady));
            }
        }
    };
    if (starts > 0) {
        const auto nearest = search.from(initial.cwiseMax(0));
        keep_if_new(nearest);
        // Among many compartments, a scattered start is seldom close enough in all of them.
        if (initial.size() > largest_small_model) {
            if ((!nearest || has_emptied(initial, *nearest)) &&
                !varies_in_time(problem, initial, false)) {
                keep_if_new(steady_state_of_run(without_memory(problem), search));
            }
            for (const VectorXd& start : without_small_compartments(initial)) {
                keep_if_new(search.from(start));
            }
        }
    }
    UniformSequence scatter;
    for (std::size_t k = 1; k < starts; ++k) {
        // Around the start or an earlier find, which may be of quite another scale.
        const VectorXd centre =
            all.empty() || k % 2 == 0 ? initial : to_column(all[(k / 2) % all.size()].state);
        keep_if_new(search.from(scattered(centre, k, scatter)));
    }
    if (all.empty()) {
        raise(ErrorCode::not_converged,
              "no equilibrium without negative compartments was found from {} starts", starts);
    }
    std::ranges::sort(all, {}, [](const auto& steady) {
        const VectorXd x = to_column(steady.state);
        return std::pair((x.array() != 0).count(), std::vector<double>(x.begin(), x.end()));
    });
    return all;
}

} // namespace odelith::detail
