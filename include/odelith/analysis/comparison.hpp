#pragma once

#include <odelith/methods/runge_kutta/dormand_prince853.hpp>
#include <odelith/methods/stiff/switching.hpp>
#include <odelith/solve/solve.hpp>

#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace odelith {

/// A method with its step or tolerance, to be compared with others.
template <class Method, class Stepping>
struct Candidate {
    std::string name;
    Method method;
    Stepping stepping;
};

template <class Method, class Stepping>
Candidate(std::string, Method, Stepping) -> Candidate<Method, Stepping>;

/// How one run differs from the reference.
template <Fields State>
struct Accuracy {
    std::string name;
    Statistics statistics;
    std::vector<Sample<State>> errors; ///< The absolute error at each sample of the run.
    State largest{};                   ///< The largest of those in each compartment.
    std::optional<Error> failure;      ///< If the run failed, the rest describes it up to there.

    /// The largest error of all; infinite if the run failed.
    [[nodiscard]] double worst() const {
        return failure ? std::numeric_limits<double>::infinity()
                       : detail::to_double(detail::largest_magnitude(flatten(largest)));
    }
};

template <Fields State>
struct Comparison {
    std::vector<Accuracy<State>> rows;
};

struct Convergence {
    struct Row {
        double step = 0;
        double error = 0;            ///< The largest over all samples and compartments.
        std::optional<double> order; ///< As seen from the row before, if both errors allow.
    };

    std::vector<Row> rows;
};

namespace detail {

/// An exact solution, a `Solution`, or anything else that gives the state at a time.
template <class Reference, class P>
concept ReferenceFor = requires(const Reference& reference, const typename P::Scalar& t) {
    { reference(t) } -> std::convertible_to<typename P::State>;
};

template <class P, class Reference, class Method, class Stepping>
Accuracy<typename P::State> measure(const P& problem, const Reference& reference,
                                    const Candidate<Method, Stepping>& candidate) {
    using State = typename P::State;
    const auto result = odelith::try_solve(problem, candidate.method, candidate.stepping);
    if (!result.ok() && result.value().empty()) {
        raise(in_context(result.error(), "{}: ", candidate.name).error()); // bad input
    }
    Accuracy<State> accuracy{candidate.name,
                             result.statistics(),
                             {},
                             {},
                             result.ok() ? std::nullopt : std::optional(result.error())};
    auto largest = Flat<State>::zeros(scalar_count(problem.initial));
    for (const auto& sample : result.value()) {
        const State expected = reference(sample.t);
        check_sizes(expected, problem.initial, "the reference").raise_if_any();
        check_finite(expected, "the reference has {} = {}, but it must be finite").raise_if_any();
        Flat<State> error = flatten(sample.x) - flatten(expected);
        for (std::size_t i = 0; i < error.size(); ++i) {
            error[i] = magnitude(error[i]);
            largest[i] = max(largest[i], error[i]);
        }
        accuracy.errors.push_back({sample.t, unflatten(error, sample.x)});
    }
    accuracy.largest = unflatten(largest, problem.initial);
    return accuracy;
}

} // namespace detail

/// The problem solved about as well as its scalar allows, but to no more than 20 digits.
template <detail::AnyProblem P, class M = typename P::Model, class T = typename P::Scalar>
Solution<M, T> reference_solution(const P& problem) {
    using Method =
        std::conditional_t<detail::HasMemory<P>, detail::DefaultMethod<P>,
                           Switching<DormandPrince853, RadauIIAWith<FiniteDifferenceJacobian>>>;
    const double relative =
        max((detail::HasMemory<P> ? 500 : 8) * detail::to_double(detail::epsilon<T>()), 1e-20);
    // Each compartment is held to its own start, and an empty one to the least that any holds.
    detail::check_problem(problem).raise_if_any();
    auto absolute = flatten(problem.initial);
    T least = detail::largest_magnitude(absolute) > 0 ? detail::largest_magnitude(absolute) : T(1);
    for (const T& value : absolute) {
        least = value == 0 ? least : min(least, odelith::abs(value));
    }
    for (T& value : absolute) {
        value = static_cast<T>(relative / 100) * max(least, odelith::abs(value));
    }
    return odelith::solve(
        problem, Method{},
        Tolerance{relative}.per_compartment(unflatten(absolute, problem.initial)));
}

/// The errors of each candidate. One that fails on the way is reported in its row.
template <detail::AnyProblem P, detail::ReferenceFor<P> Reference, class... Methods,
          class... Steppings>
Comparison<typename P::State> compare(const P& problem, const Reference& reference,
                                      const Candidate<Methods, Steppings>&... candidates) {
    return {{detail::measure(problem, reference, candidates)...}};
}

template <detail::AnyProblem P, class... Methods, class... Steppings>
Comparison<typename P::State> compare(const P& problem,
                                      const Candidate<Methods, Steppings>&... candidates) {
    return odelith::compare(problem, odelith::reference_solution(problem), candidates...);
}

/// The error and the observed order at `first` and at each of so many halvings of it.
template <detail::AnyProblem P, detail::ReferenceFor<P> Reference, class Method>
Convergence convergence(const P& problem, const Reference& reference, const Method& method,
                        const Step& first, int halvings = 4) {
    if (halvings < 1) {
        detail::raise(ErrorCode::invalid_input,
                      "a convergence study needs 1 halving or more, not {}", halvings);
    }
    const double finest = std::ldexp(first.size(), -halvings);
    detail::check_problem(problem).raise_if_any();
    detail::check_step(problem.span, finest > 0 ? Step(finest) : first, Limits{}.samples)
        .raise_if_any();
    Convergence study;
    for (int k = 0; k <= halvings; ++k) {
        const Step step(std::ldexp(first.size(), -k));
        const double error =
            detail::measure(problem, reference, Candidate{"convergence", method, step}).worst();
        const double order = k > 0 ? std::log2(study.rows.back().error / error) : std::nan("");
        study.rows.push_back(
            {step.size(), error, std::isfinite(order) ? std::optional(order) : std::nullopt});
    }
    return study;
}

template <detail::AnyProblem P, class Method>
Convergence convergence(const P& problem, const Method& method, const Step& first,
                        int halvings = 4) {
    return odelith::convergence(problem, odelith::reference_solution(problem), method, first,
                                halvings);
}

} // namespace odelith
