#pragma once

#include <odelith/core/setting.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/fit/own_steps.hpp>
#include <odelith/fit/sensitivity_solver.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Whether a run ends at the problem's own end, or at the last time that is asked for.
enum class RunEnd : std::uint8_t { span, last_time };

/// The runs behind an `ObservationModel`. An erased problem comes with an `ErasedObserver`, and may
/// run on dual numbers. Any other comes with an `Observer`, and keeps its type in its steps.
template <class P, class AnyObserver, class Method, class Stepping, class... Options>
class ObservedProblem {
    static constexpr bool erased = std::same_as<AnyObserver, ErasedObserver>;

  public:
    /// With `may_loosen`, a request may ask for a looser tolerance.
    ObservedProblem(const P& problem, AnyObserver observer, bool may_loosen, const Method& method,
                    const Stepping& stepping, const Options&... options)
        : problem_(problem), observer_(std::move(observer)), method_(method), stepping_(stepping),
          options_(options...), may_loosen_(may_loosen) {}

    [[nodiscard]] std::size_t most_seeds() const {
        if constexpr (erased) {
            using Solver = SensitivitySolver<P, Method, Stepping>;
            if (observer_.takes_duals) {
                return observer_.solve_instead ? Solver::few_seeds : Solver::most_seeds;
            }
        }
        return 0;
    }

    [[nodiscard]] std::vector<double> resolve(const std::vector<Setting>& settings,
                                              const std::vector<double>& values) const {
        P problem = with(settings, values);
        observer_.start(problem.initial, problem.parameters);
        return setting_values(problem);
    }

    [[nodiscard]] Prediction solve(const PredictionRequest& request, const std::vector<Seed>& seeds,
                                   bool keeps_span) const {
        P problem = with(request.settings, request.values);
        problem.span.end = keeps_span ? problem.span.end : request.times.back();
        if (Failure failure = check(problem)) {
            return {.failure = std::move(failure)};
        }
        Stepping stepping = stepping_;
        [[maybe_unused]] const bool loosens = may_loosen_ && request.precision.relative > 0;
        if constexpr (std::same_as<Stepping, Tolerance>) {
            // The default method for memory is of high order, and errs far less than it may.
            constexpr double slack = HasOrders<P> && has_safeguards<Method> ? 100 : 1;
            stepping.relative =
                loosens ? std::min(slack * request.precision.relative, 1e-2) : stepping.relative;
        }
        return std::apply(
            [&](const auto&... option) {
                if constexpr (erased) {
                    return SensitivitySolver<P, Method, Stepping>(
                               problem, observer_, seeds, loosens && request.precision.checked)
                        .run(request.times, method_, stepping, option...);
                } else {
                    return solve_with_own_steps(problem, observer_, request.times, method_,
                                                stepping, option...);
                }
            },
            options_);
    }

  private:
    [[nodiscard]] Failure check(const P& problem) const {
        Failure failure = check_problem(problem);
        if constexpr (erased) {
            if (!failure && observer_.check_flows != nullptr) {
                return observer_.check_flows(*problem.model.table, problem.span.start,
                                             problem.initial.flat.data(),
                                             problem.parameters.flat.data());
            }
        }
        return failure;
    }

    [[nodiscard]] P with(const std::vector<Setting>& settings,
                         const std::vector<double>& values) const {
        P problem = problem_;
        for (std::size_t k = 0; k < settings.size(); ++k) {
            settings[k].set(problem, values[k]);
        }
        return problem;
    }

    P problem_;
    AnyObserver observer_;
    Method method_;
    Stepping stepping_;
    std::tuple<Options...> options_;
    bool may_loosen_;
};

template <class P, class AnyObserver, class... Choices>
ObservationModel make_observation_model(const P& problem, AnyObserver observer, RunEnd end,
                                        bool may_loosen, const Choices&... choices) {
    ObservationModel made{
        every_setting(problem), setting_values(problem), problem.span.start, {}, 0, {}, {}};
    for (const auto& quantity : observer.quantities) {
        made.measures.push_back(quantity.measure);
    }
    const auto shared = std::make_shared<const ObservedProblem<P, AnyObserver, Owned<Choices>...>>(
        problem, std::move(observer), may_loosen, owned(choices)...);
    made.most_seeds = shared->most_seeds();
    made.solve = [shared, end](const PredictionRequest& request, const std::vector<Seed>& seeds) {
        return shared->solve(request, seeds, end == RunEnd::span);
    };
    made.resolve = [shared](const std::vector<Setting>& settings,
                            const std::vector<double>& values) {
        return shared->resolve(settings, values);
    };
    return made;
}

/// The same with the default method. `P` is a `Problem<ErasedModel>` or an `ErasedProblem`.
template <class P>
ObservationModel default_observation_model(const P& problem, ErasedObserver&& observer, RunEnd end,
                                           bool may_loosen, const Tolerance& tolerance);

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/fit/observed_problem_impl.hpp>
#endif
