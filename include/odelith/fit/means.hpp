#pragma once

#include <odelith/fit/observations.hpp>
#include <odelith/fit/prediction.hpp>
#include <odelith/fit/unknowns.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace odelith::detail {

/// What the model expects of some rows of each series.
struct Means {
    std::vector<double> values;      ///< One series after another.
    std::vector<double> derivatives; ///< For each of those, by each free unknown.
    bool exact = true;
    Failure failure;
    std::vector<Warning> warnings;
};

/// Turns one solve into the means of these rows. A row with a period is the growth over it.
class MeanModel {
  public:
    /// The first `free` unknowns are estimated, and the others held.
    MeanModel(const ObservationModel& model, const std::vector<GivenSeries>& series,
              const std::vector<FreeValue>& unknowns, const std::vector<SeriesValues>& assigned,
              std::size_t free)
        : model_(&model), free_(free) {
        for (std::size_t k = 0; k < unknowns.size(); ++k) {
            if (unknowns[k].role == Role::setting) {
                settings_.push_back(unknowns[k].setting);
                places_.push_back(k);
                free_settings_ += k < free ? 1 : 0;
            }
        }
        for (const auto& [data, options] : series) {
            for (std::size_t i = 0; i < data.times.size(); ++i) {
                const Period period = period_of(data, i);
                times_.insert(times_.end(), {period.start, period.end});
            }
        }
        std::ranges::sort(times_);
        times_.erase(std::unique(times_.begin(), times_.end()), times_.end());
        for (std::size_t s = 0; s < series.size(); ++s) {
            const auto& [data, options] = series[s];
            const auto place = [&](double t) {
                return (static_cast<std::size_t>(std::ranges::lower_bound(times_, t) -
                                                 times_.begin()) *
                        series.size()) +
                       s;
            };
            for (std::size_t i = 0; i < data.times.size(); ++i) {
                const Period period = period_of(data, i);
                rows_.push_back(
                    {data.periods.empty() ? std::nullopt : std::optional(place(period.start)),
                     place(period.end), options.scale, assigned[s].reporting});
            }
        }
    }

    [[nodiscard]] double end() const { return times_.back(); }

    /// The values of all of the problem's settings.
    [[nodiscard]] std::vector<double> resolve(const std::vector<double>& values) const {
        return model_->resolve(settings_, setting_values(values));
    }

    [[nodiscard]] Means at(const std::vector<double>& values, bool with_derivatives,
                           const Precision& precision) const {
        Prediction run = predict(*model_, {times_, settings_, setting_values(values),
                                           with_derivatives ? free_settings_ : 0, precision});
        Means means{{}, {}, run.exact, std::move(run.failure), std::move(run.warnings)};
        means.values.reserve(rows_.size());
        means.derivatives.resize(with_derivatives ? rows_.size() * free_ : 0);
        for (std::size_t i = 0; !means.failure && i < rows_.size(); ++i) {
            const Row& row = rows_[i];
            const double reporting = row.reporting ? values[*row.reporting] : 1;
            means.values.push_back(reporting * row.of(run.values));
            for (std::size_t k = 0; k < run.derivatives.size(); ++k) {
                means.derivatives[(i * free_) + places_[k]] =
                    reporting * row.of(run.derivatives[k]);
            }
            if (with_derivatives && row.reporting && *row.reporting < free_) {
                means.derivatives[(i * free_) + *row.reporting] = row.of(run.values);
            }
        }
        return means;
    }

  private:
    struct Row {
        std::optional<std::size_t> from; ///< Places in a prediction.
        std::size_t to;
        double scale;
        std::optional<std::size_t> reporting;

        [[nodiscard]] double of(const std::vector<double>& column) const {
            return scale * (column[to] - (from ? column[*from] : 0));
        }
    };

    static Period period_of(const Observations& data, std::size_t i) {
        return data.periods.empty() ? Period{data.times[i], data.times[i]} : data.periods[i];
    }

    [[nodiscard]] std::vector<double> setting_values(const std::vector<double>& values) const {
        std::vector<double> chosen(places_.size());
        std::ranges::transform(places_, chosen.begin(), [&](std::size_t k) { return values[k]; });
        return chosen;
    }

    const ObservationModel* model_;
    std::size_t free_;
    std::size_t free_settings_ = 0;
    std::vector<Setting> settings_;
    std::vector<std::size_t> places_; ///< Of the settings among the unknowns.
    std::vector<double> times_;
    std::vector<Row> rows_;
};

} // namespace odelith::detail
