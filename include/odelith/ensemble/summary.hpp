#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/field_lookup.hpp>
#include <odelith/ensemble/accumulator.hpp>
#include <odelith/ensemble/distribution.hpp>

#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

namespace odelith {

/// How an observed quantity varies over the members of a sweep. Leaving members out would bias it,
/// so if any failed or was cancelled, the figures throw unless they are read from `partial()`.
template <Fields State>
class Summary {
  public:
    Summary(std::vector<double> times, detail::Accumulator accumulator, detail::Failure failure,
            State like)
        : times_(std::move(times)), accumulator_(std::move(accumulator)),
          failure_(std::move(failure)), like_(std::move(like)) {}

    [[nodiscard]] bool ok() const { return !failure_; }
    [[nodiscard]] const Error& error() const { return failure_.error(); }
    [[nodiscard]] std::size_t solved() const { return accumulator_.peak.count(); }
    [[nodiscard]] std::size_t failed() const { return accumulator_.failed; }

    /// One for each kind of warning that solved members have.
    [[nodiscard]] std::vector<Warning> warnings() const {
        std::vector<Warning> all;
        all.reserve(accumulator_.warned.size());
        for (const auto& [code, members] : accumulator_.warned) {
            all.push_back(
                {code,
                 detail::text_of("in {} of {} members, the first being member {}: {}",
                                 members.count, solved(), members.first, members.warning.message),
                 members.warning.remedy});
        }
        return all;
    }

    /// The summary of the members that were solved.
    [[nodiscard]] Summary partial() const { return {times_, accumulator_, {}, like_}; }

    [[nodiscard]] const Distribution& peak() const { return whole().peak; }
    [[nodiscard]] const Distribution& peak_time() const { return whole().peak_time; }

    /// How many members change so fast around their largest sample that their peak is in doubt.
    [[nodiscard]] std::size_t unresolved_peaks() const { return accumulator_.unresolved; }

    /// Any compartment at the end of the run.
    [[nodiscard]] const Distribution& final_size(std::string_view compartment) const {
        return whole().ends[field_index(like_, compartment)];
    }

    /// Those of all compartments, in flattened order.
    [[nodiscard]] const std::vector<Distribution>& final_sizes() const { return whole().ends; }

    [[nodiscard]] const std::vector<double>& times() const { return times_; }

    /// One for each of the times, as are `mean` and `quantile`.
    [[nodiscard]] const std::vector<Distribution>& distributions() const { return whole().at; }

    [[nodiscard]] std::vector<double> mean() const {
        return over_time([](const Distribution& values) { return values.mean(); });
    }

    [[nodiscard]] std::vector<double> quantile(double share) const {
        return over_time([&](const Distribution& values) { return values.quantile(share); });
    }

  private:
    [[nodiscard]] const detail::Accumulator& whole() const {
        failure_.raise_if_any();
        return accumulator_;
    }

    template <class Figure>
    [[nodiscard]] std::vector<double> over_time(Figure figure) const {
        std::vector<double> figures;
        figures.reserve(times_.size());
        for (const Distribution& values : distributions()) {
            figures.push_back(figure(values));
        }
        return figures;
    }

    std::vector<double> times_;
    detail::Accumulator accumulator_;
    detail::Failure failure_;
    State like_; ///< For the names of the compartments.
};

} // namespace odelith
