#pragma once

#include <odelith/calendar/calendar.hpp>
#include <odelith/cli/requests.hpp>
#include <odelith/erased/model.hpp>
#include <odelith/fit/observation_model.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

/// A scenario's problem with its type erased, and the two things that need that type.
struct ScenarioProblem {
    std::shared_ptr<const void> owner; ///< Of all that the other members refer to.
    ErasedProblem base;
    std::optional<ErasedModel> infections{}; ///< If the model has `new_infections`.
    std::vector<std::string> infected{};
    /// Empty if the model cannot be recorded.
    std::function<RunReport(const ErasedProblem&, const RunRequest&)> solve_by_taylor{};
    std::function<ObservationModel(const ErasedProblem&, const RunRequest&,
                                   const ObservationRequest&)>
        observation_model{};

    [[nodiscard]] const std::vector<std::string>& compartments() const {
        return base.model.table->compartments;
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
