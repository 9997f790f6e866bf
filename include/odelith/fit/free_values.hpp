#pragma once

#include <odelith/core/setting.hpp>
#include <odelith/core/sorting.hpp>
#include <odelith/ensemble/between.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/fit/report.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace odelith::detail {

/// A number to estimate. The search moves its share of the way through its range.
struct FreeValue {
    enum class Role : std::uint8_t { setting, reporting, dispersion };

    Between range;
    Role role = Role::setting;
    Setting setting{};
    double own = 1; ///< Its value before the fit.

    [[nodiscard]] bool held() const { return range.low == range.high; }
    [[nodiscard]] bool linear() const { return range.spacing == Spacing::linear; }

    [[nodiscard]] double share_of(double value) const {
        value = std::clamp(value, range.low, range.high);
        return linear() ? (value - range.low) / (range.high - range.low)
                        : std::log(value / range.low) / std::log(range.high / range.low);
    }

    [[nodiscard]] double by_share(double value) const {
        return linear() ? range.high - range.low : value * std::log(range.high / range.low);
    }
};

inline void check_free_value(const FreeValue& free, Likelihood likelihood) {
    const Between& range = free.range;
    if (free.role == FreeValue::Role::dispersion &&
        (likelihood != Likelihood::negative_binomial || range.low <= 0)) {
        raise(ErrorCode::invalid_input,
              "dispersion belongs to the negative binomial likelihood, and must be above 0");
    }
    if (free.role == FreeValue::Role::setting && free.setting.part >= Setting::Part::order &&
        (range.low <= 0 || range.high >= 2 || (range.low <= 1 && range.high > 1))) {
        raise(ErrorCode::invalid_input,
              "the range of {} runs from {} to {}, but it must lie within (0, 1] or within (1, 2)",
              range.name, range.low, range.high);
    }
}

/// `reporting` and `dispersion` belong to the observations, unless the model has such parameters.
/// Those that are to be estimated come first, and those held by an empty range after them.
inline std::vector<FreeValue> free_values(const ObservationModel& observation_model,
                                          const std::vector<Between>& ranges,
                                          Likelihood likelihood) {
    std::vector<Setting> known = observation_model.settings;
    const std::size_t own = known.size();
    known.push_back({Setting::Part::parameter, own, "reporting"});
    known.push_back({Setting::Part::parameter, own + 1, "dispersion"});
    const std::vector<Setting> found = find_settings(known, checked_names(ranges));

    std::vector<FreeValue> all;
    bool dispersed = false;
    for (std::size_t k = 0; k < found.size(); ++k) {
        const auto place = static_cast<std::size_t>(
            std::ranges::find(known, found[k].name, &Setting::name) - known.begin());
        const auto role = place < own    ? FreeValue::Role::setting
                          : place == own ? FreeValue::Role::reporting
                                         : FreeValue::Role::dispersion;
        all.push_back({ranges[k], role, found[k],
                       place < own    ? observation_model.own_values[place]
                       : place == own ? 1
                                      : 10});
        check_free_value(all.back(), likelihood);
        dispersed = dispersed || role == FreeValue::Role::dispersion;
    }
    if (likelihood == Likelihood::negative_binomial && !dispersed) {
        all.push_back(
            {{"dispersion", 1e-2, 1e5, Spacing::logarithmic}, FreeValue::Role::dispersion, {}, 10});
    }
    sort_stably(all, &FreeValue::held);
    if (all.empty() || all.front().held()) {
        raise(ErrorCode::invalid_input,
              "a fit needs at least one free value, with a range such as beta from 0 to 2");
    }
    return all;
}

} // namespace odelith::detail
