#pragma once

#include <odelith/core/system.hpp>
#include <odelith/fit/sensitivity_system.hpp>
#include <odelith/solve/solve.hpp>

#include <any>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// A user's stepper may be made for one model, so a fit gives it that model in its own type.
namespace odelith::detail {

/// Lets a user's stepper step only the model inside a `CountingSystem`. Cases are summed by Gauss's
/// rule over shorter steps.
template <class Method>
struct InnerSteps {
    static constexpr int order = Method::order;

    Method method;

    template <class F, std::size_t N>
    Vector<double, N> step(F& f, const double& t, const Vector<double, N>& flat,
                           const double& h) const {
        const auto& system = f.model();
        using Solved = typename F::Model::Solved;
        typename F::State x = f.fields_of(flat);
        RhsBuffers<Solved, double> buffers(x.state);
        System<Solved, double> inner(*system.model, f.parameters(), f.window(), {}, buffers);
        const auto after = [&](double length) {
            return unflatten(method.step(inner, t, flatten(x.state), length), x.state);
        };
        if (system.rate != nullptr) {
            constexpr double offset = 0.3872983346207417; // sqrt(0.15)
            for (const auto& [share, weight] :
                 {std::pair(0.5 - offset, 5.0 / 18), {0.5, 8.0 / 18}, {0.5 + offset, 5.0 / 18}}) {
                x.cases +=
                    weight * h * (*system.rate)(t + (share * h), after(share * h), f.parameters());
            }
        }
        x.state = after(h);
        return flatten(x);
    }
};

/// A model, with the integral of one rate.
template <class M>
struct CountingSystem {
    using Solved = M;

    static constexpr bool reals_only = true;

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
                  const Parameters<double>& p) const {
        write_slope(slope.state, *model, t, x.state, p);
        slope.cases = rate != nullptr ? (*rate)(t, x.state, p) : 0;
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
        } else if constexpr (is_own_stepper<Choice>) {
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
    static_assert(Ordinary<P>, "odelith: a stepper of your own solves only ordinary equations");
    using Model = CountingSystem<M>;
    observer.start(problem.initial, problem.parameters);
    const std::size_t count = observer.quantities.size();
    Prediction found{.values = std::vector<double>(times.size() * count)};
    for (std::size_t run = 0; run == 0 || run < observer.rates.size(); ++run) {
        const Quantity<M>* rate =
            observer.rates.empty() ? nullptr : &observer.quantities[observer.rates[run]];
        const auto result = odelith::try_solve(
            Problem<Model>{
                {problem.initial, 0}, problem.parameters, problem.span, {&problem.model, rate}},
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
