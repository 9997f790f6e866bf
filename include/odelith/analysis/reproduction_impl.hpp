#pragma once

#include <odelith/analysis/next_generation.hpp>
#include <odelith/analysis/reproduction.hpp>
#include <odelith/analysis/time_dependence.hpp>
#include <odelith/analysis/vector_field.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <string>
#include <vector>

namespace odelith::detail {

class Reproduction {
  public:
    ErasedProblem problem;

    explicit Reproduction(const ErasedEpidemic& given)
        : problem(given.problem), infections_(given.infections),
          infected_(indices_named(problem.initial, given.infected)),
          counted_(given.counted.empty() ? infected_ : infected_among(given.counted)),
          inherits_infections_(given.inherits_infections) {
        if (infected_.empty()) {
            raise(ErrorCode::invalid_input, "the model lists no compartment as infected");
        }
        for (const std::string& name : given.counted) {
            if (infected_among({name}).empty()) {
                raise(ErrorCode::invalid_input,
                      "new infections can be counted only in compartments "
                      "that the model lists as infected, and {} holds none",
                      name);
            }
        }
    }

    /// It refers to this object.
    [[nodiscard]] Epidemic at(double t) const {
        return {vector_field(problem.model, problem.parameters, problem.initial, t),
                vector_field(infections_, problem.parameters, problem.initial, t), infected_,
                counted_};
    }

