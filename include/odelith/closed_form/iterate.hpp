#pragma once

#include <odelith/closed_form/exponential_polynomial.hpp>
#include <odelith/core/decimal.hpp>
#include <odelith/core/error.hpp>
#include <odelith/scalars/polynomial.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace odelith::detail {

/// An iteration for a polynomial system, in which the variable after the compartments is the time.
struct Iteration {
    std::vector<Polynomial> slopes;
    std::optional<std::vector<double>> rates; ///< Of the multipliers; none for Picard's.
    int count = 0;
    std::size_t term_limit = 0;
};

/// Rates and coefficients are read as the 15-digit decimals that they were most likely written as,
/// so that three times 0.1 is 0.3.
inline DecimalParts<std::int64_t> as_written(double value) {
    return split_decimal<std::int64_t>(fmt::format("{:.14e}", value));
}

template <class Wide>
class Iterates {
  public:
    using Sum = ExponentialPolynomial<Wide>;

    /// In the time since `origin`, at which the state is `start`.
    Iterates(const Iteration& iteration, double origin, const std::vector<double>& start) {
        const Sum zero(set_rates(iteration.rates.value_or(std::vector<double>(start.size()))),
                       iteration.term_limit);
        for (const double value : start) {
            sums_.push_back(zero.monomial(value));
        }
        const std::vector<Sum> first = sums_;
        const Sum time = zero.monomial(origin) + zero.monomial(1, 1);
        for (int n = 0; n < iteration.count; ++n) {
            const std::vector<Sum> f = slopes(iteration, time);
            for (std::size_t i = 0; i < f.size(); ++i) {
                sums_[i] = iteration.rates
                               ? sums_[i] + (f[i] + (zero.monomial(-1) * sums_[i].derivative()))
                                                .integral(rates_[i])
                               : first[i] + f[i].integral(0);
            }
        }
    }

    [[nodiscard]] const std::vector<Sum>& sums() const { return sums_; }

  private:
    /// Returns the unit that all of the rates are whole multiples of.
    Wide set_rates(const std::vector<double>& rates) {
        int finest = 0;
        for (const double rate : rates) {
            finest = std::min(finest, as_written(rate).exponent);
        }
        for (const double rate : rates) {
            const auto [digits, exponent, significant] = as_written(rate);
            if (digits != 0 && exponent - finest > 40) {
                raise(ErrorCode::limit_reached, "the multipliers' rates are over 40 powers of ten "
                                                "apart; set the least to 0 with multiplier_rates");
            }
            rates_.push_back(scale_by_ten(Ticks(digits), exponent - finest));
        }
        return scale_by_ten(Wide(1), finest);
    }

    [[nodiscard]] std::vector<Sum> slopes(const Iteration& iteration, const Sum& time) const {
        std::map<Polynomial::Monomial, Sum> known{{{}, time.monomial(1)}};
        const auto product = [&](const Polynomial::Monomial& monomial) -> const Sum& {
            Polynomial::Monomial head;
            const Sum* so_far = &known.at(head);
            for (const std::size_t variable : monomial) {
                head.push_back(variable);
                so_far =
                    known.contains(head)
                        ? &known.at(head)
                        : &known
                               .emplace(head, *so_far * (variable < sums_.size() ? sums_[variable]
                                                                                 : time))
                               .first->second;
            }
            return *so_far;
        };
        std::vector<Sum> all;
        for (const Polynomial& slope : iteration.slopes) {
            Sum sum = time.zero();
            for (const auto& [monomial, c] : slope.terms()) {
                const auto written = as_written(c);
                sum = std::move(sum) +
                      (time.monomial(scale_by_ten(Wide(written.digits), written.exponent)) *
                       product(monomial));
            }
            all.push_back(std::move(sum));
        }
        return all;
    }

    std::vector<Ticks> rates_;
    std::vector<Sum> sums_;
};

/// Sixty digits serve unless rates nearly coincide: each integral then divides by their gap.
using AnyIterates = std::variant<Iterates<WideFloat<60>>, Iterates<WideFloat<600>>>;

/// Whether rounding has left the value all of a `double`'s digits, or as many of `scale`'s.
template <class Reading>
bool is_sound(const Reading& reading, double scale) {
    return reading.error <= 1e-16 * std::max(std::abs(reading.value), 1e-6 * scale);
}

inline double scale_of(const std::vector<double>& start) {
    double largest = 0;
    for (const double value : start) {
        largest = std::max(largest, std::abs(value));
    }
    return largest > 0 ? largest : 1e-20;
}

inline AnyIterates iterate(const Iteration& iteration, double origin,
                           const std::vector<double>& start, double length) {
    Iterates<WideFloat<60>> narrow(iteration, origin, start);
    const bool sound = std::ranges::all_of(narrow.sums(), [&](const auto& sum) {
        return sum(0).error <= 1e-30 * scale_of(start) &&
               is_sound(sum(length), 1e-8 * scale_of(start));
    });
    return sound ? AnyIterates(std::move(narrow))
                 : AnyIterates(Iterates<WideFloat<600>>(iteration, origin, start));
}

} // namespace odelith::detail
