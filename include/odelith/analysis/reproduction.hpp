#pragma once

#include <odelith/analysis/next_generation.hpp>
#include <odelith/analysis/vector_field.hpp>
#include <odelith/solve/solution.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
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

/// A model's `new_infections` in the place of its `rhs`, so that it can be differentiated alike.
template <class M>
struct Infections {
    template <class T>
    using State = StateOf<M, T>;
    template <class T>
    using Parameters = ParametersOf<M, T>;

    static constexpr bool reals_only = RealsOnly<M>;

    const M* model;

    template <class T>
    auto rhs(const T& t, const State<T>& x, const Parameters<T>& p) const
        -> decltype(model->new_infections(t, x, p)) {
        return model->new_infections(t, x, p);
    }
};

template <class M>
class EpidemicOf {
    static_assert(
        requires { M::infected; } && Model<Infections<M>>,
        "odelith: for R0, give the model `static constexpr std::array infected{\"I\"}` and "
        "new_infections(t, x, p), which returns the terms of rhs that are new infections");

  public:
    Problem<M> problem;

    template <class P>
    EpidemicOf(const P& given, const Counted& counted)
        : problem(plain_problem(given)),
          infected_(compartments_named(problem.initial, M::infected)),
          counted_(counted.empty() ? infected_ : infected_among(counted)) {
        if (infected_.empty()) {
            raise(ErrorCode::invalid_input, "the model lists no compartment as infected");
        }
        for (const std::string& name : counted) {
            if (infected_among({name}).empty()) {
                raise(ErrorCode::invalid_input,
                      "new infections can be counted only in compartments "
                      "that the model lists as infected, and {} holds none",
                      name);
            }
        }
    }

    /// It refers to this object.
    [[nodiscard]] Epidemic at(double t) {
        infections_.model = &problem.model;
        return {vector_field(problem.model, problem.parameters, problem.initial, t),
                vector_field(infections_, problem.parameters, problem.initial, t), infected_,
                counted_};
    }

    [[nodiscard]] NextGeneration<M> next_generation() {
        const Epidemic epidemic = at(problem.span.start);
        const auto found = epidemic.disease_free(to_column(problem.initial));
        if (!found) {
            raise(ErrorCode::not_converged,
                  "no disease-free equilibrium was found: R0 needs a steady state with all "
                  "infected compartments empty. In a population that grows or shrinks, use "
                  "effective_reproduction");
        }
        const VectorXd& steady = *found;
        if (varies_in_time(problem, steady, false) || varies_in_time(problem, steady, true)) {
            raise(ErrorCode::unsupported, "rhs changes with time, so no one matrix gives R0; hold "
                                          "the forcing constant, or use effective_reproduction");
        }
        NextGeneration<M> result{
            0, from_column(steady, problem.initial), {}, epidemic.next_generation(steady)};
        result.r0 = radius(result.matrix);
        for (const Eigen::Index i : infected_) {
            result.infected.push_back(field_name(problem.initial, static_cast<std::size_t>(i)));
        }
        return result;
    }

    /// R0 after the parameters have moved slightly from where `steady` was free of disease. If that
    /// upsets a balance, as of births and deaths, and no equilibrium is left nearby, the old one is
    /// used.
    double r0_near(const VectorXd& steady) {
        const Epidemic epidemic = at(problem.span.start);
        const VectorXd moved = epidemic.disease_free(steady).value_or(steady);
        return radius(epidemic.next_generation(
            (moved - steady).norm() < 0.1 * steady.norm() ? moved : steady));
    }

    template <class State>
    double effective(const State& x, double t) {
        check_sizes(x, problem.initial, "the sample").raise_if_any();
        check_finite(x, "{} is {}, but it must be finite").raise_if_any();
        return radius(at(t).next_generation(to_column(x)));
    }

  private:
    [[nodiscard]] Indices infected_among(const Counted& names) const {
        Indices found = compartments_named(problem.initial, names);
        std::erase_if(found,
                      [&](Eigen::Index i) { return !std::ranges::binary_search(infected_, i); });
        return found;
    }

    static double radius(const MatrixXd& matrix) {
        return spectral_radius(free_spectrum(matrix, MatrixXd(0, 0)).values);
    }

    Infections<M> infections_{};
    Indices infected_;
    Indices counted_;
};

} // namespace detail

template <detail::AnyProblem P>
NextGeneration<typename P::Model> next_generation(const P& problem, const Counted& counted = {}) {
    return detail::EpidemicOf<typename P::Model>(problem, counted).next_generation();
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
    using Parameters = ParametersOf<typename P::Model>;
    detail::EpidemicOf<typename P::Model> epidemic(problem, counted);
    const auto base = epidemic.next_generation();
    if (base.r0 == 0) {
        detail::raise(ErrorCode::singular, "R0 is 0, so it has no elasticities");
    }

    const Flat<Parameters> given = flatten(epidemic.problem.parameters);
    Parameters elasticities = epidemic.problem.parameters;
    detail::set_each(elasticities, [&](std::size_t i) {
        const auto log_r0 = [&](double shift) {
            Flat<Parameters> moved = given;
            moved[i] *= std::exp(shift);
            detail::assign(epidemic.problem.parameters, moved);
            return std::log(epidemic.r0_near(detail::to_column(base.disease_free)));
        };
        constexpr double h = 1e-4;
        return ((8 * (log_r0(h) - log_r0(-h))) - (log_r0(2 * h) - log_r0(-2 * h))) / (12 * h);
    });
    return elasticities;
}

/// The reproduction number among the susceptibles that are left in that sample.
template <detail::AnyProblem P>
double effective_reproduction(const P& problem, const Sample<typename P::State>& sample,
                              const Counted& counted = {}) {
    return detail::EpidemicOf<typename P::Model>(problem, counted)
        .effective(sample.x, detail::to_double(sample.t));
}

/// The same at each sample of a run, with the problem's parameters.
template <detail::AnyProblem P>
std::vector<double>
effective_reproduction(const P& problem, const Solution<typename P::Model, typename P::Scalar>& run,
                       const Counted& counted = {}) {
    detail::EpidemicOf<typename P::Model> epidemic(problem, counted);
    std::vector<double> numbers;
    numbers.reserve(run.size());
    for (const auto& sample : run) {
        numbers.push_back(epidemic.effective(sample.x, detail::to_double(sample.t)));
    }
    return numbers;
}

} // namespace odelith
