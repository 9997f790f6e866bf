#pragma once

#include <odelith/core/field_lookup.hpp>
#include <odelith/core/model.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/fit/flow_incidence.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/scalars/dual.hpp>
#include <odelith/solve/interventions.hpp>
#include <odelith/totals/flow_names.hpp>

#include <concepts>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

// A user's functions of the state, kept for each scalar in which a fit calls them.
namespace odelith {
namespace detail {

template <template <class> class Each>
using ForEachScalar =
    std::tuple<Each<double>, Each<Dual<double, 2>>, Each<Dual<double, 4>>, Each<Dual<double, 8>>>;

template <class Function, class M, class T>
concept TakesScalar =
    std::invocable<const Function&, const T&, StateOf<M, T>&, ParametersOf<M, T>&> ||
    std::invocable<const Function&, const T&, StateOf<M, T>&> ||
    std::invocable<const Function&, StateOf<M, T>&>;

template <class M>
concept Differentiable =
    RunsOn<M, Dual<double, 2>> && RunsOn<M, Dual<double, 4>> && RunsOn<M, Dual<double, 8>>;

template <class Rate>
struct Incidence {
    Rate rate;
};

template <class Function>
struct StartingValues {
    Function function;
};

template <class M>
using AnyPast = std::function<StateOf<M>(double lag)>;

template <class Function, class M>
concept ReadsPast = HasDelays<M> && std::invocable<const Function&, double, const StateOf<M>&,
                                                   const ParametersOf<M>&, const AnyPast<M>&>;

/// One thing that is observed of the model `M`.
template <class M>
class Quantity {
  public:
    Measure measure = Measure::level;
    std::optional<std::size_t> compartment; ///< If it is no more than that.

    explicit Quantity(std::size_t index) : compartment(index) {}

    template <class Function>
    Quantity(Measure how, const Function& function)
        : measure(how),
          reads_parameters_(
              std::invocable<const Function&, const double&, StateOf<M>&, ParametersOf<M>&>) {
        keep<double>(function);
        if constexpr (Differentiable<M>) {
            if constexpr (TakesScalar<Function, M, Dual<double, 2>>) {
                keep<Dual<double, 2>>(function);
                keep<Dual<double, 4>>(function);
                keep<Dual<double, 8>>(function);
            }
        }
    }

    template <ReadsPast<M> Function>
    Quantity(Measure how, const Function& function) : measure(how), with_past_(function) {}

    [[nodiscard]] bool takes_duals() const { return compartment || std::get<1>(calls_); }
    [[nodiscard]] bool reads_parameters() const { return reads_parameters_; }

    template <class T>
    T operator()(const T& t, const StateOf<M, T>& x, const ParametersOf<M, T>& p) const {
        return std::get<Call<T>>(calls_)(t, &x, &p);
    }

    /// The same in a run with delays.
    template <class Past>
    double operator()(double t, const StateOf<M>& x, const ParametersOf<M>& p,
                      const Past& past) const {
        return with_past_ ? with_past_(t, x, p, std::cref(past)) : (*this)(t, x, p);
    }

  private:
    /// The structs are not named here, since not every model has them in every scalar.
    template <class T>
    using Call = std::function<T(const T& t, const void* x, const void* p)>;

    template <class T, class Function>
    void keep(const Function& function) {
        std::get<Call<T>>(calls_) = [function](const T& t, const void* x, const void* p) -> T {
            return T(call_with_some(function, t, *static_cast<const StateOf<M, T>*>(x),
                                    *static_cast<const ParametersOf<M, T>*>(p)));
        };
    }

    ForEachScalar<Call> calls_;
    std::function<double(double, const StateOf<M>&, const ParametersOf<M>&, const AnyPast<M>&)>
        with_past_;
    bool reads_parameters_ = false;
};

template <class M, class Observed>
Quantity<M> quantity_of(const Observed& observed, const Problem<M>& problem) {
    [[maybe_unused]] const StateOf<M>& like = problem.initial;
    if constexpr (std::convertible_to<Observed, std::string_view>) {
        return Quantity<M>(field_index(like, observed));
    } else if constexpr (std::is_member_object_pointer_v<Observed>) {
        StateOf<M> places = like;
        set_each(places, [](std::size_t i) { return static_cast<double>(i); });
        return Quantity<M>(static_cast<std::size_t>(places.*observed));
    } else if constexpr (requires { observed.rate; }) {
        return {Measure::incidence, observed.rate};
    } else {
        static_assert(!ReadsPast<Observed, M>, "odelith: only an incidence can take `past`");
        return {Measure::level, std::decay_t<const Observed>(observed)};
    }
}

/// The same for a flow's name.
template <class M>
Quantity<M> quantity_of(const FlowIncidence& observed, const Problem<M>& problem) {
    constexpr bool has_flows = HasFlows<M> || FlowsTakePast<M, double>;
    static_assert(has_flows, "odelith: incidence(name) needs a model that has flows(t, x, p, "
                             "flow); for another, give incidence a function of (t, x, p)");
    if constexpr (has_flows) {
        check_flow_name(lag_free(problem), observed.flow).raise_if_any();
        return {Measure::incidence,
                FlowRate<M>{std::make_shared<const M>(problem.model), observed.flow}};
    } else {
        return Quantity<M>(0);
    }
}

/// The function of `starting_values`, or nothing.
template <class M>
class StartRule {
  public:
    StartRule() = default;

