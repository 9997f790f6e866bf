#pragma once

#include <odelith/fit/fit_objective.hpp>
#include <odelith/fit/profile.hpp> // NOLINT(misc-header-include-cycle)
#include <odelith/fit/quantiles.hpp>
#include <odelith/fit/search.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Follows a profile outward from the optimum. A quadratic penalty pulls the quantity towards a
/// target. Wherever that fit ends, it is the best one with the value reached, and so lies exactly
/// on the profile.
template <class = void>
class ProfileSearch {
  public:
    using Quantity = std::function<double(const Eigen::VectorXd&)>;

    struct Point {
        Eigen::VectorXd shares;
        double value = 0;
        double deviance = HUGE_VAL; ///< Infinite if the fit failed.

        [[nodiscard]] double root() const { return std::sqrt(std::max(deviance, 0.0)); }
    };

    std::vector<Point> points; ///< All that were found.

    ProfileSearch(const Optimum& optimum, Quantity quantity, double reach,
                  const std::function<void()>& tick)
        : optimum_(&optimum), quantity_(std::move(quantity)), reach_(reach), tick_(&tick) {
        points.push_back({optimum.best.shares, quantity_(optimum.best.shares), 0});
    }

    /// The quantity's standard error, or where it has none a small part of its range.
    [[nodiscard]] double scale() const {
        const Eigen::VectorXd slope = gradient(optimum_->best.shares);
        const Eigen::VectorXd by_value =
            slope.cwiseQuotient(optimum_->objective.by_share(optimum_->best.shares));
        const double error = std::sqrt(by_value.dot(optimum_->covariance.lazyProduct(by_value)));
        return error > 0 ? std::min(error, 0.1 * slope.lpNorm<1>()) : 1e-3 * slope.lpNorm<1>();
    }

    /// The end of the interval in the direction of `step`, or the last point short of it.
    Point follow(double step) {
        Point inside = points.front();
        const double least = 1e-9 * std::abs(step);
        for (int count = 0; count < 100 && std::abs(step) > least; ++count) {
            const Point next = pulled(inside.shares, inside.value + step, step);
            if (next.root() < reach_) {
                const double rise = next.root() - inside.root();
                if ((next.value - inside.value) / step < 1e-6 && std::abs(rise) < 1e-3) {
                    break; // it is held by the bounds
                }
                step *= std::clamp(0.2 * reach_ / std::max(rise, 1e-9), 0.5, 2.0);
                inside = points.emplace_back(next);
            } else if (const auto end =
                           next.deviance < HUGE_VAL ? crossing(inside, next, step) : std::nullopt) {
                points.insert(points.end(), next.root() < 1.5 * reach_ ? 1 : 0, next);
                return points.emplace_back(*end);
            } else {
                step /= 8;
            }
        }
        return inside;
    }

  private:
    [[nodiscard]] Eigen::VectorXd gradient(const Eigen::VectorXd& shares) const {
        Eigen::VectorXd slope(shares.size());
        for (Eigen::Index k = 0; k < shares.size(); ++k) {
            const double shift = 1e-5 * std::max(shares(k), 1e-4);
            Eigen::VectorXd up = shares;
            Eigen::VectorXd down = shares;
            up(k) = std::min(shares(k) + shift, 1.0);
            down(k) = std::max(shares(k) - shift, 0.0);
            slope(k) = (quantity_(up) - quantity_(down)) / (up(k) - down(k));
        }
        return slope;
    }

    [[nodiscard]] Point pulled(const Eigen::VectorXd& start, double target, double step) const {
        const Evaluation& best = optimum_->best;
        const double stiffness = best.unit / (0.04 * step * step);
        const Objective penalised = [&](const Eigen::VectorXd& shares,
                                        const EvaluationRequest& request) {
            *tick_ ? (*tick_)() : void();
            Evaluation point = optimum_->objective(shares, request);
            const double gap = point.failure ? 0 : quantity_(shares) - target;
            point.cost += stiffness * gap * gap / 2;
            point.unit = best.unit;
            if (request.with_derivatives && !point.failure) {
                const Eigen::VectorXd slope = gradient(shares);
                point.gradient += stiffness * gap * slope;
                point.information += stiffness * slope.lazyProduct(slope.transpose());
            }
            const bool finite = is_finite(gap) && point.gradient.allFinite();
            return finite ? point
                          : Evaluation{.shares = shares,
                                       .failure = fail(ErrorCode::non_finite,
                                                       "the quantity is not finite")};
        };

        const Evaluation end = refine(penalised, descend(penalised, start, false, 200).shares, 60,
                                      best.exact ? 1e-16 : 1e-10);
        if (end.failure || !(NewtonStep(end, end.information).gain < 1e-4 * best.unit)) {
            return {start};
        }
        const double value = quantity_(end.shares);
        return {end.shares, value,
                deviance(end.cost - (stiffness * (value - target) * (value - target) / 2))};
    }

    /// For least squares the variance is fitted again too, which gives n ln(SS / SS0).
    [[nodiscard]] double deviance(double cost) const {
        const auto& [objective, best, covariance] = *optimum_;
        const double least = best.unit * objective.degrees_of_freedom() / 2;
        return objective.plain() ? static_cast<double>(objective.likelihood().used()) *
                                       std::log1p((cost - best.cost) / least)
                                 : 2 * (cost - best.cost);
    }

