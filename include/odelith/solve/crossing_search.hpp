#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/roots.hpp>

#include <algorithm>
#include <limits>
#include <optional>

namespace odelith::detail {

/// Follows a function of time along a run, and finds each place where it passes through 0, also
/// when it comes back within the same step. Reaching 0 exactly counts; starting on it does not.
///
/// The solver's steps suit the solution, not this function, so the search has intervals of its own.
/// It halves one until the function is nearly straight or well clear of 0 there, and at most
/// doubles the next.
template <Real T>
class CrossingSearch {
  public:
    /// The sign that the function has now, or that it is heading for if it has just reached 0.
    [[nodiscard]] constexpr int side() const { return side_; }

    /// The largest size that the function has had.
    [[nodiscard]] constexpr const T& peak() const { return peak_; }

    /// The function varies too fast to be followed through this step.
    [[nodiscard]] constexpr bool exhausted() const { return tries_left_ == 0; }

    constexpr void restart(const Reading<T>& reading) {
        const bool stays_on_zero = reading.value == 0 && reading.at == last_.at && last_.value == 0;
        side_ = stays_on_zero ? side_ : sign(reading.value);
        last_ = reading;
    }

    /// Goes back to a place that it has passed; `earlier` is the value just before that.
    constexpr void rewind(const Reading<T>& reading, const T& earlier) {
        side_ = reading.value == 0 ? -sign(earlier) : sign(reading.value);
        last_ = reading;
    }

    /// Prepares for a step that ends at `end`, and is to take at least that many intervals.
    constexpr void enter(const T& end, int intervals) {
        end_ = end;
        step_ = magnitude(T(end - last_.at));
        longest_ = step_ * T(1.001) / static_cast<T>(intervals);
        interval_ = interval_ > 0 ? interval_ : T(step_ / 64);
        rough_spots_left_ = 512;
        tries_left_ = 1'000'000;
    }

    /// The next crossing in the step, to which the search then moves.
    template <class G>
    constexpr std::optional<T> next(const G& g) {
        const auto ahead = [&](const T& t) -> Reading<T> {
            return {t, static_cast<T>(side_) * g(t)};
        };
        for (; last_.at != end_ && tries_left_ > 0; --tries_left_) {
            const T rest = magnitude(T(end_ - last_.at));
            const T finest = 1024 * epsilon<T>() * step_ + 8 * epsilon<T>() * magnitude(last_.at);
            const T length = rough_spots_left_ == 0 ? rest : max(min(interval_, longest_), finest);
            const T border =
                length >= rest ? end_ : T(last_.at + (end_ > last_.at ? length : T(-length)));
            if (side_ == 0) {
                leave_zero(g, border);
                interval_ = 2 * length;
                continue;
            }
            const Reading<T> left{last_.at, static_cast<T>(side_) * last_.value};
            const Reading<T> middle = ahead(T(left.at + (T(off_centre) * (border - left.at))));
            const Reading<T> right = ahead(border);
            if (!judge(left, middle, right, min(length, rest),
                       falls(left, right) ? max(finest, step_ / 1'000'000) : finest)) {
                continue;
            }
            if (const auto t =
                    falls(left, middle) ? root(ahead, left, middle) : root(ahead, middle, right)) {
                last_ = {*t, g(*t)};
                side_ = -side_;
                return t;
            }
            last_ = {border, static_cast<T>(side_) * right.value};
        }
        return std::nullopt;
    }

  private:
    static constexpr double off_centre = 0.447; // so that no symmetry can hide a bend

    static constexpr int sign(const T& value) { return value > 0 ? 1 : value < 0 ? -1 : 0; }

    static constexpr bool falls(const Reading<T>& left, const Reading<T>& right) {
        return right.value < 0 || (right.value == 0 && left.value > 0);
    }

    /// Whether an interval is to be taken; also sets the next. A function that is rough at the
    /// finest interval in place after place is rounding noise, and is not looked into further in
    /// this step.
    constexpr bool judge(const Reading<T>& left, const Reading<T>& middle, const Reading<T>& right,
                         const T& length, const T& finest) {
        peak_ = max(peak_, magnitude(left.value));
        const T rise = right.value - left.value;
        const T bend = magnitude(T(middle.value - left.value - (T(off_centre) * rise)));
        if (!(16 * bend > magnitude(rise)) || 16 * bend < min(left.value, right.value) ||
            rough_spots_left_ == 0) {
            interval_ = max(interval_, 2 * length);
            return true;
        }
        const bool rough = length <= finest;
        const int cost = bend < peak_ / 1'000'000 ? 64 : 1; // a true jump is no sign of noise
        rough_spots_left_ = rough ? std::max(rough_spots_left_ - cost, 0) : rough_spots_left_;
        interval_ = rough ? length : T(length / 2);
        return rough;
    }

    template <class G>
    constexpr void leave_zero(const G& g, const T& border) {
        const T start = last_.at;
        for (const double share : {1e-6, 1e-3, 0.1, 1.0}) {
            if (side_ == 0) {
                const T t =
                    share == 1 ? border : T(start + (static_cast<T>(share) * (border - start)));
                last_ = {t, g(t)};
                side_ = sign(last_.value);
            }
        }
    }

    template <class Function>
    static constexpr std::optional<T> root(const Function& ahead, const Reading<T>& left,
                                           const Reading<T>& right) {
        if (!falls(left, right)) {
            return std::nullopt;
        }
        // From a start on 0, staying there is not yet a fall.
        const T lift = left.value == 0 ? std::numeric_limits<T>::min() : T(0);
        return find_root([&](const T& t) -> T { return ahead(t).value + lift; },
                         Reading<T>{left.at, left.value + lift}, right);
    }

    Reading<T> last_{};
    T end_{};
    T step_{};
    T longest_{};
    T interval_{};
    T peak_{};
    int side_ = 0;
    int rough_spots_left_ = 0;
    int tries_left_ = 1;
};

} // namespace odelith::detail
