#pragma once

#include <odelith/analysis/equilibrium.hpp>
#include <odelith/analysis/reproduction.hpp>
#include <odelith/calendar/calendar.hpp>
#include <odelith/cli/requests.hpp>
#include <odelith/erased/flows.hpp>
#include <odelith/erased/model.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/network/equations.hpp>
#include <odelith/network/flow_network.hpp>
#include <odelith/scalars/enclosure.hpp>
#include <odelith/scalars/time_use.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

/// What a model of flows can do besides.
struct ScenarioFlows {
    using TimeUseOf = TimeUse (*)(const ModelTable& real, const Enclosure& times, const double* x,
                                  const double* parameters);

    FlowTable table;
    TimeUseOf time_use = nullptr;
    std::function<FlowNetwork(const ErasedProblem&)> network{};
    std::function<Equations(const ErasedProblem&)> equations{};
    std::function<Failure(const ErasedProblem&)> check_agreement{};

    /// Each once, in the model's order.
    [[nodiscard]] std::vector<std::string> names(const ErasedProblem& problem) const {
        std::vector<std::string> found;
        for (const FlowNetwork::Flow& flow : network(problem).flows) {
            if (std::ranges::count(found, flow.name) == 0) {
                found.push_back(flow.name);
            }
        }
        return found;
    }
};

/// What the commands can do with a model that has delays. A `method` is an offered one's name.
struct ScenarioDelays {
    std::function<RunReport(const ErasedProblem&, const RunRequest&, const std::string& method)>
        solve;
    std::function<SweepReport(const ErasedProblem&, const RunRequest&, const SweepRequest&,
                              const std::string& method)>
        sweep;
    std::function<std::vector<ErasedEquilibrium>(const ErasedProblem&)> equilibria;
    std::function<double(const ErasedProblem&)>
        r0; ///< Empty unless the model names its infections.
    std::vector<std::string> flows;
};

/// A scenario's problem with its type erased, and the few things that need that type.
struct ScenarioProblem {
    std::shared_ptr<const void> owner; ///< Of all that the other members refer to.
    ErasedProblem base;
    std::optional<ErasedModel> infections{}; ///< If the model names them, or its flows do.
    std::vector<std::string> infected{};
    /// Empty if the model cannot be recorded.
    std::function<RunReport(const ErasedProblem&, const RunRequest&)> solve_by_taylor{};
    std::function<ObservationModel(const ErasedProblem&, const RunRequest&,
                                   const ObservationRequest&)>
        observation_model{};
    std::optional<ScenarioFlows> flows{};
    bool infects_by_flows = false;
    bool inherits_infections = false;
    /// Null unless the model has a mass matrix.
    RunReport (*solve_with_mass)(const ErasedProblem&, const RunRequest&,
                                 const std::string& method) = nullptr;
    /// With these, the model of `base` has no lags, and serves only for its names.
    std::optional<ScenarioDelays> delays{};

    [[nodiscard]] const std::vector<std::string>& compartments() const {
        return base.model.table->compartments;
    }

    /// How many of the compartments, at their end, are running totals.
    [[nodiscard]] std::size_t total_count() const { return flows ? flows->table.totals.size() : 0; }

    /// What R0 needs, if the model names its infections and its infected.
    [[nodiscard]] std::optional<ErasedEpidemic> epidemic(const ErasedProblem& problem) const {
        if (!infections || infected.empty()) {
            return std::nullopt;
        }
        return ErasedEpidemic{problem, *infections, infected, {}, inherits_infections};
    }

    /// Fails if the infections are taken from flows that do not describe the problem.
    [[nodiscard]] Failure check_infections(const ErasedProblem& problem) const {
        return infects_by_flows && flows ? flows->check_agreement(problem) : Failure();
    }
};

} // namespace detail

namespace cli {

/// A named problem that the command line offers. `scenario` makes one.
struct Scenario {
    std::string name;
    std::string description;
    /// Options that `fit` takes for this scenario unless the user gives others, each with its
    /// value: `{{"--observe", "I"}, {"--free", "beta=0:5"}}`.
    std::vector<std::pair<std::string, std::string>> fit_defaults;
    detail::ScenarioProblem problem; ///< Not public.
    std::optional<Calendar>
        calendar{}; ///< Of its time, if its forcing series or its start have dates.
};

} // namespace cli
} // namespace odelith