    /// The root of the deviance is nearly straight in the target, so false position suits it.
    [[nodiscard]] std::optional<Point> crossing(const Point& inside, const Point& outside,
                                                double step) const {
        std::array<Point, 2> ends{pulled(inside.shares, inside.value, step), outside};
        std::array<double, 2> targets{inside.value, inside.value + step};
        std::array<double, 2> gaps{ends[0].root() - reach_, ends[1].root() - reach_};
        std::size_t last_side = 2;
        Point nearest = outside;
        for (int count = 0; count < 30 && gaps[0] < 0 && std::abs(nearest.root() - reach_) > 1e-8;
             ++count) {
            const double target =
                targets[0] + ((targets[1] - targets[0]) * gaps[0] / (gaps[0] - gaps[1]));
            const Point point = pulled(ends[-gaps[0] < gaps[1] ? 0 : 1].shares, target, step);
            if (point.deviance == HUGE_VAL ||
                std::abs(targets[1] - targets[0]) < 1e-8 * std::abs(step)) {
                break;
            }
            const std::size_t side = point.root() < reach_ ? 0 : 1;
            gaps[1 - side] /= side == std::exchange(last_side, side) ? 2 : 1; // the Illinois rule
            ends[side] = point;
            targets[side] = target;
            gaps[side] = point.root() - reach_;
            nearest = std::abs(gaps[side]) < std::abs(nearest.root() - reach_) ? point : nearest;
        }
        return std::abs(nearest.root() - reach_) < 1e-4 ? std::optional(nearest) : std::nullopt;
    }

    const Optimum* optimum_;
    Quantity quantity_;
    double reach_;
    const std::function<void()>* tick_;
};

/// The free values that are at a bound there, other than `own`.
inline std::string names_at_bounds(const FitObjective& objective, const Eigen::VectorXd& shares,
                                   Eigen::Index own) {
    std::vector<std::string> names;
    for (Eigen::Index k = 0; k < shares.size(); ++k) {
        names.insert(names.end(), k != own && (shares(k) < 1e-12 || shares(k) > 1 - 1e-12) ? 1 : 0,
                     objective.range(k).name);
    }
    return joined(names, " and ");
}

template <class Void>
Profile profile_of(const FitReport& fit, const std::string& name, const Derived& derived,
                   double level, const std::function<void()>& tick) {
    check_level(level);
    const Optimum& optimum = optimum_of(fit);
    if (fit.status == FitStatus::not_converged) {
        raise(ErrorCode::not_converged, "the fit did not converge, so it has no profiles");
    }
    const FitObjective& objective = optimum.objective;
    const Eigen::Index own = derived ? -1 : index(place_of_name(fit.estimates, name, "estimate"));
    const auto quantity = [&](const Eigen::VectorXd& shares) {
        return derived ? derived(objective.likelihood().means().resolve(objective.values(shares)))
                       : shares(own);
    };
    const auto shown = [&](double value) {
        return derived ? value : objective.range(own).at(value);
    };
    const double reach = normal_reach<Void>(level);
    ProfileSearch<Void> search(optimum, quantity, reach, tick);
    Profile found{.name = name,
                  .estimate = shown(search.points[0].value),
                  .level = level,
                  .threshold = reach * reach};
    const double scale = search.scale();
    if (!is_finite(found.estimate) || !(scale > 0 && is_finite(scale))) {
        raise(ErrorCode::invalid_input,
              "{} is {} at the estimates, but for a profile it must be finite, and depend on them",
              name, found.estimate);
    }
    for (const double side : {-1.0, 1.0}) {
        const auto end = search.follow(0.2 * reach * side * scale);
        const char* const word = side < 0 ? "lower" : "upper";
        const std::string bound = names_at_bounds(objective, end.shares, -1);
        if (std::abs(end.root() - reach) >= 1e-4) {
            found.remarks.push_back(text_of(
                "{} has no {} end: the data still allow {:.6g}, {}", name, word, shown(end.value),
                bound.empty() ? "and no fit was found beyond that"
                              : "where the range of " + bound + " ends"));
            continue;
        }
        (side < 0 ? found.low : found.high) = shown(end.value);
        if (const std::string others = names_at_bounds(objective, end.shares, own);
            !others.empty()) {
            found.remarks.push_back(
                text_of("the {} end of {} depends on the range of {}", word, name, others));
        }
    }
    sort_stably(search.points, &ProfileSearch<Void>::Point::value);
    for (const auto& point : search.points) {
        found.values.push_back(shown(point.value));
        found.deviances.push_back(point.deviance);
    }
    if (const auto least = std::ranges::min_element(found.deviances); *least < -0.01) {
        found.low = found.high = std::nullopt;
        found.remarks = {
            text_of("{} = {:.6g} fits better than the estimates do, so there is no interval; fit "
                    "again with more starts",
                    name, found.values[static_cast<std::size_t>(least - found.deviances.begin())])};
    }
    return found;
}

} // namespace odelith::detail
