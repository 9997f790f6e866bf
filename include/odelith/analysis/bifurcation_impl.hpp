#pragma once

#include <odelith/analysis/bifurcation.hpp>
#include <odelith/analysis/equilibrium_impl.hpp>
#include <odelith/core/field_lookup.hpp>

#include <cmath>
#include <cstddef>
#include <optional>
#include <string_view>

namespace odelith::detail {

/// Follows an equilibrium in steps short enough that it cannot slip onto another branch.
class Continuation {
  public:
    struct Place {
        double value = 0;
        VectorXd x;
    };

    Continuation(const ErasedEquilibrium& start, std::string_view name, double end)
        : problem_(caputo(start.context.problem, from_column(start.context.orders, start.state))),
          parameter_(field_index(problem_.parameters, name)),
          here_{flatten(problem_.parameters)[parameter_], to_column(start.state)},
          range_(std::abs(end - here_.value)), tangent_(tangent_at(here_, search_at(here_.value))) {
    }

    [[nodiscard]] const Place& here() const { return here_; }

    /// False if the branch ends on the way; `here` is then its end.
    bool go_to(double target) {
        double stride = target - here_.value;
        for (int tries = 0;
             here_.value != target && tries < 10'000 && std::abs(stride) > 1e-13 * range_;
             ++tries) {
            const double step =
                std::abs(stride) >= std::abs(target - here_.value) ? target - here_.value : stride;
            stride = try_step(step == target - here_.value ? target : here_.value + step)
                         ? 1.7 * step
                         : step / 3;
        }
        return here_.value == target;
    }

    /// The same, but the target may also be the very point at which two branches cross. No
    /// direction can be had there, so the one of the approach is kept.
    bool go_through(double target) {
        if (go_to(target)) {
            return true;
        }
        const VectorXd guess = here_.x + ((target - here_.value) * tangent_);
        const auto found = search_at(target).from(guess);
        const bool crossing = found && std::abs(target - here_.value) <= 1e-6 * range_ &&
                              (*found - guess).norm() <= 1e-6 * extent(guess);
        here_ = crossing ? Place{target, *found} : here_;
        return crossing;
    }

    Branch<ErasedModel>::Point point(TimeSearch& times) {
        return {here_.value, describe(problem_, search_at(here_.value), here_.x, times)};
    }

    bool grows() {
        const EquilibriumSearch search = search_at(here_.value);
        return judge_jacobian(search.field.jacobian(here_.x), search.conserved,
                              to_column(problem_.orders)) == Stability::unstable;
    }

  private:
    /// Where two branches cross, Newton's method may find either; only the direction tells them
    /// apart.
    bool try_step(double value) {
        const double step = value - here_.value;
        const VectorXd guess = here_.x + (step * tangent_);
        const double turn = (0.2 * tangent_.norm()) + (1e-4 * extent(guess) / range_);
        const double allowed = (std::abs(step) * turn) + (1e-12 * extent(guess));
        const EquilibriumSearch search = search_at(value);
        const auto found = search.from(guess);
        if (!found || !((*found - guess).norm() <= allowed) || step == 0) {
            return false;
        }
        const VectorXd tangent = tangent_at({value, *found}, search);
        if (!((tangent - tangent_).norm() <= turn)) {
            return false;
        }
        here_ = {value, *found};
        tangent_ = tangent;
        return true;
    }

    VectorXd tangent_at(const Place& place, const EquilibriumSearch& search) {
        const double shift = 1e-6 * (std::abs(place.value) + (range_ / 1000)) + 1e-300;
        const VectorXd ahead = field_at(place.value + shift).slope(place.x);
        // Every field follows the one set of parameters, so this also puts those of `search` back.
        const VectorXd here = field_at(place.value).slope(place.x);
        return search.response(place.x, (ahead - here) / shift);
    }

    VectorField field_at(double value) {
        set_field(problem_.parameters, parameter_, value);
        return vector_field(problem_);
    }

    EquilibriumSearch search_at(double value) {
        EquilibriumSearch search = EquilibriumSearch::around(field_at(value), here_.x);
        search.keeps_sign = false;
        return search;
    }

    ErasedProblem problem_;
    std::size_t parameter_;
    Place here_;
    double range_;
    VectorXd tangent_;
};

template <class>
Branch<ErasedModel> follow_branch(const ErasedEquilibrium& start, std::string_view parameter,
                                  double end, std::size_t points) {
    if (!is_finite(end) || points < 2 || points > 1'000'000) {
        raise(ErrorCode::invalid_input,
              "a branch to {} in {} points needs a finite end, and 2 to a million points", end,
              points);
    }
    Continuation path(start, parameter, end);
    const double first = path.here().value;
    TimeSearch times;
    Branch<ErasedModel> branch{{path.point(times)}, {}, std::nullopt};
    for (std::size_t k = 1; k < points; ++k) {
        // The parameter may be the amplitude of a pulse, which then shows from the second point on.
        times.is_fine = k == 1 || k + 1 == points;
        Continuation before = path;
        if (!path.go_through(
                std::lerp(first, end, static_cast<double>(k) / static_cast<double>(points - 1)))) {
            branch.fold = path.point(times);
            break;
        }
        branch.points.push_back(path.point(times));
        const bool grew = before.grows();
        if (path.grows() == grew) {
            continue;
        }
        double after = path.here().value;
        for (int halving = 0; halving < 45; ++halving) {
            Continuation probe = before;
            const double middle = (before.here().value + after) / 2;
            if (probe.go_to(middle) && probe.grows() == grew) {
                before = probe;
            } else {
                after = middle;
            }
        }
        branch.changes.push_back(before.point(times));
    }
    return branch;
}

} // namespace odelith::detail
