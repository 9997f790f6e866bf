#pragma once

#include <odelith/fit/differences.hpp>
#include <odelith/fit/prediction.hpp> // NOLINT(misc-header-include-cycle)

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Solves for the values, and for the derivatives along these seeds in as few runs as can be.
inline void solve_on_duals(const ObservationModel& model, const PredictionRequest& request,
                           const std::vector<Seed>& seeds, Prediction& all) {
    for (std::size_t first = 0; first < seeds.size() && !all.failure;) {
        const std::size_t count = std::min(model.most_seeds, seeds.size() - first);
        const auto begin = seeds.begin() + static_cast<std::ptrdiff_t>(first);
        Prediction run =
            count == seeds.size()
                ? model.solve(request, seeds)
                : model.solve(request, {begin, begin + static_cast<std::ptrdiff_t>(count)});
        for (std::size_t k = 0; k < run.derivatives.size(); ++k) {
            const auto place =
                static_cast<std::size_t>(seeds[first + k].setting - request.settings.data());
            all.derivatives[place] = std::move(run.derivatives[k]);
        }
        all.values = std::move(run.values);
        all.warnings = std::move(run.warnings);
        all.failure = std::move(run.failure);
        first += count;
    }
}

/// In units of its setting's value, a derivative is of the size of its compartment, as the
/// tolerance expects. For a value near 0 that hides it, and those seeds get larger units.
inline std::vector<Seed> hidden_seeds(const PredictionRequest& request,
                                      const std::vector<Seed>& seeds, const Prediction& found) {
    std::vector<Seed> hidden;
    for (const auto& [setting, unit] : seeds) {
        const auto& derivative =
            found.derivatives[static_cast<std::size_t>(setting - request.settings.data())];
        if (unit > 1e-3 || setting->part >= Setting::Part::order || derivative.empty()) {
            continue;
        }
        const double change = largest_of(derivative) / std::max(largest_of(found.values), 1.0);
        if (unit * change < 1e-6) {
            hidden.push_back({setting, 1 / std::max(1e3 * change, 1.0)});
        }
    }
    return hidden;
}

template <class>
Prediction predict(const ObservationModel& model, const PredictionRequest& request) {
    std::vector<Seed> seeds;
    seeds.reserve(request.derivatives);
    for (std::size_t k = 0; model.most_seeds > 0 && k < request.derivatives; ++k) {
        if (request.settings[k].part < Setting::Part::order) {
            seeds.push_back(
                {&request.settings[k], request.values[k] == 0 ? 1 : std::abs(request.values[k])});
        }
    }
    const std::size_t on_duals = seeds.size();
    for (std::size_t k = 0; model.most_seeds > 0 && k < request.derivatives; ++k) {
        if (request.settings[k].part >= Setting::Part::order) {
            seeds.push_back({&request.settings[k], 1e-5 * order_direction(request.values[k])});
        }
    }
    Prediction all = seeds.empty() ? model.solve(request, {}) : Prediction{};
    all.exact = seeds.size() == on_duals;
    all.derivatives.resize(request.derivatives);
    solve_on_duals(model, request, seeds, all);
    if (!all.failure) {
        solve_on_duals(model, request, hidden_seeds(request, seeds, all), all);
    }
    for (std::size_t k = 0; k < request.derivatives && !all.failure; ++k) {
        if (all.derivatives[k].size() == all.values.size()) {
            continue;
        }
        std::vector<double> moved = request.values;
        const auto at = [&](double value) {
            moved[k] = value;
            return model.solve({request.times, request.settings, moved, 0, request.precision}, {});
        };
        Prediction slope = by_differences(request.values[k], request.settings[k], all, at,
                                          request.precision.relative > 0);
        all.derivatives[k] = std::move(slope.values);
        all.failure = std::move(slope.failure);
        all.exact = false;
    }
    return all;
}

} // namespace odelith::detail
