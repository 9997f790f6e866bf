#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/solve/growth_rate.hpp>
#include <odelith/solve/sample.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

namespace odelith::detail {

/// It serves lanes too.
template <class T, std::size_t N>
constexpr auto any_below(const Vector<T, N>& x, const Vector<T, N>& levels) {
    if constexpr (LongVector<T, N>) {
        return count_where(levels.size(), [&](std::size_t i) { return x[i] < levels[i]; }) != 0;
    }
    auto any = x[0] < levels[0];
#pragma GCC unroll 16
    for (std::size_t i = 1, count = levels.size(); i < count; ++i) {
        any = any || x[i] < levels[i];
    }
    return any;
}

/// Whether a step has left the bounds of a `SmallValueMonitor`. It serves lanes too.
template <class T, std::size_t N>
auto leaves_bounds(const Vector<T, N>& from, const Vector<T, N>& to, const Vector<T, N>& lower,
                   const Vector<T, N>& upper) {
    const auto outside = [&](std::size_t i) {
        return to[i] < odelith::where(from[i] < lower[i], from[i], lower[i]) || to[i] > upper[i];
    };
    auto any = outside(0);
#pragma GCC unroll 16
    for (std::size_t i = 1, count = lower.size(); i < count; ++i) {
        any = outside(i) || any;
    }
    return any;
}

/// Monitors the compartments that fall to where the absolute tolerance leaves them few digits. That
/// is harmless if they stay there, or are filled again by a flow from elsewhere. It warns if they
/// multiply themselves, and so their errors, or if only the error takes one below 0.
///
/// A step need only compare the state with `lower()` and `upper()`.
template <class State>
class SmallValueMonitor {
    using T = ScalarOf<State>;
    using X = Flat<State>;
    using Point = PointOf<State>;

  public:
    SmallValueMonitor() = default;
    explicit SmallValueMonitor(std::size_t count)
        : lower_(X::zeros(count)), upper_(lower_), level_(lower_), shape_(lower_),
          status_(Statuses::zeros(count)) {}

    [[nodiscard]] const X& lower() const { return lower_; }
    [[nodiscard]] const X& upper() const { return upper_; }
    [[nodiscard]] bool any_small() const { return any_small_; }

    /// A compartment is small where `absolute` leaves it less than half of the digits that
    /// `relative` asks for, and less than three.
    void set_tolerance(const T& relative, const X& absolute) {
        share_ = max(odelith::sqrt(relative), 0.001);
        const X levels = absolute / share_;
        for (std::size_t i = 0; i < size(); ++i) {
            level_[i] = status_[i] == Status::unresolved ? max(level_[i], levels[i]) : levels[i];
        }
        set_bounds();
    }

    /// For a start, or a value that an action has set.
    void start(std::size_t i, const Point& at, bool may_be_negative = false) {
        if (is_small(i) && at.x[i] != 0 && magnitude(at.x[i]) <= exit_level(i)) {
            return;
        }
        status_[i] = at.x[i] < 0 || may_be_negative ? Status::either_sign : Status::normal;
        if (at.x[i] > 0 && at.x[i] < level_[i] && !may_be_negative) {
            mark_small(i, at.t);
        }
        set_bounds(i);
    }

    void ignore(std::size_t i) {
        status_[i] = Status::either_sign;
        set_bounds(i);
    }

    /// The first compartment that the step has taken below 0, although the model's slope at 0 does
    /// not lead there; or the size. Those that the model does take there are not monitored any
    /// more.
    template <class F>
    [[gnu::noinline]] std::size_t wrongly_negative(F& f, const Point& from, const Point& to) {
        const auto suspect = [&](std::size_t i) {
            return to.x[i] < 0 && status_[i] != Status::either_sign;
        };
        const auto first_suspect = [&] {
            std::size_t i = 0;
            while (i < size() && !(suspect(i) && from.x[i] >= 0)) {
                ++i;
            }
            return i;
        };
        // One compartment's sign may explain another's.
        for (bool learnt = true; learnt && first_suspect() < size();) {
            learnt = false;
            for (const T& share : {T(0), T(0.5), T(1)}) {
                const X slope =
                    f(T(from.t + (share * (to.t - from.t))),
                      X::generate(size(), [&](std::size_t i) -> T {
                          return suspect(i) ? T(0) : T(from.x[i] + (share * (to.x[i] - from.x[i])));
                      }));
                for (std::size_t i = 0; i < size(); ++i) {
                    if (suspect(i) && !(slope[i] * (to.t < from.t ? -1 : 1) >= 0)) {
                        status_[i] = Status::either_sign;
                        set_bounds(i);
                        learnt = true;
                    }
                }
            }
        }
        return first_suspect();
    }

    [[nodiscard]] bool has_either_sign(std::size_t i) const {
        return status_[i] == Status::either_sign;
    }

    /// For a step that has left the bounds.
    template <class F>
    [[gnu::noinline]] void inspect(F f, const Point& from, const Point& to, Warnings& warnings) {
        if (const std::size_t i = wrongly_negative(f, from, to); i < size()) {
            warnings.add(WarningCode::negative,
                         {"non_negative", "Add non_negative, or lower the absolute tolerance"},
                         "{} is {:.3g} at t = {:.13g}. Numerical error took it below 0, not the "
                         "model",
                         f.name(i), to_double(to.x[i]), to_double(to.t));
        }
        std::size_t grown = size();
        for (std::size_t i = 0; i < size(); ++i) {
            if (status_[i] == Status::normal && to.x[i] < min(level_[i], from.x[i])) {
                mark_small(i, to.t);
            }
            grown = is_small(i) && magnitude(to.x[i]) > exit_level(i) ? i : grown;
        }
        if (grown < size() && multiplies_itself(f, from, to, grown)) {
            warn(f, grown, warnings);
        }
        for (std::size_t i = 0; i < size(); ++i) {
            if (is_small(i) && magnitude(to.x[i]) > exit_level(i)) {
                status_[i] = to.x[i] < 0 ? Status::either_sign : Status::normal;
            }
        }
        negative_seen_ = warnings.has(WarningCode::negative);
        set_bounds();
    }

