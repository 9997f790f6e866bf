#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/solve/rounding_noise.hpp>

#include <cmath>
#include <cstddef>
#include <optional>

// No step across a jump of f meets a tolerance that is finer than the jump times the rounding of
// time. So the jump is located, approached by an ordinary step, and crossed by an Euler step.
namespace odelith::detail {

/// The default method looks for a jump after a trial with this squared error.
inline constexpr double may_be_jump = 400;
/// A jump must keep its size while a step is halved so many times.
inline constexpr int least_halvings_of_jump = 6;

/// A step below this share of the time is one that time can hardly resolve.
template <Real T>
T tiny_step_share() {
    return odelith::pow(epsilon<T>(), T(0.6));
}

template <class T, std::size_t N>
struct Jump {
    T before{}; ///< The last time on this side.
    Point<T, N> after{};
    std::size_t compartment = 0; ///< The one whose slope jumps most, for its tolerance.
    T size{};                    ///< Of that slope's jump.
    T since_last{};              ///< Once reached, the time since the jump before, or else 0.
    double euler_error = 0;      ///< Of a step to `after`, in tolerances.
    bool reached = false;        ///< That step may be taken.
};

/// Bisects the tangent from `from` to the time `end`. Over half the interval a smooth slope changes
/// by half as much, and one with a pole by more, but a jump keeps its size.
template <class F, class T, std::size_t N>
[[gnu::noinline]] std::optional<Jump<T, N>>
find_jump(F& f, const Point<T, N>& from, const Vector<T, N>& slope, const T& end,
          const ErrorScale<T, N>& scale, int least_halvings) {
    using X = Vector<T, N>;
    const auto on_tangent = [&](const T& t) -> X { return from.x + (T(t - from.t) * slope); };
    Point<T, N> low{from.t, slope};
    Point<T, N> high{end, f(end, on_tangent(end))};
    const X weights = scale.weights(from.x, on_tangent(end));
    const auto gap = [](const X& a, const X& b, std::size_t i) {
        return magnitude(T(a[i] - b[i]));
    };
    std::size_t i = 0;
    for (std::size_t k = 1; k < slope.size(); ++k) {
        i = gap(high.x, slope, k) * weights[k] > gap(high.x, slope, i) * weights[i] ? k : i;
    }
    const T first_gap = gap(high.x, slope, i);
    const T finest = epsilon<T>() * epsilon<T>() * magnitude(T(end - from.t));
    int halvings = 0;
    for (; magnitude(T(high.t - low.t)) > finest; ++halvings) {
        const T t = low.t + ((high.t - low.t) / 2);
        if (t == low.t || t == high.t) {
            break;
        }
        const T earlier_gap = gap(high.x, low.x, i);
        const X middle = f(t, on_tangent(t));
        (gap(middle, low.x, i) > gap(middle, high.x, i) ? high : low) = {t, middle};
        const T new_gap = gap(high.x, low.x, i);
        if (!(new_gap > T(0.7) * earlier_gap && new_gap < 4 * first_gap) || !all_finite(middle)) {
            return std::nullopt;
        }
    }
    if (halvings < least_halvings || !all_finite(high.x)) {
        return std::nullopt;
    }
    const X beyond = on_tangent(high.t);
    // Rounding makes a staircase of every f.
    for (const unsigned seed : {1U, 2U}) {
        if (gap(high.x, low.x, i) <
            16 * slope_noise(f, Point<T, N>{high.t, beyond}, T(0), seed)[i]) {
            return std::nullopt;
        }
    }
    return Jump<T, N>{.before = low.t,
                      .after = {high.t, beyond},
                      .compartment = i,
                      .size = gap(high.x, low.x, i),
                      .euler_error =
                          std::sqrt(squared_size(T((high.t - from.t) / 2) * (low.x - slope),
                                                 scale.weights(from.x, beyond)))};
}

/// Unless the jump is too small to show in the state after a whole segment of this `length`.
template <class F, class T, std::size_t N>
void warn_of_jump(const F& f, const Jump<T, N>& jump, const T& length, Warnings& warnings) {
    if (jump.size * magnitude(length) > 10'000 * epsilon<T>() * largest_magnitude(jump.after.x)) {
        warnings.add(
            WarningCode::jump,
            "the slope of {} jumps at t = {:.13g}, and the run stepped across. A shorter "
            "change of rhs elsewhere could be missed. If the jump is meant, declare it as a "
            "stop or an event",
            f.name(jump.compartment), to_double(jump.after.t));
    }
}

/// Follows the jumps of a run.
template <class T, std::size_t N>
class JumpSearch {
  public:
    /// The jump that got the step `h` rejected, if there is one. `least` is the shortest step.
    template <class F>
    std::optional<Jump<T, N>> find(F& f, const Point<T, N>& from, const Vector<T, N>& slope,
                                   const T& h, const T& least, const T& segment_end,
                                   const ErrorScale<T, N>& scale) {
        if (slides(from.t)) {
            return std::nullopt;
        }
        const auto search = [&](const T& reach, int least_halvings) {
            const T end = reach < magnitude(T(segment_end - from.t))
                              ? T(from.t + (h < 0 ? T(-reach) : reach))
                              : segment_end;
            return find_jump(f, from, slope, end, scale, least_halvings);
        };
        // A long step may hold several jumps, so the one that was approached is looked for first.
        const T close = max(recent(from.t), 1024 * least);
        const bool expected = approached_ && magnitude(T(from.t - *approached_)) <= 4 * least;
        std::optional<Jump<T, N>> jump;
        if (expected) {
            jump = search(close, 0);
        }
        if (!jump) {
            jump = search(max(magnitude(h), 1024 * least), least_halvings_of_jump);
        }
        if (jump) {
            jump->reached =
                jump->euler_error < 0.01 && magnitude(T(jump->before - from.t)) <= close;
            approached_ = jump->reached ? std::nullopt : std::optional(jump->before);
            if (jump->reached) {
                const bool again = crossed_ && magnitude(T(from.t - *crossed_)) <= recent(from.t);
                repeats_ = again ? repeats_ + 1 : 0;
                jump->since_last = crossed_ && !again ? T(jump->after.t - *crossed_) : T(0);
                crossed_ = jump->after.t;
            }
        }
        return jump;
    }

    /// Whether the solution slides along a jump, which it would have to cross without end.
    [[nodiscard]] bool slides(const T& t) const {
        return repeats_ > 16 && crossed_ && magnitude(T(t - *crossed_)) < 1024 * recent(t);
    }

  private:
    static T recent(const T& t) { return odelith::sqrt(epsilon<T>()) * magnitude(t); }

    std::optional<T> approached_;
    std::optional<T> crossed_;
    int repeats_ = 0;
};

/// Where f is not defined below 0, as with a root, steps can only creep toward a compartment's
/// running empty. This is the state at the time `t`, if the tangent says that one is empty by then.
template <class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] std::optional<Point<T, N>>
step_to_zero(F& f, const Point<T, N>& from, const Vector<T, N>& slope, const T& t) {
    Point<T, N> to{t, from.x + (T(t - from.t) * slope)};
    bool emptied = false;
    for (std::size_t i = 0; i < slope.size(); ++i) {
        if (from.x[i] > 0 && to.x[i] <= 0) {
            to.x[i] = 0;
            emptied = true;
        }
    }
    return emptied && all_finite(f(to.t, to.x)) ? std::optional(to) : std::nullopt;
}

} // namespace odelith::detail
