#pragma once

#include <odelith/core/system.hpp>
#include <odelith/core/with_past.hpp>
#include <odelith/fit/inner_steps.hpp>
#include <odelith/fit/quantity.hpp>
#include <odelith/methods/algebraic/mass_entries.hpp>
#include <odelith/solve/solve.hpp>

#include <algorithm>
#include <any>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// A user's stepper may be made for one model, so a fit gives it that model in its own type. So it
// does with a model that has a mass matrix or delays.
namespace odelith::detail {

/// A method that needs the model's own type only for its parts.
template <class Choice>
concept StepsAnyParts = requires { requires Choice::steps_any_parts; };

/// A model, with the integral of one rate.
template <class M>
struct CountingSystem {
    using Solved = M;

    static constexpr bool reals_only = true;
    static constexpr bool forwards_mass = HasMassMatrix<M>;
    static constexpr std::size_t rhs_parts = HasParts<M> ? part_count<M> : 0;

    template <class T>
    using Inner = StateOf<M, T>;
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Inner<T>, state), (T, cases));
    };
    template <class T>
    using Parameters = ParametersOf<M, T>;

    const M* model = nullptr;
    const Quantity<M>* rate = nullptr;

    void rhs_into(State<double>& slope, double t, const State<double>& x,
                  const Parameters<double>& p) const
        requires(!HasDelays<M>)
    {
        write_slope(slope.state, *model, t, x.state, p);
        slope.cases = rate != nullptr ? (*rate)(t, x.state, p) : 0;
    }

    template <class Past>
        requires HasDelays<M>
    void rhs_into(State<double>& slope, double t, const State<double>& x,
                  const Parameters<double>& p, const Past& past) const {
        const auto own_past = [&](const auto& lag) { return past(lag).state; };
        write_slope(slope.state, with_past(*model, own_past), t, x.state, p);
        slope.cases = rate != nullptr ? (*rate)(t, x.state, p, own_past) : 0;
    }

    /// The cases go with the last part, which an implicit-explicit pair takes explicitly.
    template <std::size_t I>
    void rhs_into(Part<I> /*part*/, State<double>& slope, double t, const State<double>& x,
                  const Parameters<double>& p) const {
        write_part<I>(slope.state, *model, t, x.state, p);
        slope.cases = I + 1 == rhs_parts && rate != nullptr ? (*rate)(t, x.state, p) : 0;
    }

    [[nodiscard]] Failure read_mass(const State<double>& like, const Parameters<double>& p,
                                    const MassEntries<double>& entries) const {
        return read_mass_matrix(*model, like.state, p, entries);
    }

    [[nodiscard]] decltype(auto) stops() const
        requires HasStops<M>
    {
        return model->stops();
    }

    /// One of a solve's choices, as it applies to this model.
    template <class Choice>
    static auto lift(const Choice& choice) {
        if constexpr (is_option_of<Choice, OptionKind::action>) {
            const auto act = [&choice](double t, State<double>& x, Parameters<double>& p) {
                call_action(choice.act, t, x.state, p);
            };
            return Scheduled<OptionKind::action, decltype(choice.times.given), decltype(act)>{
                choice.times, act};
        } else if constexpr (is_tolerance<Choice> && !std::same_as<Choice, Tolerance>) {
            const auto absolute = flatten(choice.absolute);
            return Tolerance{choice.relative}.per_compartment(
                State<double>{choice.absolute, *std::ranges::min_element(absolute)});
        } else if constexpr (is_extrapolation<Choice>) {
            return Richardson<decltype(lift(choice.base))>{lift(choice.base)};
        } else if constexpr (OwnAdaptive<Choice> &&
                             requires { typename KeptBy<Choice, System<M, double>>; }) {
            return InnerAdaptiveSteps<Choice>{choice};
        } else if constexpr (is_own_stepper<Choice> && !StepsAnyParts<Choice>) {
            return InnerSteps<Choice>{choice};
        } else {
            return choice;
        }
    }
};

/// It takes a solve for each observed rate.
template <class P, class... Choices, class M = typename P::Model>
Prediction solve_with_own_steps(P problem, const Observer<M>& observer,
                                const std::vector<double>& times, const Choices&... choices) {
    static_assert(Ordinary<P> || !(TakesOwnSteps<Choices> || ...),
                  "odelith: in a fit or a sensitivity, a stepper of your own or a Patankar method "
                  "solves only ordinary equations");
    using Model = CountingSystem<M>;
    constexpr bool has_step =
        !((Adaptive<Choices> && !Adaptive<decltype(Model::lift(choices))>) || ...) ||
        (std::same_as<Choices, Step> || ...);
    static_assert(has_step || HasMassMatrix<M>,
                  "odelith: in a fit or a sensitivity, a Patankar method needs a Step");
    observer.start(problem.initial, problem.parameters);
    const std::size_t count = observer.quantities.size();
    Prediction found{.values = std::vector<double>(times.size() * count)};
    for (std::size_t run = 0; run == 0 || run < observer.rates.size(); ++run) {
        const Quantity<M>* rate =
            observer.rates.empty() ? nullptr : &observer.quantities[observer.rates[run]];
        const auto with_cases = [](const StateOf<M>& x, int cases) {
            return StateOf<Model>{x, static_cast<double>(cases)};
        };
        const Problem<Model> counting{with_cases(problem.initial, 0),
                                      problem.parameters,
                                      problem.span,
                                      {&problem.model, rate}};
        const auto result =
            odelith::try_solve(with_equation_of(EquationOf<P>{}, problem, counting, with_cases),
                               Model::lift(choices)..., odelith::at(times));
        if (!result.ok()) {
            return {.failure = Failure(result.error())};
        }
        for (std::size_t k = 0; k < found.values.size(); ++k) {
            const auto& [t, x] = result.value()[k / count];
            const Quantity<M>& quantity = observer.quantities[k % count];
            if (quantity.measure != Measure::incidence) {
                found.values[k] = quantity.compartment ? field_at(x.state, *quantity.compartment)
                                                       : quantity(t, x.state, problem.parameters);
            } else if (&quantity == rate) {
                found.values[k] = x.cases;
            }
        }
        found.warnings = result.warnings();
    }
    for (Warning& warning : found.warnings) {
        constexpr std::string_view prefix = "state."; // which the user's compartments do not have
        if (const std::size_t place = warning.message.find(prefix); place != std::string::npos) {
            warning.message.erase(place, prefix.size());
        }
    }
    return found;
}

} // namespace odelith::detail
