#pragma once

#include <odelith/analysis/analysed.hpp>
#include <odelith/analysis/columns.hpp>
#include <odelith/analysis/jacobian.hpp>
#include <odelith/analysis/stability.hpp>

#include <cstddef>
#include <vector>

namespace odelith {
namespace detail {

/// What the analyses that start from an equilibrium need besides its public fields.
template <class M>
struct EquilibriumContext {
    Problem<M> problem;
    VectorXd orders;
    MatrixXd conserved;
    Spectrum spectrum;
};

} // namespace detail

template <class M>
struct Equilibrium {
    StateOf<M> state{};
    Eigenvalues eigenvalues; ///< By falling real part, with an exact 0 for each conserved total.
    bool stable = false;     ///< The verdict is `stable`; false also if it is undecided.
    Stability verdict = Stability::undecided;
    std::size_t conserved_totals = 0;
    bool isolated = true;                  ///< False on a line of equilibria, or at a bifurcation.
    detail::EquilibriumContext<M> context; ///< Not public.
};

namespace detail {

using ErasedEquilibrium = Equilibrium<ErasedModel>;

/// The same equilibrium, of the same problem in another type.
template <class To, class From>
Equilibrium<To> with_problem(const Equilibrium<From>& steady, const Problem<To>& problem) {
    const auto& context = steady.context;
    return {.state = from_column(to_column(steady.state), problem.initial),
            .eigenvalues = steady.eigenvalues,
            .stable = steady.stable,
            .verdict = steady.verdict,
            .conserved_totals = steady.conserved_totals,
            .isolated = steady.isolated,
            .context = {problem, context.orders, context.conserved, context.spectrum}};
}

template <class = void>
ErasedEquilibrium find_equilibrium(const ErasedProblem& problem);

template <class = void>
std::vector<ErasedEquilibrium> find_equilibria(const ErasedProblem& problem, std::size_t starts);

inline constexpr std::size_t usual_starts = 200;

template <class P>
constexpr bool check_has_verdict() {
    constexpr bool known = !IsReduced<P>;
    static_assert(known, "odelith: the stability of an equilibrium is not known for this "
                         "derivative; its states are those of the plain problem");
    return known;
}

} // namespace detail

/// An equilibrium with the conserved totals of `problem.initial`, by Newton's method from there.
/// If that finds none, or only empties compartments into an unstable one, the
/// result is where the model's own run ends.
template <detail::AnyProblem P>
Equilibrium<typename P::Model> equilibrium(const P& problem) {
    static_assert(detail::check_has_verdict<P>());
    const detail::Analysed<typename P::Model> subject(problem);
    return detail::with_problem(detail::find_equilibrium(subject.erased), subject.plain);
}

/// The equilibria without negative compartments that Newton's method finds from so many starts,
/// with the conserved totals of `problem.initial`. A line of them gives one for each set of empty
/// compartments.
template <detail::AnyProblem P>
std::vector<Equilibrium<typename P::Model>> equilibria(const P& problem,
                                                       std::size_t starts = detail::usual_starts) {
    static_assert(detail::check_has_verdict<P>());
    const detail::Analysed<typename P::Model> subject(problem);
    std::vector<Equilibrium<typename P::Model>> all;
    for (const auto& steady : detail::find_equilibria(subject.erased, starts)) {
        all.push_back(detail::with_problem(steady, subject.plain));
    }
    return all;
}

} // namespace odelith

#if !defined(ODELITH_COMPILED)
#include <odelith/analysis/equilibrium_impl.hpp>
#endif