    /// An implicit step damps growth that it does not resolve, and a value that was cut off at 0
    /// stays there. So after each step of such a run, this asks if small values ought to grow.
    template <class F>
    void look_for_hidden_growth(const F& f, const Point& at, const Span<T>& span,
                                Warnings& warnings) {
        if (++steps_ % 16 == 0 ||
            50 * magnitude(T(at.t - probed_at_)) > magnitude(T(span.end - span.start))) {
            probe_growth(f, at, span, warnings);
        }
    }

  private:
    enum class Status : std::uint8_t { normal, unresolved, either_sign };
    using Statuses = Vector<Status, field_count<State>>;

    [[nodiscard]] std::size_t size() const { return status_.size(); }
    [[nodiscard]] bool is_small(std::size_t i) const { return status_[i] == Status::unresolved; }
    [[nodiscard]] T exit_level(std::size_t i) const { return 10 * level_[i]; }

    void mark_small(std::size_t i, const T& t) {
        if (!any_small_) {
            small_since_ = probed_at_ = t;
            log_gain_ = 0;
        }
        status_[i] = Status::unresolved;
        shape_[i] = 1;
        any_small_ = true;
    }

    void set_bounds(std::size_t i) {
        const T never = std::numeric_limits<T>::max();
        lower_[i] = status_[i] == Status::normal ? level_[i]
                    : is_small(i)                ? (negative_seen_ ? T(-exit_level(i)) : T(0))
                                                 : T(-never);
        upper_[i] = is_small(i) ? exit_level(i) : never;
    }

    void set_bounds() {
        any_small_ = false;
        for (std::size_t i = 0; i < size(); ++i) {
            set_bounds(i);
            any_small_ = any_small_ || is_small(i);
        }
    }

    /// Growth that the small compartments cause themselves changes in proportion to them.
    template <class F>
    bool multiplies_itself(F& f, const Point& from, const Point& to, std::size_t grown) const {
        const X slope = f(to.t, to.x);
        const X less = f(to.t, X::generate(size(), [&](std::size_t i) -> T {
                             return is_small(i) ? T(T(0.99) * to.x[i]) : to.x[i];
                         }));
        const T outward = (to.t < from.t) == (to.x[grown] < 0) ? 1 : -1;
        T own = 0;
        for (std::size_t i = 0; i < size(); ++i) {
            own += is_small(i) ? T(100 * outward * (slope[i] - less[i])) : T(0);
        }
        return own > magnitude(slope[grown]) / 10;
    }

    template <class F>
    [[gnu::noinline]] void probe_growth(F f, const Point& at, const Span<T>& span,
                                        Warnings& warnings) {
        set_bounds();
        if (!any_small_ || warnings.has(WarningCode::below_tolerance)) {
            return;
        }
        const T elapsed = at.t - std::exchange(probed_at_, at.t);
        T perturbation = 0;
        for (std::size_t i = 0; i < size(); ++i) {
            shape_[i] = !is_small(i) ? T(0) : is_finite(shape_[i]) ? shape_[i] : T(1);
            perturbation = is_small(i) ? max(perturbation, level_[i] / 1000) : perturbation;
        }
        // Where nothing moves, one step can pass over a whole season of growth.
        const int parts =
            1 + static_cast<int>(25 * to_double(T(elapsed / (span.end - span.start))));
        const T part = elapsed / static_cast<T>(parts);
        constexpr double telling = 7; // a thousandfold, from the tolerance to where digits count
        for (int k = parts - 1; k >= 0 && !(log_gain_ > telling); --k) {
            const T t = at.t - (static_cast<T>(k) * part);
            const Point held{min(max(t, f.window().earliest), f.window().latest), at.x};
            const T rate = growth_rate(f, held, direction(span), perturbation, shape_);
            log_gain_ = max(log_gain_ + (magnitude(part) * rate), 0);
        }
        if (log_gain_ > telling) {
            std::size_t most = 0;
            for (std::size_t i = 0; i < size(); ++i) {
                most = shape_[i] > shape_[most] ? i : most;
            }
            warn(f, most, warnings);
        }
    }

    template <class F>
    [[gnu::cold, gnu::noinline]] void warn(const F& f, std::size_t i, Warnings& warnings) const {
        const RemedyText remedy =
            to_double(level_[i]) < 1e-280
                ? RemedyText{"rhs", "Write the model in the logarithm of that compartment"}
                : RemedyText{"Tolerance::absolute",
                             "Lower the absolute tolerance, or give neither it nor a method"};
        warnings.add(WarningCode::below_tolerance, remedy,
                     "{} is too small for its absolute tolerance of {:.2g} after t = {:.6g}, and "
                     "then the model multiplies it, with its error. The later results may be wrong",
                     f.name(i), to_double(T(level_[i] * share_)), to_double(small_since_));
    }

    X lower_{};
    X upper_{};
    X level_{};
    X shape_{}; ///< In which the small compartments would grow.
    Statuses status_{};
    T share_{};
    T small_since_{};
    T probed_at_{};
    T log_gain_{};
    unsigned steps_ = 0;
    bool any_small_ = false;
    bool negative_seen_ = false;
};

} // namespace odelith::detail
