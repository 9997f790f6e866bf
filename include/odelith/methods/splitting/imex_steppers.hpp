#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/runge_kutta/pair_orders.hpp>
#include <odelith/methods/splitting/imex_order.hpp>
#include <odelith/methods/splitting/imex_stages.hpp>
#include <odelith/methods/splitting/part_system.hpp>
#include <odelith/methods/stiff/defect.hpp>
#include <odelith/methods/stiff/newton.hpp>

#include <algorithm>
#include <cstddef>

namespace odelith::detail {

/// The stepper of an implicit-explicit pair on a grid. It solves the stages to rounding.
template <class Method, class Jacobian, class M, class T,
          std::size_t N = field_count<StateOf<M, T>>>
class ImexFixedStepper {
  public:
    void restart(const T& /*h*/) { stages_.jacobian().restart(); }

    [[nodiscard]] bool is_started() const { return true; }

    template <class F>
    [[gnu::noinline]] Vector<T, N> step(F& f, const Point<T, N>& from, const T& h) {
        if (h == 0) {
            return from.x;
        }
        return on_part<0>(f, [&](auto& g) {
            const Vector<T, N> stiff = g(from.t, from.x);
            stages_.begin(stiff, part_slope<1>(f, from.t, from.x));
            stages_.jacobian().begin_fixed_step(g, from, stiff, h);
            return stages_.take(f, g, from, h, ToRounding{}) ? stages_.end_of_step(from.x, h)
                                                             : unsolved<T, N>(from.x.size());
        });
    }

    template <class F>
    Vector<T, N> odd_step(F& f, const Point<T, N>& from, const T& h) {
        return step(f, from, h);
    }

    template <class F>
    ShorterStep<Method> interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return {};
    }

  private:
    ImexStages<Method::implicit_tableau, Method::explicit_tableau, Jacobian, M, T> stages_;
};

/// The adaptive stepper of a pair with `embedded` weights.
template <class Method, class Jacobian, class M, class T,
          std::size_t N = field_count<StateOf<M, T>>>
class ImexPairStepper
    : EstimateCheck<
          differ_on_linear_problems(Method::implicit_tableau.a, Method::implicit_tableau.b,
                                    Method::implicit_tableau.embedded) &&
          differ_on_linear_problems(Method::explicit_tableau.a, Method::explicit_tableau.b,
                                    Method::explicit_tableau.embedded)> {
    using X = Vector<T, N>;

    static constexpr int embedded_order =
        additive_embedded_order(Method::implicit_tableau, Method::explicit_tableau);
    static_assert(
        embedded_order >= 1 && embedded_order != Method::order,
        "odelith: the two tableaus' embedded weights must together be a method of another "
        "order than b, so that their difference estimates the error");

  public:
    /// The dense output is a cubic, and its error is held too.
    static constexpr int error_order() { return std::min({embedded_order, Method::order, 3}) + 1; }

    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        start_ = slopes_at(f, at.t, at.x);
        stages_.jacobian().restart();
        stages_.restart_guesses(at.x.size());
    }

    [[nodiscard]] const X& slope() const { return start_.whole; }

    template <class F>
    [[gnu::noinline]] Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h,
                                          const ErrorScale<T, N>& scale) {
        dense_.h = h;
        return on_part<0>(f, [&](auto& g) {
            return stages_.jacobian().attempt(g, from, start_.stiff, end_.stiff, h, [&] {
                return solve_and_estimate(f, g, from, h, scale);
            });
        });
    }

    template <class F>
    void accept(F& /*f*/, const Point<T, N>& /*to*/) {
        start_ = end_;
        stages_.jacobian().accept();
    }

    [[nodiscard]] double hold_step(double factor) const {
        return stages_.jacobian().hold_step(factor);
    }

    template <class F>
    DensePolynomial<T, N, 3> interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return dense_;
    }

  private:
    struct Slopes {
        X stiff{};
        X mild{};
        X whole{};
    };

    template <class F>
    static Slopes slopes_at(F& f, const T& t, const X& x) {
        Slopes slopes{part_slope<0>(f, t, x), part_slope<1>(f, t, x)};
        slopes.whole = slopes.stiff + slopes.mild;
        return slopes;
    }

    template <class F, class G>
    Trial<T, N> solve_and_estimate(F& f, G& g, const Point<T, N>& from, const T& h,
                                   const ErrorScale<T, N>& scale) {
        stages_.begin(start_.stiff, start_.mild);
        if (!stages_.take(f, g, from, h, ToTolerance<T, N>(from.x, scale))) {
            return {.x = stages_.reached()};
        }
        const X next = stages_.end_of_step(from.x, h);
        end_ = slopes_at(f, T(from.t + h), next);
        const X weights = scale.weights(from.x, next);
        double squared_error = squared_size(stages_.error(h), weights);
        if (squared_error <= 1) {
            set_polynomial(f, from, next - from.x);
            // A cubic through four even points errs most near 0.15. The explicit part has the last
            // word in a step, and may leave a fast compartment off its course at the end.
            const X inside = interior_error(f, from, dense_, T(0.15), stages_);
            const X at_end = stages_.solve(end_.whole - dense_.slope(1));
            squared_error = max(squared_error,
                                max(squared_size(inside, weights), squared_size(at_end, weights)));
        }
        return finish_trial(next, end_.whole, squared_error);
    }

    /// With S = (I - gamma h J)^-1, this is x - (I - S)^2 x. It keeps slow compartments to the
    /// order of the cubic, and damps fast ones.
    [[nodiscard]] X slow_part(const X& x) const {
        const T shift = 1 / (stages_.gamma() * dense_.h);
        return shift * stages_.solve((T(2) * x) - (shift * stages_.solve(x)));
    }

    /// Hermite's cubic for slow compartments. The slope of a fast one has its error times the
    /// stiffness, so a step of Newton's method at each third puts that on its slow course instead.
    template <class F>
    void set_polynomial(F& f, const Point<T, N>& from, const X& change) {
        const X bend = slow_part((dense_.h * start_.whole) - change);
        dense_.terms = {change, bend, slow_part(change - (dense_.h * end_.whole)) - bend};
        const X first = interior_error(f, from, dense_, T(T(1) / 3), stages_);
        const X second = interior_error(f, from, dense_, T(T(2) / 3), stages_);
        dense_.terms[1] += (T(9) * first) - (T(4.5) * second);
        dense_.terms[2] += T(13.5) * (second - first);
    }

    ImexStages<Method::implicit_tableau, Method::explicit_tableau, Jacobian, M, T> stages_;
    DensePolynomial<T, N, 3> dense_;
    Slopes start_;
    Slopes end_;
};

} // namespace odelith::detail