    template <class Function>
    explicit StartRule(const Function& function) {
        static_assert(
            takes<Function, double>,
            "odelith: the function of starting_values takes (auto& x) or (auto& x, const auto& p)");
        keep<double>(function);
        if constexpr (Differentiable<M>) {
            if constexpr (takes<Function, Dual<double, 2>>) {
                keep<Dual<double, 2>>(function);
                keep<Dual<double, 4>>(function);
                keep<Dual<double, 8>>(function);
            }
        }
    }

    [[nodiscard]] bool takes_duals() const { return !std::get<0>(calls_) || std::get<1>(calls_); }

    template <class State, class Parameters>
    void operator()(State& x, const Parameters& p) const {
        if (const auto& call = std::get<Call<ScalarOf<State>>>(calls_)) {
            call(&x, &p, nullptr);
        }
    }

  private:
    template <class T>
    using Call = std::function<void(void* x, const void* p, const T* scalar)>;

    template <class Function, class T>
    static constexpr bool takes =
        std::invocable<const Function&, StateOf<M, T>&, const ParametersOf<M, T>&> ||
        std::invocable<const Function&, StateOf<M, T>&>;

    template <class T, class Function>
    void keep(const Function& function) {
        using State = StateOf<M, T>;
        using Parameters = ParametersOf<M, T>;
        std::get<Call<T>>(calls_) = [function](void* x, [[maybe_unused]] const void* p,
                                               const T* /*scalar*/) {
            const auto call = [&](auto&& state) {
                if constexpr (std::invocable<const Function&, State&, const Parameters&>) {
                    return function(state, *static_cast<const Parameters*>(p));
                } else {
                    return function(state);
                }
            };
            static_assert(std::is_void_v<decltype(call(std::declval<State&>()))> &&
                              !std::invocable<const Function&, State&&, const Parameters&>,
                          "odelith: the function of starting_values changes the state in place: "
                          "take it as auto&, and return nothing");
            if constexpr (!std::invocable<const Function&, State&, const Parameters&>) {
                static_assert(!std::invocable<const Function&, State&&>,
                              "odelith: the function of starting_values changes the state in "
                              "place: take it as auto&");
            }
            call(*static_cast<State*>(x));
        };
    }

    ForEachScalar<Call> calls_;
};

/// What is read off the runs of a model.
template <class M>
struct Observer {
    std::vector<Quantity<M>> quantities;
    StartRule<M> start{};
    std::vector<std::size_t> rates = places_of_rates(quantities); ///< Among the quantities.

    static std::vector<std::size_t> places_of_rates(const std::vector<Quantity<M>>& all) {
        std::vector<std::size_t> places;
        for (std::size_t q = 0; q < all.size(); ++q) {
            places.insert(places.end(), all[q].measure == Measure::incidence ? 1 : 0, q);
        }
        return places;
    }
};

} // namespace detail

/// Says that each observation is the integral of `rate` over its period. `rate` takes (x), (t, x)
/// or (t, x, parameters), or with delays (t, x, parameters, past).
template <class Rate>
    requires(!std::convertible_to<Rate, std::string_view>)
detail::Incidence<Rate> incidence(Rate rate) {
    return {std::move(rate)};
}

/// The same for the model's flow of this name. Flows that share it are added up.
inline detail::FlowIncidence incidence(std::string_view flow) { return {std::string(flow)}; }

/// A choice for `fit`, `sample` and `sensitivities`. Once the free values are in their places,
/// `function(x)` or `function(x, parameters)` sets the starting values that depend on them.
template <class Function>
detail::StartingValues<Function> starting_values(Function function) {
    return {std::move(function)};
}

} // namespace odelith
