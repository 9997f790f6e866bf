#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>
#include <odelith/methods/stiff/newton.hpp>

#include <cstddef>
#include <optional>
#include <utility>

namespace odelith::detail {

/// Solves x = w + c f(t, x) for the state x by Newton's method, with a Jacobian that it keeps from
/// call to call. Each compartment has its own c, which may be 0.
template <class T, std::size_t N>
class StateEquation {
    using X = Vector<T, N>;

  public:
    struct Root {
        X w{};
        X x{};
        X slope{}; ///< f at x, without the rounding error of x that a stiff f would magnify.
    };

    /// `goal` is the relative error that will do, or 0 for that of rounding.
    StateEquation(const X& c, const T& goal) : c_(c), shifts_(c), goal_(goal) {
        const T least = epsilon<T>() * epsilon<T>() * epsilon<T>();
        update_entries(shifts_, [&](std::size_t i) -> T { return 1 / max(c[i], least); });
    }

    [[nodiscard]] const X& weights() const { return c_; }
    void forget_jacobian() { factored_ = false; }

    /// From the guess in `root.x`.
    template <class F>
    bool solve(F& f, const T& t, Root& root) {
        const X guess = root.x;
        int passes = 0;
        const bool solved = iterate_to_rounding<T>(
            [&] { root.x = guess; },
            [&](bool renew, RoundingConvergence<T>& convergence) {
                const X change = improve(f, t, root, renew);
                return convergence.settled(change, summed_sizes(root.x, root.w),
                                           jacobian_.by_state(), gain()) ||
                       (++passes > 1 && convergence.rate() > 0 && convergence.rate() < T(0.3) &&
                        convergence.size() * convergence.rate() <= goal_);
            });
        wasted_ += passes > 2 ? static_cast<std::size_t>(passes - 2) : 0;
        const bool good = solved && all_finite(root.x);
        factored_ = good && wasted_ < 4 + guess.size();
        return good;
    }

    /// The first guess for `w`, from a root nearby.
    [[nodiscard]] X guess_from(const Root& nearby, const X& w) const {
        return has_factors_ ? nearby.x + lu_.solve(times_shifts(w - nearby.w)) : nearby.x;
    }

    /// How the root moves as all of c grows by a share of itself.
    [[nodiscard]] X response(const Root& root) const { return lu_.solve(root.slope); }

  private:
    [[nodiscard]] T gain() const { return max(largest_magnitude(c_), epsilon<T>()); }

    [[nodiscard]] X times_shifts(const X& x) const {
        return X::generate(x.size(), [&](std::size_t i) -> T { return shifts_[i] * x[i]; });
    }

    template <class F>
    [[gnu::noinline]] void factor(F& f, const Point<T, N>& at, const X& slope) {
        jacobian_.update(f, at, slope, gain());
        lu_.factor(shifts_, jacobian_.by_state());
        factored_ = true;
        has_factors_ = all_finite(lu_.solve(slope));
        wasted_ = 0;
    }

    template <class F>
    X improve(F& f, const T& t, Root& root, bool renew) {
        update_entries(root.x,
                       [&](std::size_t i) -> T { return c_[i] > 0 ? root.x[i] : root.w[i]; });
        const X slope = f(t, root.x);
        if (renew || !factored_) {
            factor(f, {t, root.x}, slope);
        }
        const X gap = root.x - root.w;
        X change = lu_.solve(slope - times_shifts(gap));
        root.slope = times_shifts(gap + change);
        update_entries(
            change, [&](std::size_t i) -> T { return c_[i] > 0 ? change[i] : T(0 * change[i]); });
        root.x += change;
        return change;
    }

    X c_;
    X shifts_;
    T goal_;
    Linearisation<FiniteDifferenceJacobian, T, N> jacobian_;
    LinearSolverFor<FiniteDifferenceJacobian, T, N> lu_;
    std::size_t wasted_ = 0; ///< Iterations that a new Jacobian would have saved.
    bool factored_ = false;  ///< The factors may serve the next iteration.
    bool has_factors_ = false;
};

/// Whether each compartment is within a tenth of its prediction. One that starts empty may do as it
/// likes.
template <class T, std::size_t N>
bool is_as_predicted(const Vector<T, N>& from, const Vector<T, N>& predicted,
                     const Vector<T, N>& found) {
    const T noise = 64 * epsilon<T>() * largest_magnitude(from);
    return count_where(from.size(), [&](std::size_t i) {
               return from[i] != 0 &&
                      !(magnitude(T(found[i] - predicted[i])) <=
                        ((magnitude(from[i]) + magnitude(predicted[i])) / 20) + noise);
           }) == 0;
}

/// Whether no compartment has gone from above 0 to below it.
template <class T, std::size_t N>
bool keeps_signs(const Vector<T, N>& from, const Vector<T, N>& to) {
    return count_where(from.size(), [&](std::size_t i) { return from[i] > 0 && to[i] < 0; }) == 0;
}

/// The equation may have several roots, such as one with a negative number of infected. This is the
/// one that x = w leads to as c grows from 0. There is none if it runs off to infinity, or turns
/// back.
template <class F, class T, std::size_t N>
[[gnu::noinline]] std::optional<typename StateEquation<T, N>::Root>
principal_root(F& f, const T& t, const Vector<T, N>& w, const Vector<T, N>& c) {
    using X = Vector<T, N>;
    typename StateEquation<T, N>::Root root{w, w, f(t, w)};
    X tangent = X::generate(w.size(), [&](std::size_t i) -> T { return c[i] * root.slope[i]; });
    T share = 0;
    T stride = 1;
    const T least = odelith::sqrt(epsilon<T>());
    for (int tries = 0; tries < 4000 && stride > least * max(share, least * least * least);
         ++tries) {
        const T next = stride >= 1 - share ? T(1) : T(share + stride);
        const X predicted = root.x + (T(next - share) * tangent);
        StateEquation<T, N> equation(next * c, 0);
        typename StateEquation<T, N>::Root trial{w, predicted, root.slope};
        if (!equation.solve(f, t, trial) || !is_as_predicted(root.x, predicted, trial.x)) {
            stride = (next - share) / 4;
            continue;
        }
        if (next == 1) {
            return trial;
        }
        root = std::move(trial);
        tangent = equation.response(root) / next;
        stride = 2 * (next - share);
        share = next;
    }
    return std::nullopt;
}

} // namespace odelith::detail
