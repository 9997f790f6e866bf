#pragma once

#include <odelith/analysis/analysed.hpp>
#include <odelith/analysis/infections.hpp>
#include <odelith/core/flow_agreement.hpp>
#include <odelith/solve/solution.hpp>

#include <Eigen/Core>

#include <array>
#include <string>
#include <vector>

namespace odelith {

/// Which new infections start a generation, by the compartments that they enter. Empty means all.
using Counted = std::vector<std::string>;

template <class M>
struct NextGeneration {
    double r0 = 0;
    StateOf<M> disease_free{};
    std::vector<std::string> infected; ///< The rows and columns of `matrix`.
    Eigen::MatrixXd matrix;            ///< Entry (i, j): the new cases in i from one in j.
};

namespace detail {

/// All that the next-generation method needs.
struct ErasedEpidemic {
    ErasedProblem problem;
    ErasedModel infections;
    std::vector<std::string> infected;
    Counted counted;
    bool inherits_infections = false; ///< From a ready-made model, whose `rhs` was replaced.
};

template <class = void>
NextGeneration<ErasedModel> find_next_generation(const ErasedEpidemic& epidemic);

template <class = void>
ErasedState find_elasticities(const ErasedEpidemic& epidemic);

template <class = void>
std::vector<double> find_effective_numbers(const ErasedEpidemic& epidemic,
                                           const std::vector<Sample<ErasedState>>& samples,
                                           const std::vector<ParameterChange>& changes);

/// A problem in the forms that its reproduction numbers need.
template <class M>
struct AnalysedEpidemic : Analysed<M> {
    static_assert(
        HasReproductionNumber<M>,
        "odelith: for R0, give the model `static constexpr std::array infected{\"I\"}` and "
        "either flows or new_infections(t, x, p), which returns the terms of rhs that are new "
        "infections");

    Infections<M> infections{this->plain.model, this->plain.initial};
    Erasure erased_infections{infections, this->plain.initial, this->plain.parameters,
                              AlsoOn<ErasedDual>{}};
    ErasedEpidemic epidemic;

    template <AnyProblem P>
    AnalysedEpidemic(const P& problem, const Counted& counted)
        : Analysed<M>(problem),
          epidemic{this->erased, erased_infections.model(), infected_names<M>(), counted,
                   KeepsReadyMadeInfections<M>} {
        if constexpr (InfectsByFlows<M>) {
            check_flows_agree(this->plain).raise_if_any();
        }
    }

    template <class Samples>
    [[nodiscard]] std::vector<double>
    effective_numbers(const Samples& samples,
                      const std::vector<ParameterChange>& changes = {}) const {
        std::vector<Sample<ErasedState>> all;
        all.reserve(samples.size());
        for (const auto& [t, x] : samples) {
            check_sizes(x, this->plain.initial, "the sample").raise_if_any();
            all.push_back({to_double(t), this->erasure.state(x)});
        }
        return find_effective_numbers(epidemic, all, changes);
    }
};

} // namespace detail

template <detail::AnyProblem P>
NextGeneration<typename P::Model> next_generation(const P& problem, const Counted& counted = {}) {
    const detail::AnalysedEpidemic<typename P::Model> subject(problem, counted);
    const auto found = detail::find_next_generation(subject.epidemic);
    return {found.r0, detail::restored(found.disease_free, subject.plain.initial), found.infected,
            found.matrix};
}

/// The basic reproduction number: the spectral radius of the next-generation matrix.
template <detail::AnyProblem P>
double r0(const P& problem, const Counted& counted = {}) {
    return odelith::next_generation(problem, counted).r0;
}

/// For each parameter, the relative change of R0 over the relative change of that parameter. The
/// disease-free state moves with it.
template <detail::AnyProblem P>
ParametersOf<typename P::Model> r0_elasticities(const P& problem, const Counted& counted = {}) {
    const detail::AnalysedEpidemic<typename P::Model> subject(problem, counted);
    return detail::restored(detail::find_elasticities(subject.epidemic), subject.plain.parameters);
}

/// The reproduction number among the susceptibles that are left in that sample.
template <detail::AnyProblem P>
double effective_reproduction(const P& problem, const Sample<typename P::State>& sample,
                              const Counted& counted = {}) {
    return detail::AnalysedEpidemic<typename P::Model>(problem, counted)
        .effective_numbers(std::array{sample})[0];
}

/// The same at each sample of a run. Parameters that an action or an event has changed count from
/// then on.
template <detail::AnyProblem P>
std::vector<double>
effective_reproduction(const P& problem, const Solution<typename P::Model, typename P::Scalar>& run,
                       const Counted& counted = {}) {
    return detail::AnalysedEpidemic<typename P::Model>(problem, counted)
        .effective_numbers(run, detail::RunAccess::parameter_changes(run));
}

} // namespace odelith

#if !defined(ODELITH_COMPILED)
#include <odelith/analysis/reproduction_impl.hpp>
#endif