    [[nodiscard]] NextGeneration<ErasedModel> next_generation() const {
        const Epidemic epidemic = at(problem.span.start);
        const auto found = epidemic.disease_free(to_column(problem.initial));
        if (!found) {
            raise(ErrorCode::not_converged,
                  "no disease-free equilibrium was found: R0 needs a steady state with all "
                  "infected compartments empty, and so no imported cases. In a population that "
                  "grows or shrinks, use effective_reproduction");
        }
        const VectorXd& steady = *found;
        if (varies_in_time(problem, steady, false) || varies_in_time(problem, steady, true)) {
            raise(ErrorCode::unsupported,
                  "rhs changes with time, so R0 has no single next-generation matrix; hold "
                  "the forcing constant, or use effective_reproduction");
        }
        check_carriers(epidemic, epidemic.cleared(steady));
        check_inherited_rate(epidemic, epidemic.cleared(steady));
        if (epidemic.is_emptied_by_imports(to_column(problem.initial), steady)) {
            raise(ErrorCode::unsupported,
                  "the susceptible are infected even when nobody is infectious, as by imported "
                  "cases, so R0 is not defined; set those imports to 0, or use "
                  "effective_reproduction");
        }
        NextGeneration<ErasedModel> result{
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
    [[nodiscard]] double r0_near(const VectorXd& steady) const {
        const Epidemic epidemic = at(problem.span.start);
        const VectorXd moved = epidemic.disease_free(steady).value_or(steady);
        return radius(epidemic.next_generation(
            (moved - steady).norm() < 0.1 * steady.norm() ? moved : steady));
    }

    [[nodiscard]] double effective(const ErasedState& x, double t) const {
        check_finite(x, "{} is {}, but it must be finite").raise_if_any();
        const Epidemic epidemic = at(t);
        const VectorXd clear = epidemic.cleared(to_column(x));
        check_inherited_rate(epidemic, clear);
        // Each sample is checked, since a route of infection may open at any time.
        if (VectorXd(epidemic.field.slope(clear)(infected_)).isZero(0)) {
            check_carriers(epidemic, clear);
        } else {
            check_carriers_with_inflow(epidemic, clear);
        }
        return radius(epidemic.next_generation(to_column(x)));
    }

  private:
    void check_inherited_rate(const Epidemic& epidemic, const VectorXd& clear) const {
        if (inherits_infections_ && epidemic.infects_otherwise(clear)) {
            raise(ErrorCode::invalid_input,
                  "the model's rhs infects at another rate than the new_infections that it "
                  "inherits; replace new_infections too");
        }
    }

    void check_carriers(const Epidemic& epidemic, const VectorXd& clear) const {
        if (const auto carrier = epidemic.unlisted_carrier(clear)) {
            refuse_carrier(*carrier);
        }
    }

    /// Imported cases, or a carrier that is not empty, fill the infected from the susceptible. If
    /// recovery fills those again they look like carriers, and must be told apart.
    void check_carriers_with_inflow(const Epidemic& epidemic, const VectorXd& clear) const {
        if (!epidemic.unlisted_carrier(clear) || epidemic.infections.jacobian(clear).isZero(0)) {
            return; // without transmission the number is 0, whatever is listed
        }
        Indices ignored = epidemic.susceptible(clear);
        const auto ignore = [&](const Indices& more) {
            ignored.insert(ignored.end(), more.begin(), more.end());
        };
        auto carrier = epidemic.unlisted_carrier(clear, ignored);
        // A group that is out of season now shows itself as susceptible at another time.
        const auto [start, end] = problem.span;
        for (int k = 0; k < 32 && carrier; ++k) {
            ignore(at(start + (std::fmod(k * std::numbers::phi, 1) * (end - start)))
                       .susceptible(clear));
            carrier = epidemic.unlisted_carrier(clear, ignored);
        }
        if (carrier) {
            // Name the carrier rather than those that only it infects.
            ignore(epidemic.drained(clear));
            refuse_carrier(epidemic.unlisted_carrier(clear, ignored).value_or(*carrier));
        }
    }

    [[noreturn]] void refuse_carrier(Eigen::Index carrier) const {
        raise(ErrorCode::invalid_input,
              "infection passes through {}, so the model must list it in `infected`",
              field_name(problem.initial, static_cast<std::size_t>(carrier)));
    }

    [[nodiscard]] Indices infected_among(const Counted& names) const {
        Indices found = indices_named(problem.initial, names);
        std::erase_if(found,
                      [&](Eigen::Index i) { return !std::ranges::binary_search(infected_, i); });
        return found;
    }

    static double radius(const MatrixXd& matrix) {
        return spectral_radius(free_spectrum(matrix, MatrixXd(0, 0)).values);
    }

    ErasedModel infections_;
    Indices infected_;
    Indices counted_;
    bool inherits_infections_;
};

template <class>
NextGeneration<ErasedModel> find_next_generation(const ErasedEpidemic& epidemic) {
    return Reproduction(epidemic).next_generation();
}

template <class>
ErasedState find_elasticities(const ErasedEpidemic& epidemic) {
    Reproduction moved(epidemic);
    const auto base = moved.next_generation();
    if (base.r0 == 0) {
        raise(ErrorCode::singular, "R0 is 0, so it has no elasticities");
    }
    const ErasedState& given = epidemic.problem.parameters;
    ErasedState elasticities = given;
    set_each(elasticities, [&](std::size_t i) {
        const auto log_r0 = [&](double shift) {
            moved.problem.parameters = given;
            moved.problem.parameters.flat[i] *= std::exp(shift);
            return std::log(moved.r0_near(to_column(base.disease_free)));
        };
        constexpr double h = 1e-4;
        return ((8 * (log_r0(h) - log_r0(-h))) - (log_r0(2 * h) - log_r0(-2 * h))) / (12 * h);
    });
    return elasticities;
}

template <class>
std::vector<double> find_effective_numbers(const ErasedEpidemic& epidemic,
                                           const std::vector<Sample<ErasedState>>& samples,
                                           const std::vector<ParameterChange>& changes) {
    Reproduction reproduction(epidemic);
    auto change = changes.begin();
    std::vector<double> numbers;
    numbers.reserve(samples.size());
    for (const auto& [t, x] : samples) {
        for (; change != changes.end() && change->first_sample <= numbers.size(); ++change) {
            reproduction.problem.parameters.flat[change->parameter] = change->value;
        }
        numbers.push_back(reproduction.effective(x, t));
    }
    return numbers;
}

} // namespace odelith::detail
