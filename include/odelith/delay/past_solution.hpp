#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/delay/past_steps.hpp>

#include <cstddef>
#include <utility>

namespace odelith::detail {

/// The solution from the start of a run to its present end, and a guess at it within the step that
/// is being taken.
template <class T, std::size_t N, std::size_t Terms>
class PastSolution {
    using X = Vector<T, N>;
    using Polynomial = DensePolynomial<T, N, Terms>;

  public:
    explicit PastSolution(const Point<T, N>& start)
        : steps_(start.x.size()), end_(start), slope_(X::zeros(start.x.size())) {}

    [[nodiscard]] const PastSteps<T, N, Terms>& steps() const { return steps_; }
    [[nodiscard]] const Point<T, N>& end() const { return end_; }

    /// Of the steps that are done.
    [[nodiscard]] std::size_t count() const { return steps_.count() - (has_guess_ ? 1 : 0); }

    [[nodiscard]] const T& end_of(std::size_t k) const {
        return k + 1 < count() ? steps_.start(k + 1) : end_.t;
    }

    /// Where a jump may be, this is the later value.
    [[nodiscard]] X at(const T& t) const {
        if (t < end_.t && count() > 0) {
            return steps_.at(steps_.find(t, count(), count() - 1), max(t, steps_.start(0)));
        }
        if (has_guess_ || (extrapolates_ && t > end_.t)) {
            return steps_.at(steps_.count() - 1, t);
        }
        return end_.x + (T(t - end_.t) * slope_);
    }

    /// Carries on from a point, which may lie within the last step and need not be on it.
    void restart(const Point<T, N>& point) {
        drop_guess();
        while (steps_.count() > 0 && steps_.start(steps_.count() - 1) >= point.t) {
            steps_.drop_last();
        }
        end_ = point;
        is_smooth_ = extrapolates_ = false;
    }

    /// The first guess is the last step's polynomial, or the tangent if that step was much shorter.
    void begin_step(const T& h) {
        extrapolates_ = is_smooth_ && h <= 3 * steps_.polynomial(count() - 1).h;
    }
    void set_slope(const X& slope) { slope_ = slope; }

    /// How far a new guess lies from the present one.
    [[nodiscard]] X distance_to(const Polynomial& polynomial) const {
        X largest = X::zeros(end_.x.size());
        for (const T& s : {T(0.3), T(0.7), T(1)}) {
            const X gap = (end_.x + polynomial.change(s)) - at(T(end_.t + (s * polynomial.h)));
            update_entries(largest, [&](std::size_t i) -> T {
                return magnitude(gap[i]) <= largest[i] ? largest[i] : magnitude(gap[i]);
            });
        }
        return largest;
    }

    void guess(const Polynomial& polynomial) {
        drop_guess();
        steps_.add(end_, polynomial);
        has_guess_ = true;
    }

    void drop_guess() {
        if (std::exchange(has_guess_, false)) {
            steps_.drop_last();
        }
    }

    /// The guess becomes the step that ends at `to`.
    void keep_guess(const Point<T, N>& to) {
        has_guess_ = false;
        is_smooth_ = extrapolates_ = true;
        end_ = to;
    }

    void make_room(const T& needed_from) { steps_.make_room(needed_from); }

  private:
    PastSteps<T, N, Terms> steps_;
    Point<T, N> end_;
    X slope_;
    bool has_guess_ = false;
    bool is_smooth_ = false; ///< The last step leads into the next without a breaking point.
    bool extrapolates_ = false;
};

} // namespace odelith::detail
