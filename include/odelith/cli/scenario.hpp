#pragma once

#include <odelith/cli/erased.hpp>
#include <odelith/fit/observation_model.hpp>

#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

struct ErasedProblem {
    std::vector<std::string> compartments;
    std::vector<std::pair<std::string, double>> values; ///< What `--set` can change.
    Span<double> span;
    std::string usually_observed;
    std::function<bool(const RunRequest&)> has_memory;
    std::function<ErasedRun(const RunRequest&)> solve;
    std::function<ErasedAnalysis(const RunRequest&, const AnalysisRequest&)> analyse;
    std::function<ErasedSweep(const RunRequest&, const SweepRequest&)> sweep;
    std::function<ObservationModel(const RunRequest&, const Observable&, bool frees_order)>
        observation_model;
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
    detail::ErasedProblem problem; ///< Not public.
};

} // namespace cli
} // namespace odelith
