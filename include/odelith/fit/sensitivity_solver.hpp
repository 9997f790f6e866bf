#pragma once

#include <odelith/erased/solve.hpp>
#include <odelith/fit/sensitivity_system.hpp>
#include <odelith/solve/solve.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Solves a `SensitivitySystem` as an erased model. `P` is an erased problem of any kind.
template <class P, class Method, class Stepping>
class SensitivitySolver {
    using System = SensitivitySystem<>;

  public:
    static constexpr bool shares =
        shares_jacobian<Method> && is_tolerance<Stepping> && !IsReduced<P>;

    /// A method that needs the Jacobian of the whole system would pay the cube of the directions.
    static constexpr std::size_t few_seeds = 2;
    static constexpr std::size_t most_seeds =
        shares || (!Implicit<Method> && rows_per_compartment<Method>() == 0 && !IsReduced<P>)
            ? dynamic
            : few_seeds;

    SensitivitySolver(const P& problem, const ErasedObserver& observer,
                      const std::vector<Seed>& seeds, bool checked)
        : problem_(&problem), system_(problem.initial, problem.parameters, observer, seeds),
          seeds_(&seeds), solve_instead_(&observer.solve_instead), checked_(checked) {
        names_.reserve(system_.size());
        names_ = problem.model.table->compartments;
        names_.resize(system_.rows(), "the case count");
        names_.resize(system_.size(), "a derivative");
    }

    template <class... Options>
    Prediction run(const std::vector<double>& times, const Method& method, const Stepping& stepping,
                   const Options&... options) {
        System* const self = &system_;
        const ModelTable values{.rhs = {&System::template rhs<false>},
                                .model = static_cast<const void*>(&self),
                                .stops = problem_->model.stops(),
                                .has_stops = problem_->model.has_stops()};
        ModelTable table = values;
        table.checked_by_caller = checked_;
        if (system_.width() > 0) {
            table.rhs[0] = &System::template rhs<true>;
            table.value_count = system_.rows();
            table.values_only = &values;
            table.shares_jacobian = shares && !*solve_instead_;
        }
        const auto problem = erased_problem(table);
        const auto result = [&] {
            if constexpr (std::same_as<Method, DefaultMethod<P>> &&
                          std::same_as<Stepping, Tolerance> && sizeof...(Options) == 0 &&
                          !IsReduced<P>) {
                if constexpr (HasOrders<P>) {
                    if (*solve_instead_) {
                        return (*solve_instead_)(
                            problem, by_row(zeros_like<ErasedState>(problem_->initial), 1),
                            stepping, times);
                    }
                }
                return solve_at(problem, stepping, times); // odelith::compiled holds it ready
            } else {
                return odelith::try_solve(problem, method, lift(stepping), lift(options)...,
                                          odelith::at(times));
            }
        }();
        if (!result.ok()) {
            return {.failure = Failure(result.error())};
        }
        return read(result.value(), result.warnings());
    }

  private:
    [[nodiscard]] Prediction read(const Solution<ErasedModel>& samples,
                                  const std::vector<Warning>& warnings) {
        Prediction found{.derivatives = std::vector<std::vector<double>>(seeds_->size()),
                         .warnings = warnings};
        found.values.reserve(samples.size());
        for (std::vector<double>& column : found.derivatives) {
            column.reserve(samples.size());
        }
        for (const auto& [t, x] : samples) {
            system_.read(t, x.flat.data(), found);
        }
        for (std::size_t k = 0; k < seeds_->size(); ++k) {
            found.derivatives[k].resize(system_.doubtful(k) ? 0 : found.values.size());
            for (double& derivative : found.derivatives[k]) {
                derivative /= (*seeds_)[k].unit;
            }
        }
        return found;
    }

    template <class Entry>
    [[nodiscard]] ErasedState state(Entry entry) const {
        return {{Buffer<double>::generate(system_.size(), entry), names_.data()}};
    }

    /// A derivative takes the number of its compartment, and a count of cases takes `for_counts`.
    [[nodiscard]] ErasedState by_row(const ErasedState& fields, double for_counts) const {
        return state([&](std::size_t i) {
            const std::size_t row = i < system_.rows() ? i : (i - system_.rows()) / system_.width();
            return row < fields.flat.size() ? fields.flat[row] : for_counts;
        });
    }

    double* column_in(ErasedState& x, std::size_t row, std::size_t column) const {
        return x.flat.data() + system_.rows() + (row * system_.width()) + column;
    }

    void shift_orders(ErasedState& orders) const {
        for (std::size_t k = 0; k < seeds_->size(); ++k) {
            const auto& [setting, shift] = (*seeds_)[k];
            for (std::size_t row = 0;
                 setting->part >= Setting::Part::order && row < system_.compartments(); ++row) {
                if (setting->part == Setting::Part::every_order || setting->index == row) {
                    double* const copies = column_in(orders, row, system_.copies_of(k));
                    copies[0] += shift;
                    copies[1] += 2 * shift;
                }
            }
        }
    }

    [[nodiscard]] auto erased_problem(const ModelTable& table) const {
        // The passes keep the parameters that they use. These are for the driver's checks.
        Problem<ErasedModel> plain{state([&](std::size_t i) { return system_.initial()[i]; }),
                                   problem_->parameters,
                                   problem_->span,
                                   {&table}};
        if constexpr (HasOrders<P>) {
            auto memory =
                with_equation_of(EquationOf<P>{}, *problem_, plain,
                                 [&](const ErasedState& x, int cases) { return by_row(x, cases); });
            shift_orders(memory.orders);
            if constexpr (requires { memory.initial_derivative; }) {
                for (std::size_t row = 0; memory.initial_derivative && row < system_.rows();
                     ++row) {
                    std::fill_n(column_in(*memory.initial_derivative, row, 0), system_.first_copy(),
                                0.0);
                }
            }
            return memory;
        } else {
            return plain;
        }
    }

    /// One of a solve's choices, as it applies to the whole system.
    template <class Choice>
    auto lift(const Choice& choice) {
        if constexpr (is_option_of<Choice, OptionKind::action>) {
            const auto act = [this, &choice](double t, ErasedState& x, ErasedState& p) {
                system_.apply(choice.act, t, x.flat.data(), p.flat.data());
            };
            return Scheduled<OptionKind::action, decltype(choice.times.given), decltype(act)>{
                choice.times, act};
        } else if constexpr (is_tolerance<Choice> && !std::same_as<Choice, Tolerance>) {
            return Tolerance{choice.relative}.per_compartment(
                by_row(choice.absolute, *std::ranges::min_element(choice.absolute.flat)));
        } else {
            return choice;
        }
    }

    const P* problem_;
    System system_;
    const std::vector<Seed>* seeds_;
    const SolveInstead* solve_instead_;
    bool checked_;
    std::vector<std::string> names_;
};

} // namespace odelith::detail
