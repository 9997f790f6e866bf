#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/consistent_state.hpp>

#include <cstddef>
#include <utility>

namespace odelith::detail {

/// Constraints may have several solutions. A step that nothing checks inside can end on another one
/// than it began on, above all where its own has ended at a fold.
template <class F, class T, std::size_t N>
class BranchCheck {
    using X = Vector<T, N>;
    using At = Point<T, N>;

  public:
    /// With a copy of the system, so that statistics count none of this.
    BranchCheck(const F& f, const ErrorScale<T, N>& scale)
        : f_(f), scale_(&scale), noise_(X::zeros(scale.absolute.size())) {}

    /// If `to` is far from the constraints, as after a Rosenbrock step across a jump, it moves
    /// there.
    Failure operator()(const At& from, At& to) {
        const auto& constraints = f_.constraints();
        const X end = to.x + constraints.correction(f_, f_(to.t, to.x));
        X back = predicted(to, from).x;
        back += constraints.correction(f_, f_(from.t, back));
        const double allowed = 1 + (gap(from.x, to.x) / 16);
        return gap(back, from.x) <= allowed && gap(end, to.x) <= allowed ? Failure()
                                                                         : follow(from, to);
    }

  private:
    /// The squared distance of the algebraic unknowns, in tolerances.
    [[nodiscard]] double gap(const X& a, const X& b) const {
        const X difference = X::generate(a.size(), [&](std::size_t i) -> T {
            return f_.mass().is_algebraic(i) ? max(magnitude(T(a[i] - b[i])) - noise_[i], 0) : T(0);
        });
        return squared_size(difference, scale_->weights(a, b));
    }

    /// A guess on the branch of `known`, with the time and the M x of `target`.
    [[nodiscard]] At predicted(const At& known, const At& target) const {
        return {target.t, known.x + f_.constraints().slope(f_, mass_times(f_, target.x - known.x))};
    }

    bool solve(At& at) {
        f_.constraints().linearise(f_, at, f_(at.t, at.x));
        return solve_constraints(f_, at, *scale_, true);
    }

    /// A step that starts next to a singular point can end very far from the constraints. Moving it
    /// onto them would hide that its other compartments are as wrong.
    [[nodiscard]] bool has_blown_up(const X& start, const X& given, const X& solved) const {
        const T size = largest_magnitude(X::generate(start.size(), [&](std::size_t i) -> T {
            return magnitude(start[i]) + scale_->absolute[i] +
                   (f_.mass().is_algebraic(i) ? magnitude(solved[i]) : T(0));
        }));
        return largest_magnitude(given - solved) > 1000 * size;
    }

    [[gnu::noinline]] Failure follow(At from, At& to) {
        const At start = from;
        const X given = to.x;
        if (make_consistent(f_, to, *scale_) || has_blown_up(start.x, given, to.x)) {
            return explain(start, to);
        }
        noise_ = T(1000 * epsilon<T>()) * f_.constraints().reach(f_, to.x);
        const bool continues = !solve(from) || is_one_branch(std::move(from), to);
        f_.constraints().linearise(f_, to, f_(to.t, to.x));
        return continues ? Failure() : explain(start, to);
    }

    /// Narrows in on the largest change, until the right side leads back to the left. That also
    /// holds at a jump of `rhs`, but not where two solutions lie side by side.
    bool is_one_branch(At left, At right) {
        bool is_apart = false;
        for (int halvings = 0; halvings < 30; ++halvings) {
            f_.constraints().linearise(f_, right, f_(right.t, right.x));
            At back = predicted(right, left);
            is_apart = solve(back);
            if (is_apart && gap(back.x, left.x) <= 1 + (gap(right.x, left.x) / 1e4)) {
                return true;
            }
            const At mean{left.t + ((right.t - left.t) / 2), (left.x + right.x) / T(2)};
            const At guess = predicted(right, mean);
            At middle = mean;
            if (!solve(middle)) {
                middle = guess;
                if (!solve(middle)) {
                    break;
                }
            }
            (gap(left.x, middle.x) > gap(middle.x, right.x) ? right : left) = std::move(middle);
        }
        return !is_apart;
    }

    [[nodiscard, gnu::cold]] Failure explain(const At& from, const At& to) const {
        std::size_t most = f_.constraints().undetermined(f_, to.x.size());
        for (std::size_t i = 0; i < to.x.size(); ++i) {
            const auto change = [&](std::size_t j) -> T {
                return magnitude(T(to.x[j] - from.x[j])) * scale_->weight(j, from.x[j], to.x[j]);
            };
            most = f_.mass().is_algebraic(i) && change(i) > change(most) ? i : most;
        }
        return fail(ErrorCode::step_too_small,
                    "the step from t = {:.13g} cannot follow the algebraic unknown {}, which is "
                    "{:.3g} there. Its solution may end, or the index may rise above 1. If it does "
                    "not, take a shorter step; if rhs jumps there, declare a stop",
                    to_double(from.t), f_.name(most), to_double(from.x[most]));
    }

    F f_;
    const ErrorScale<T, N>* scale_;
    X noise_; ///< From rounding in the constraints.
};

} // namespace odelith::detail
