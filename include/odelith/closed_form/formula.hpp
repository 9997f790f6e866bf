#pragma once

#include <odelith/closed_form/iterate.hpp>
#include <odelith/core/field_lookup.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/solve/input_checks.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ios>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace odelith {

/// coefficient * s^power * exp(-rate * s), where s is the time since the start of the piece.
struct Term {
    double coefficient = 0; ///< Rounded: a sum of these can cancel to nothing.
    int power = 0;
    double rate = 0;
    std::string digits; ///< The coefficient, with all the digits that such a sum needs.
};

/// A formula for each compartment, on one stretch of time.
template <Fields State>
class Formula {
  public:
    Formula(const detail::Iteration& iteration, const Span<>& span,
            const std::vector<double>& start)
        : span_(span), scale_(detail::scale_of(start)),
          iterates_(detail::iterate(iteration, span.start, start, span.end - span.start)) {}

    [[nodiscard]] const Span<>& span() const { return span_; }

    /// The formula's value, to all the digits of a `double`.
    State operator()(double t) const {
        if (!detail::is_finite(t)) {
            detail::raise(ErrorCode::invalid_time, "the time is {}, but it must be finite", t);
        }
        return unflatten<State>(Flat<State>::generate([&](std::size_t i) {
            return std::visit(
                [&](const auto& iterates) {
                    return checked(iterates.sums()[i](t - span_.start), i, t);
                },
                iterates_);
        }));
    }

    /// By rising rate, then power.
    [[nodiscard]] std::vector<Term> terms(std::string_view compartment) const {
        return std::visit(
            [&](const auto& iterates) {
                const auto& sum = iterates.sums()[field_index<State>(compartment)];
                std::vector<Term> all;
                for (const auto& [shape, c] : sum.terms()) {
                    using std::log10;
                    const auto cancelling =
                        static_cast<double>(log10(c.size / static_cast<detail::Extended>(scale_)));
                    const auto digits =
                        static_cast<std::streamsize>(16 + std::max(cancelling, 0.0));
                    all.push_back({static_cast<double>(c.value), shape.power,
                                   static_cast<double>(sum.rate(shape.rate)), c.value.str(digits)});
                }
                return all;
            },
            iterates_);
    }

  private:
    template <class Reading>
    [[nodiscard]] double checked(const Reading& reading, std::size_t i, double t) const {
        if (!detail::is_finite(reading.value)) {
            detail::raise(ErrorCode::non_finite,
                          "the formula for {} overflows at t = {}: the iteration diverges that far "
                          "out. Use restart_every with a shorter length",
                          detail::field_name<State>(i), t);
        }
        if (!detail::is_sound(reading, scale_)) {
            detail::raise(ErrorCode::limit_reached,
                          "the formula for {} cancels in too many digits at t = {}. Make nearly "
                          "equal rates equal with multiplier_rates, or iterate less",
                          detail::field_name<State>(i), t);
        }
        return reading.value;
    }

    Span<> span_;
    double scale_;
    detail::AnyIterates iterates_;
};

/// An approximate solution as a formula, or after restarts as a row of them.
template <class M>
class ClosedForm {
  public:
    using State = StateOf<M>;

    explicit ClosedForm(std::vector<Formula<State>> pieces) : pieces_(std::move(pieces)) {}

    [[nodiscard]] const std::vector<Formula<State>>& pieces() const { return pieces_; }

    /// A single formula answers for any time, and a row of them for those of the span.
    State operator()(double time) const {
        if (pieces_.size() == 1) {
            return pieces_.front()(time);
        }
        const Span<> span{pieces_.front().span().start, pieces_.back().span().end};
        const double t = detail::snap_to(span, time);
        detail::check_inside(span, t, "the time").raise_if_any();
        return (*std::ranges::partition_point(pieces_, [&](const auto& piece) {
            return detail::precedes(span, piece.span().end, t);
        }))(t);
    }

    /// Those of the first piece.
    [[nodiscard]] std::vector<Term> terms(std::string_view compartment) const {
        return pieces_.front().terms(compartment);
    }

  private:
    std::vector<Formula<State>> pieces_;
};

} // namespace odelith
