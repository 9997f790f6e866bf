#pragma once

#include <odelith/core/model.hpp>
#include <odelith/methods/flow_changes.hpp>
#include <odelith/scalars/lanes.hpp>
#include <odelith/stochastic/problem.hpp>

#include <concepts>
#include <cstddef>
#include <limits>
#include <string>
#include <utility>

// The amounts of a model's flows as rates of events, on reals or on lanes.
namespace odelith::detail {

inline constexpr double infinite_value = std::numeric_limits<double>::infinity();

/// Adds up rates, and notes whether any is unfit, with no branch.
template <class T>
struct RateSum {
    T total = -0.0; ///< The compiler may drop an addition to -0, but not one to 0.
    T unfit = 0;    ///< Negative if a rate is, or if a flow has a rate but lacks an input.

    template <AnyFlowEnd From>
    void add(const From& from, const T& rate) {
        total = total + rate;
        lower_to(rate);
#pragma GCC unroll 8
        for (std::size_t i = 0, count = from.size(); i != count; ++i) {
            const T spare = *from[i] - static_cast<double>(multiplicity(from, from[i]));
            lower_to(spare * rate);
        }
    }

    /// For an exponential `wait` of mean 1. Adding 0 makes it +infinity if there is no rate.
    [[nodiscard]] T time_for(const T& wait) const { return wait / (total + 0.0); }

    [[nodiscard]] auto is_good() const { return unfit >= 0 && total < infinite_value; }

  private:
    void lower_to(const T& value) { unfit = odelith::where(value < unfit, value, unfit); }
};

template <class M, class T>
[[gnu::flatten]] RateSum<T> total_rate(const M& model, const T& t, const StateOf<M, T>& x,
                                       const ParametersOf<M, T>& p) {
    RateSum<T> sum;
    for_each_flow(model, t, x, p,
                  [&](const FlowName& /*name*/, const auto& from, const auto& /*to*/,
                      const T& rate) { sum.add(from, rate); });
    return sum;
}

/// 1 or 0. Which flow fires cannot be predicted, so on reals too this takes a mask and no branch.
template <class T>
T one_if_above(const T& value, const T& level) {
    if constexpr (std::same_as<T, double>) {
        using Pair = Lanes<double, 1, 16>;
        return one_if_above(Pair(value), Pair(level)).get(0);
    } else {
        return odelith::where(value > level, T(1), T(0));
    }
}

/// The state after one event of the first flow at which the sum of the rates passes `target`.
template <class M, class T>
[[gnu::flatten]] void fire(StateOf<M, T>& next, const M& model, const T& t, const StateOf<M, T>& x,
                           const ParametersOf<M, T>& p, const T& target) {
    next = x;
    const CompartmentFinder<StateOf<M, T>> finder(x, next);
    T sum = -0.0;
    T passed = 0;
    for_each_flow(model, t, x, p,
                  [&](const FlowName& name, const auto& from, const auto& to, const T& rate) {
                      sum = sum + rate;
                      const T before = std::exchange(passed, one_if_above(sum, target));
                      transfer(finder, name, from, to, T(passed - before));
                  });
}

/// The flow with the highest rate.
template <class M>
std::string busiest_flow(const M& model, double t, const StateOf<M>& x, const ParametersOf<M>& p) {
    std::string found;
    double highest = -1;
    for_each_flow(model, t, x, p, [&](const FlowName& name, const auto&, const auto&, double rate) {
        if (rate > highest) {
            highest = rate;
            found = name.text;
        }
    });
    return found;
}

/// Why a `RateSum` is not good.
template <class M>
[[gnu::cold, gnu::noinline]] Failure explain_rates(const M& model, double t, const StateOf<M>& x,
                                                   const ParametersOf<M>& p) {
    Failure failure = check_compartments(model, t, x, p);
    const CompartmentFinder<StateOf<M>> finder(x);
    for_each_flow(
        model, t, x, p, [&](const FlowName& name, const auto& from, const auto&, double rate) {
            if (!failure && !(rate >= 0 && rate < infinite_value)) {
                failure = fail(rate < 0 && rate > -infinite_value ? ErrorCode::negative
                                                                  : ErrorCode::non_finite,
                               "the rate of the flow \"{}\" is {:.6g} at t = {:.13g}, but in a "
                               "stochastic run it must be finite and not negative",
                               name.text, rate, t);
            }
            for (const double* const input : from) {
                if (const int needed = multiplicity(from, input);
                    !failure && rate > 0 && *input < needed) {
                    failure =
                        fail(ErrorCode::negative,
                             "the flow \"{}\" has the rate {:.6g} at t = {:.13g}, but it takes {} "
                             "from {}, which {}. Its rate must then be 0",
                             name.text, rate, t, needed, field_name(x, finder.index(input)),
                             *input == 0 ? "is empty" : text_of("holds {}", *input));
                }
            }
        });
    return failure ? failure
                   : fail(ErrorCode::non_finite,
                          "the sum of the rates overflows at t = {:.13g}; the highest is that of "
                          "the flow \"{}\"",
                          t, busiest_flow(model, t, x, p));
}

} // namespace odelith::detail
