#pragma once

#include <odelith/core/algebraic.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/flow_agreement.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/network/expression.hpp>
#include <odelith/network/flow_list.hpp>
#include <odelith/network/flow_network.hpp>
#include <odelith/network/symbol.hpp>
#include <odelith/solve/input_checks.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace odelith {
namespace detail {

/// The variables are the time, then the compartments, then the parameters.
struct RecordedModel {
    std::vector<std::string> compartments{};
    std::vector<std::string> parameters{};
    std::vector<double> orders{}; ///< Empty for ordinary derivatives.
    std::vector<Expression> expressions{};
    bool has_flows = false;
    std::vector<FlowNetwork::Flow> flows{};
    std::vector<std::size_t> results{}; ///< Each flow's amount, or else each compartment's slope.
};

inline void finish_recording(RecordedModel& model, ExpressionRecorder& recorder,
                             const std::vector<Symbol>& results) {
    if (const auto& fault = recorder.fault()) {
        const std::size_t count = model.compartments.size();
        const std::size_t i = fault->variable;
        const std::string subject = i == 0 ? "the time"
                                    : i <= count
                                        ? "the compartment " + model.compartments[i - 1]
                                        : "the parameter " + model.parameters[i - count - 1];
        raise(ErrorCode::unsupported,
              fault->branches
                  ? "the equations cannot be recorded, because the model branches on {}, as an if, "
                    "std::min or a TimeSeries does. Only ode::where, ode::min and ode::max give "
                    "a formula for a choice"
                  : "the equations cannot be recorded, because the model turns {} into a plain "
                    "number, as std:: functions do. Write ode::exp for std::exp, and so on",
              subject);
    }
    for (const Symbol& result : results) {
        model.results.push_back(result.expression_in(recorder));
    }
    model.expressions = recorder.expressions();
}

template <Fields To, Fields From>
To variables_for(const From& fields, ExpressionRecorder& recorder, std::size_t first) {
    const auto values = flatten(fields);
    To variables = zeros_like<To>(fields);
    set_each(variables, [&](std::size_t i) {
        return Symbol::variable(recorder, first + i, to_double(values[i]));
    });
    return variables;
}

template <class P>
RecordedModel record_model(const P& problem) {
    using M = typename P::Model;
    check_problem(problem).raise_if_any();
    RecordedModel model{.compartments = field_names(problem.initial),
                        .parameters = field_names(problem.parameters)};
    if constexpr (HasOrders<P>) {
        for (const auto& order : flatten(problem.orders)) {
            model.orders.push_back(to_double(order));
        }
    }
    ExpressionRecorder recorder;
    const Symbol t = Symbol::variable(recorder, 0, to_double(problem.span.start));
    const auto x = variables_for<StateOf<M, Symbol>>(problem.initial, recorder, 1);
    const auto p = variables_for<ParametersOf<M, Symbol>>(problem.parameters, recorder,
                                                          1 + model.compartments.size());
    std::vector<Symbol> results;
    if constexpr (HasFlows<M, Symbol>) {
        check_flows_agree(problem).raise_if_any();
        FlowList list;
        list.gather(problem.model, t, x, p, [&](std::size_t flow, const Symbol& amount) {
            results.resize(list.flows().size());
            results[flow] += amount;
        });
        model.has_flows = true;
        model.flows = list.flows();
    } else {
        results.resize(model.compartments.size());
        write_fields(slope_of(problem.model, t, x, p), results.data());
    }
    finish_recording(model, recorder, results);
    return model;
}

} // namespace detail

/// A model's formulas. `fmt` prints them as text, and `latex` sets them.
struct Equations {
    detail::RecordedModel recorded{}; ///< Not public.
};

/// Throws `unsupported` if the model does something that no formula can show.
template <detail::AnyProblem P>
Equations equations([[maybe_unused]] const P& problem) {
    if constexpr ((detail::HasMemory<P> && !detail::HasOrders<P>) || detail::IsReduced<P>) {
        detail::raise(ErrorCode::unsupported,
                      "the equations of this kind of problem cannot be written");
    } else if constexpr (detail::HasMassMatrix<typename P::Model>) {
        detail::raise(
            ErrorCode::unsupported,
            "the equations of a model with algebraic equations or a mass matrix cannot be written");
    } else if constexpr (detail::RunsOn<typename P::Model, detail::Symbol>) {
        return {detail::record_model(problem)};
    } else {
        detail::raise(ErrorCode::unsupported,
                      "the equations cannot be recorded, because the model runs only on plain "
                      "numbers. Write it as a template for any T, without reals_only");
    }
}

} // namespace odelith
