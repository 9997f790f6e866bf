#pragma once

#include <odelith/core/field_lookup.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/ensemble/fingerprint.hpp>
#include <odelith/ensemble/scheduler.hpp>
#include <odelith/ensemble/task.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/step_control.hpp>
#include <odelith/solve/times.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <typeinfo>

// Checks that the ranks of a sweep were all given the same. Otherwise each would solve its share of
// another sweep, and the results would be a mixture.
namespace odelith::detail {

template <class Type>
void add_type(Fingerprint& print) {
    print.add(sizeof(Type));
#if defined(__cpp_rtti)
    print.add(std::string_view(typeid(Type).name()));
#endif
}

template <class HeldTimes>
void add_times(Fingerprint& print, const HeldTimes& times) {
    print.add(times.size());
    for (std::size_t i = 0; i < times.size(); ++i) {
        print.add(times.template get<double>(i));
    }
}

template <class P>
void add_problem(Fingerprint& print, const P& problem) {
    print.add(problem.initial, problem.parameters, problem.span.start, problem.span.end);
    if constexpr (HasOrders<P>) {
        print.add(problem.orders);
    }
    if constexpr (requires { problem.initial_derivative; }) {
        print.add(problem.initial_derivative);
    }
    if constexpr (requires { problem.normalisation; }) {
        print.add(problem.continuous, problem.normalisation(field_at(problem.orders, 0)));
    }
    if constexpr (requires { problem.history; }) {
        print.add(problem.longest_lag);
        if constexpr (std::same_as<decltype(problem.history), typename P::State>) {
            print.add(problem.history);
        }
    }
    if constexpr (requires { problem.replicate; }) {
        print.add(problem.seed, problem.replicate);
    }
}

/// Only a float's digits count, since the last ones of `exp` and the like differ between machines.
template <class P>
void add_slope(Fingerprint& print, const P& problem, double share_of_span) {
    using T = typename P::Scalar;
    const auto [start, end] = problem.span;
    const T t = start + (static_cast<T>(share_of_span) * (end - start));
    for (const T& slope : flatten(slope_at_initial(EquationOf<P>{}, problem, t))) {
        print.add(static_cast<float>(static_cast<double>(slope)));
    }
}

/// A model object can hold anything, so its data are seen through its stops, and through `rhs` at a
/// few times. A run that an event ends may never come to the later ones.
template <class Task>
void add_model(Fingerprint& print, const Task& task, const typename Task::Problem& problem) {
    if (problem.span.start == problem.span.end || !task.input_is_good(problem)) {
        return;
    }
    add_slope(print, problem, 0);
    if constexpr (Task::template count<OptionKind::event> == 0) {
        for (const double share : {0.137, 0.382, 0.618, 0.909}) {
            add_slope(print, problem, share);
        }
    }
    if constexpr (HasStops<typename Task::Problem::Model>) {
        for_each_stop_list(problem.model, [&](const auto& times) { add_times(print, times); });
    }
}

template <class Method, class Stepping>
std::uint64_t fingerprint_of_method([[maybe_unused]] const Method& method,
                                    const Stepping& stepping) {
    Fingerprint print;
    add_type<Method>(print);
    if constexpr (requires { Method::order + 0; }) {
        print.add(int{Method::order});
    }
    if constexpr (requires { print.add(double{method.epsilon}); }) {
        print.add(double{method.epsilon});
    }
    if constexpr (requires { stepping.size(); }) {
        print.add(stepping.size());
    }
    if constexpr (requires { stepping.relative; }) {
        print.add(stepping.relative);
    }
    if constexpr (requires { stepping.absolute; }) {
        print.add(stepping.absolute);
    }
    return print.value();
}

/// All of an option but the user's functions.
template <class O>
std::uint64_t fingerprint_of_option(const O& option) {
    Fingerprint print;
    print.add(O::kind);
    if constexpr (requires { option.times; }) {
        add_times(print, option.times);
    } else if constexpr (O::kind == OptionKind::event) {
        print.add(option.crossing, option.ends_run, option.interrupts());
    } else if constexpr (O::kind == OptionKind::limits) {
        print.add(option.steps, option.samples, option.events, option.matrix_rows);
    } else if constexpr (O::kind == OptionKind::step_bounds) {
        print.add(option.first, option.minimum, option.maximum);
    } else if constexpr (O::kind == OptionKind::step_control) {
        add_type<O>(print);
        if constexpr (std::same_as<decltype(option.control), PiControl>) {
            const PiControl& control = option.control;
            print.add(control.integral, control.proportional, control.safety, control.least_factor,
                      control.greatest_factor);
        }
    }
    return print.value();
}

/// What `summarise` observes, unless that is a function.
template <class State, class Observed>
std::uint64_t fingerprint_of_observed([[maybe_unused]] const Observed& observed,
                                      [[maybe_unused]] State numbered) {
    Fingerprint print;
    print.add(std::string_view("summarise"));
    if constexpr (std::convertible_to<const Observed&, std::string_view>) {
        print.add(std::string_view(observed));
    } else if constexpr (std::is_member_object_pointer_v<Observed>) {
        set_each(numbered, [](std::size_t i) {
            return static_cast<ScalarOf<State>>(static_cast<double>(i));
        });
        print.add(numbered.*observed);
    }
    return print.value();
}

/// Compares the call now, and has the scheduler compare the members of each round. A design that
/// its arguments determine is compared by them, so that no rank has to make all of its members.
template <class Task, class Problems>
void require_same_sweep(Scheduler& scheduler, const Task& task, const Problems& problems,
                        std::uint64_t purpose) {
    using P = typename Task::Problem;
    Fingerprint source;
    add_type<P>(source);
    bool determined = false;
    if constexpr (requires { definition_of(problems); }) {
        if (const auto definition = definition_of(problems)) {
            determined = true;
            add_problem(source.add(definition->arguments), *definition->base);
        }
    }
    scheduler.require_same(purpose, "functions, or what they observe");
    scheduler.require_same(source.value(), "problems, ranges or seeds");
    scheduler.require_same(fingerprint_of_method(task.method, task.stepping),
                           "methods, steps or tolerances");
    // A sum, since options may come in any order.
    scheduler.require_same(std::apply(
                               [](const auto&... option) {
                                   return (std::uint64_t{0} + ... + fingerprint_of_option(option));
                               },
                               task.options),
                           "output times or other options");

    // A history that is a function shows only through `rhs`, as a model's data do.
    constexpr bool model_has_data =
        !std::is_empty_v<typename P::Model> || requires { &P::history; };
    if (determined && !model_has_data) {
        return;
    }
    scheduler.compare_members([&, determined](IndexRange members) {
        Fingerprint print;
        const std::size_t last = determined ? std::min(members.last, std::size_t{1}) : members.last;
        [[maybe_unused]] const std::size_t stride = 1 + (members.size() / 256);
        for (std::size_t member = members.first; member < last; ++member) {
            const P& problem = element(problems, member);
            add_problem(print, problem);
            if constexpr (model_has_data) {
                if (member % stride == 0) {
                    add_model(print, task, problem);
                }
            }
        }
        return print.value();
    });
}

} // namespace odelith::detail
