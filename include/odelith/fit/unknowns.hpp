#pragma once

#include <odelith/core/setting.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/fit/series_options.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// Finds what each name of a fit stands for: a setting of the problem, or a value of the likelihood.
namespace odelith::detail {

enum class Role : std::uint8_t { setting, reporting, dispersion, overdispersion, noise, own };

struct FreeValue {
    std::string name;
    Role role = Role::setting;
    Setting setting{};
    double guess = 1; ///< Its value before the fit.
    std::optional<std::size_t>
        series{}; ///< Unset, it serves every series that has none of its own.
};

/// The places of a series' values among the unknowns.
struct SeriesValues {
    std::optional<std::size_t> reporting;
    std::vector<std::size_t> parameters; ///< Of its `ErrorModel`.
};

inline Likelihood likelihood_of(const GivenSeries& series) {
    return series.options.likelihood.value_or(Likelihood::least_squares);
}

inline std::vector<FreeValue> known_names(const ObservationModel& model,
                                          const std::vector<GivenSeries>& all) {
    std::vector<FreeValue> known;
    known.reserve(model.settings.size());
    for (std::size_t k = 0; k < model.settings.size(); ++k) {
        known.push_back(
            {model.settings[k].name, Role::setting, model.settings[k], model.own_values[k]});
    }
    const auto add = [&](const std::string& prefix, std::optional<std::size_t> series) {
        known.push_back({prefix + "reporting", Role::reporting, {}, 1, series});
        known.push_back({prefix + "dispersion", Role::dispersion, {}, 10, series});
        known.push_back({prefix + "overdispersion", Role::overdispersion, {}, 0.1, series});
        known.push_back({prefix + "noise", Role::noise, {}, std::nan(""), series});
        for (std::size_t s = 0; s < all.size(); ++s) {
            for (const std::string& name : all[s].options.own.parameters) {
                if (series.value_or(s) == s) {
                    known.push_back(
                        {prefix + name, Role::own, {.name = name}, std::nan(""), series});
                }
            }
        }
    };
    add("", std::nullopt);
    for (std::size_t s = 0; s < all.size(); ++s) {
        add(all[s].options.name + '.', s);
    }
    return known;
}

/// A name of the model comes before the same name of a likelihood.
inline std::vector<FreeValue> find_unknowns(const ObservationModel& model,
                                            const std::vector<GivenSeries>& all,
                                            const std::vector<std::string>& names) {
    const std::vector<FreeValue> known = known_names(model, all);
    std::vector<Setting> as_settings;
    as_settings.reserve(known.size());
    for (const FreeValue& each : known) {
        as_settings.push_back(each.role == Role::setting ? each.setting
                                                         : Setting{Setting::Part::parameter,
                                                                   as_settings.size(), each.name});
    }
    std::vector<FreeValue> found;
    for (const Setting& setting : find_settings(as_settings, names)) {
        found.push_back(*std::ranges::find(known, setting.name, &FreeValue::name));
    }
    return found;
}

/// The unknown that serves the series in this role: its own, or else one that is shared.
inline std::optional<std::size_t> serving(const std::vector<FreeValue>& unknowns,
                                          std::size_t series, Role role,
                                          const std::string& own_name = "") {
    std::optional<std::size_t> found;
    for (std::size_t k = 0; k < unknowns.size(); ++k) {
        const FreeValue& each = unknowns[k];
        const bool fits = (each.role == role ||
                           (role == Role::dispersion && each.role == Role::overdispersion)) &&
                          each.setting.name == own_name;
        if (fits && (each.series == series || (!each.series && !found))) {
            found = k;
        }
    }
    return found;
}

/// A survey finds all who are positive, so it does not share a factor with reported cases.
inline std::optional<std::size_t> reporting_of(const std::vector<FreeValue>& unknowns,
                                               const std::vector<GivenSeries>& all, std::size_t s) {
    const auto survey = [](const GivenSeries& series) {
        return likelihood_of(series) == Likelihood::binomial;
    };
    const auto found = serving(unknowns, s, Role::reporting);
    return found && !unknowns[*found].series && survey(all[s]) && !std::ranges::all_of(all, survey)
               ? std::nullopt
               : found;
}

/// What a series needs to be given, as the role and a user's name for it. `with_noise` says that
/// least squares needs its noise too.
inline std::vector<FreeValue> needs_of(const std::vector<GivenSeries>& all, std::size_t s,
                                       bool with_noise) {
    const Likelihood likelihood = likelihood_of(all[s]);
    const std::string prefix = all.size() > 1 ? all[s].options.name + '.' : "";
    std::vector<FreeValue> needs;
    if (likelihood == Likelihood::negative_binomial) {
        needs.push_back({prefix + "dispersion", Role::dispersion, {}, 10, s});
    } else if (likelihood == Likelihood::normal) {
        needs.push_back({prefix + "noise", Role::noise, {}, std::nan(""), s});
    } else if (likelihood == Likelihood::least_squares && with_noise) {
        needs.push_back({"noise", Role::noise, {}, std::nan(""), std::nullopt});
    }
    for (const std::string& name : all[s].options.own.parameters) {
        needs.push_back({prefix + name, Role::own, {.name = name}, std::nan(""), s});
    }
    return needs;
}

/// The first value that a likelihood needs, and that is not among the unknowns.
inline std::optional<FreeValue> first_lacking(const std::vector<FreeValue>& unknowns,
                                              const std::vector<GivenSeries>& all,
                                              bool with_noise) {
    // The series' own come first, or the shared noise of least squares would serve them too.
    for (const bool shared : {false, true}) {
        for (std::size_t s = 0; s < all.size(); ++s) {
            for (const FreeValue& need : needs_of(all, s, with_noise && shared)) {
                if (!serving(unknowns, s, need.role, need.setting.name)) {
                    return need;
                }
            }
        }
    }
    return std::nullopt;
}

/// Refuses an unknown that no series uses.
inline std::vector<SeriesValues> assign_unknowns(const std::vector<FreeValue>& unknowns,
                                                 const std::vector<GivenSeries>& all,
                                                 bool with_noise) {
    std::vector<SeriesValues> assigned;
    std::vector<std::size_t> used;
    for (std::size_t s = 0; s < all.size(); ++s) {
        SeriesValues own{reporting_of(unknowns, all, s), {}};
        for (const FreeValue& need : needs_of(all, s, with_noise)) {
            own.parameters.push_back(
                serving(unknowns, s, need.role, need.setting.name).value_or(0));
        }
        used.insert(used.end(), own.parameters.begin(), own.parameters.end());
        used.push_back(own.reporting.value_or(unknowns.size()));
        assigned.push_back(own);
    }
    for (std::size_t k = 0; k < unknowns.size(); ++k) {
        if (const Role role = unknowns[k].role;
            role != Role::setting && std::ranges::count(used, k) == 0) {
            raise(
                ErrorCode::invalid_input, "no series uses {}: {}", unknowns[k].name,
                role == Role::noise
                    ? "it belongs to the normal likelihood and least squares, once for each series"
                : role == Role::dispersion || role == Role::overdispersion
                    ? "it belongs to the negative binomial likelihood, once for each series"
                    : "each has one of its own");
        }
    }
    return assigned;
}

/// `open` says that the bounds themselves are never taken.
inline void check_bounds(const FreeValue& unknown, double low, double high, bool open) {
    const bool reaches_zero = open ? low < 0 : low <= 0;
    if (reaches_zero && (unknown.role == Role::dispersion || unknown.role == Role::overdispersion ||
                         unknown.role == Role::noise)) {
        raise(ErrorCode::invalid_input, "{} must be above 0, but it may be as low as {}",
              unknown.name, low);
    }
    if (unknown.role == Role::setting && unknown.setting.part >= Setting::Part::order &&
        (reaches_zero || (open ? high > 2 : high >= 2) ||
         ((open ? low < 1 : low <= 1) && high > 1))) {
        raise(ErrorCode::invalid_input,
              "the range of {} runs from {} to {}, but it must lie within (0, 1] or within (1, 2)",
              unknown.name, low, high);
    }
}

} // namespace odelith::detail
