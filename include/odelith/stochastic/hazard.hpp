#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/roots.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <optional>

// The time of the next event when rates change with time: where the integral of their sum reaches
// an exponential draw.
namespace odelith::detail {

/// The quartic in z through a rate's values at the five Lobatto points of [-1, 1].
class LobattoQuartic {
  public:
    static constexpr std::array nodes{-1.0, -0.6546536707079771, 0.0, 0.6546536707079771, 1.0};

    explicit LobattoQuartic(const std::array<double, 5>& rate) {
        const double even_outer = ((rate[4] + rate[0]) / 2) - rate[2];
        const double even_inner = (((rate[3] + rate[1]) / 2) - rate[2]) * (7.0 / 3);
        const double odd_outer = (rate[4] - rate[0]) / 2;
        const double odd_inner = (rate[3] - rate[1]) * (0.5 / nodes[3]);
        const double quartic = 1.75 * (even_outer - even_inner);
        const double cubic = 1.75 * (odd_outer - odd_inner);
        c_ = {rate[2], odd_outer - cubic, even_outer - quartic, cubic, quartic};
    }

    /// Far more than its error, where the rate is smooth.
    [[nodiscard]] double roughness() const { return std::abs(c_[3]) + std::abs(c_[4]); }

    /// From -1 to z.
    [[nodiscard]] double integral(double z) const { return primitive(z) - primitive(-1); }

  private:
    [[nodiscard]] double primitive(double z) const {
        return z *
               (c_[0] + (z * ((c_[1] * 0.5) + (z * ((c_[2] * (1.0 / 3)) +
                                                    (z * ((c_[3] * 0.25) + (z * c_[4] * 0.2))))))));
    }

    std::array<double, 5> c_{};
};

/// Where events come fast, the rate hardly changes between two of them, and a straight line will
/// do. Its error is bounded even at a jump.
template <class Rates, class Panel>
std::optional<double> wait_briefly(const Rates& rates, const Panel& longest_panel, double t,
                                   double end, double wait, double rate) {
    const double frozen = wait / rate;
    if (rate > 0 && t + frozen < end && longest_panel(t, 4 * frozen) > 3 * frozen) {
        const auto later = rates(t + frozen);
        if (const double excess = (later.total - rate) * frozen;
            later.is_good() && std::abs(excess) < 1e-6 * min(wait, 1.0)) {
            return t + frozen - (excess / 2 / rate);
        }
    }
    return std::nullopt;
}

/// The time at which the integral of `rates(t).total` from `t` reaches `wait`, or else `end`. It
/// may be an earlier one at which the rates are unfit. `longest_panel(t, wanted)` limits the time
/// for which five values may stand.
template <class Rates, class Panel>
double wait_for_event(const Rates& rates, const Panel& longest_panel, double t, double end,
                      double wait, double rate_at_start) {
    if (const auto soon = wait_briefly(rates, longest_panel, t, end, wait, rate_at_start)) {
        return *soon;
    }
    constexpr double tolerance = 1e-7; // in expected events
    std::array<double, 5> rate{rate_at_start};
    for (double allowed = end; t < end;) {
        const double shortest = 4 * epsilon<double>() * max(t, 1e-4 * end);
        const double wanted = rate[0] > 0 ? min(allowed, 1.25 * wait / rate[0]) : allowed;
        const double h = max(longest_panel(t, wanted), shortest);
        const double next = min(t + h, end);
        const double half = (next - t) / 2;
        std::optional<double> unfit_at;
        for (std::size_t k = 1; k < rate.size() && !unfit_at; ++k) {
            const double s = k == 4 ? next : t + (half * (1 + LobattoQuartic::nodes[k]));
            const auto sum = rates(s);
            rate[k] = sum.total;
            unfit_at = sum.is_good() ? std::nullopt : std::optional(s);
        }
        const LobattoQuartic quartic(rate);
        // The event may come before the rates turn unfit, so that too calls for a shorter panel.
        if (h > shortest && (unfit_at || half * quartic.roughness() > tolerance)) {
            allowed = half;
            continue;
        }
        if (unfit_at) {
            return *unfit_at;
        }
        const double whole = half * quartic.integral(1);
        if (whole >= wait) {
            const auto left = [&](double s) { return wait - (half * quartic.integral(s - 1)); };
            const double s = find_root(left, Reading<double>{0, wait}, {2, wait - whole});
            return min(t + (half * s), next);
        }
        wait -= whole;
        t = next;
        rate[0] = rate[4];
        allowed = min(end, 2 * max(allowed, h));
    }
    return end;
}

} // namespace odelith::detail
