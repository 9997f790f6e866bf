#pragma once

#include <odelith/core/names.hpp>
#include <odelith/ensemble/between.hpp>
#include <odelith/ensemble/designs.hpp>
#include <odelith/ensemble/sweep.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace odelith {

/// The shares of an outcome's variance that are due to one input: alone, and with all of its
/// interactions. The standard errors are those of random points, which Sobol's usually beat.
struct SobolIndex {
    std::string name;
    double first_order = 0;
    double total = 0;
    double first_order_error = 0;
    double total_error = 0;
};

namespace detail {

/// Welford's running mean and variance.
struct Moments {
    double count = 0;
    double mean = 0;
    double squares = 0;

    void add(double value) {
        const double gap = value - mean;
        mean += gap / ++count;
        squares += gap * (value - mean);
    }

    [[nodiscard]] double variance() const { return squares / (count - 1); }
    [[nodiscard]] double standard_error() const { return std::sqrt(variance() / count); }
};

/// Saltelli's (2010) estimator of first-order indices, and Jansen's of total ones.
class SobolEstimator {
  public:
    explicit SobolEstimator(std::size_t inputs)
        : alone_(inputs), shifts_(inputs), in_all_(inputs) {}

    /// The outcomes at two points, then at the first with each input in turn from the second.
    void add(std::span<const double> row) {
        outcome_.add(row[0]);
        outcome_.add(row[1]);
        // A mean that is large next to the spread would swamp the products.
        centre_ = outcome_.count <= 2 ? outcome_.mean : centre_;
        for (std::size_t k = 0; k < alone_.size(); ++k) {
            const double shift = row[2 + k] - row[0];
            alone_[k].add((row[1] - centre_) * shift);
            shifts_[k].add(shift);
            in_all_[k].add(shift * shift / 2);
        }
    }

    [[nodiscard]] std::vector<SobolIndex> indices(const std::vector<std::string>& names) const {
        const double variance = outcome_.variance();
        if (!(std::sqrt(variance) > 1e-14 * std::abs(outcome_.mean))) {
            raise(ErrorCode::unsupported,
                  "the outcome is {} for every member, so there is no variance for the parameters "
                  "to explain",
                  outcome_.mean);
        }
        std::vector<SobolIndex> all(names.size());
        for (std::size_t k = 0; k < names.size(); ++k) {
            const double first_order =
                (alone_[k].mean - ((outcome_.mean - centre_) * shifts_[k].mean)) / variance;
            all[k] = {.name = names[k],
                      .first_order = first_order,
                      .total = in_all_[k].mean / variance,
                      .first_order_error = alone_[k].standard_error() / variance,
                      .total_error = in_all_[k].standard_error() / variance};
        }
        return all;
    }

  private:
    Moments outcome_;
    double centre_ = 0;
    std::vector<Moments> alone_;
    std::vector<Moments> shifts_;
    std::vector<Moments> in_all_;
};

template <class P>
std::string describe_member(const Design<P>& design, std::size_t member) {
    std::vector<std::string> values = design.names();
    for (std::size_t k = 0; k < values.size(); ++k) {
        values[k] += fmt::format(" = {}", design.value(member, k));
    }
    return joined(values);
}

} // namespace detail

/// The Sobol indices of `outcome` for inputs that are independent and even over their ranges, from
/// `count` times (inputs + 2) solves. `outcome` maps what `solve` would return to a number; with
/// `final_state` it may be a compartment's name. A member that fails is thrown.
template <detail::AnyProblem P, class Outcome, class... Choices>
std::vector<SobolIndex> sobol_indices(const P& base, const std::vector<Between>& ranges,
                                      std::size_t count, std::uint64_t seed, const Outcome& outcome,
                                      const Choices&... choices) {
    static_assert(!std::convertible_to<Outcome, std::string_view> ||
                      detail::has_option<detail::OptionKind::final_state, Choices...>,
                  "odelith: for an outcome that is a compartment's name, add final_state");
    if (ranges.empty() || count < 2) {
        detail::raise(ErrorCode::invalid_input,
                      "Sobol indices need at least one range and a count of 2, not {} and {}",
                      ranges.size(), count);
    }
    const std::size_t inputs = ranges.size();
    std::vector<double> row(inputs + 2);
    const Design<P> design(
        base, detail::checked_names(ranges), detail::checked_count(count, row.size()),
        [&, points = detail::SobolPoints(2 * inputs, seed)](std::size_t member, std::size_t k) {
            const std::size_t place = member % (inputs + 2);
            const bool second = place == 1 || place == k + 2;
            return ranges[k].at(points(member / (inputs + 2), second ? inputs + k : k));
        },
        detail::fingerprint_of_sample("sobol_indices", ranges, seed));
    const auto measure = detail::selector(outcome, base.initial);
    detail::SobolEstimator estimator(inputs);
    const auto take = [&](std::size_t member, const auto& result) {
        if (!result.ok()) {
            detail::raise(detail::in_context(result.error(),
                                             "with {}: ", detail::describe_member(design, member))
                              .error());
        }
        const double value = row[member % row.size()] =
            static_cast<double>(measure(result.value()));
        if (!detail::is_finite(value)) {
            detail::raise(ErrorCode::non_finite, "with {}: the outcome is {}",
                          detail::describe_member(design, member), value);
        }
        if ((member + 1) % row.size() == 0) {
            estimator.add(row);
        }
    };
    if (const std::size_t done = for_each_result(design, take, choices...); done < design.size()) {
        detail::raise(detail::cancelled_after(done, design.size()).error());
    }
    return estimator.indices(design.names());
}

} // namespace odelith
