#pragma once

#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>
#include <odelith/methods/stiff/defect.hpp>
#include <odelith/methods/stiff/rosenbrock_orders.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

namespace odelith::detail {

/// The parts of a `RosenbrockTableau` as rows that a template can refer to.
template <const auto& Tab>
struct RosenbrockRows {
    static constexpr std::array gamma{Tab.gamma};
    static constexpr auto nodes =
        is_given(Tab.nodes) ? std::to_array(Tab.nodes) : std::to_array(with_row_sums(Tab).nodes);
    static constexpr auto d =
        is_given(Tab.d) ? std::to_array(Tab.d) : std::to_array(with_row_sums(Tab).d);
    template <std::size_t Stage>
    static constexpr auto c = std::to_array(Tab.c[Stage]);

    static constexpr bool has_dense =
        is_given(Tab.dense[0]) || is_given(Tab.dense[1]) || is_given(Tab.dense[2]);
};

/// `Matrix` has the members of a `RosenbrockMatrix`.
template <class Method, class Matrix, class T, std::size_t N>
class RosenbrockStepper {
    using X = Vector<T, N>;
    static constexpr const auto& tableau = Method::coefficients;
    using Rows = RosenbrockRows<tableau>;

  public:
    static constexpr int error_order() { return rosenbrock_facts<tableau>.error_order; }

    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        slope_ = f(at.t, at.x);
        matrix_.restart(f);
        k_[0] = slope_; // for its size
    }

    [[nodiscard]] const X& slope() const { return slope_; }
    void resume(const X& slope) { slope_ = slope; }
    [[nodiscard]] Matrix& matrix() { return matrix_; }

    template <class F>
    [[gnu::noinline]] X advance(F& f, const Point<T, N>& from, const T& h) {
        matrix_.prepare(f, from, slope_, h, T(1 / (gamma() * h)));
        dense_.h = h;
        dense_.terms[0] = inline_if_small<T, N>([&] { return stages_from<0>(f, from, h, slope_); });
        return from.x + dense_.terms[0];
    }

    template <class F>
    Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h, const ErrorScale<T, N>& scale) {
        advance(f, from, h);
        matrix_.keep_sums(f, from, dense_.terms[0], slope_, h, scale);
        const X next = from.x + dense_.terms[0];
        return inline_if_small<T, N>([&]() -> Trial<T, N> {
            end_slope_ = f(T(from.t + h), next);
            const X weights = scale.weights(from.x, next);
            ErrorSize<T> error =
                squared_size(weighted_sum<embedded_gap<tableau>>(T(1), k_), weights);
            if constexpr (Rows::has_dense) {
                const X cubic = weighted_sum<dense_weights<tableau, 2>>(T(1), k_);
                dense_.terms[1] = weighted_sum<dense_weights<tableau, 0>>(T(1), k_);
                dense_.terms[2] = weighted_sum<dense_weights<tableau, 1>>(T(1), k_) + cubic;
                dense_.terms[3] = -cubic;
                error = max(
                    error, squared_size(interior_error(f, from, dense_, T(0.3), matrix_), weights));
            }
            return finish_trial(next, end_slope_, error);
        });
    }

    template <class F>
    void accept(F& /*f*/, const Point<T, N>& /*to*/) {
        slope_ = end_slope_;
        matrix_.outdate();
    }

    /// A polynomial through the slopes at the ends would be far off on a stiff problem.
    template <class F>
    auto interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        if constexpr (Rows::has_dense) {
            return dense_;
        } else {
            return ShorterStep<Method>{};
        }
    }

  private:
    static T gamma() { return weight<Rows::gamma, 0, T>(); }

    /// From the stage I on, which has this slope. Returns the change over the step.
    template <std::size_t I, class F>
    X stages_from(F& f, const Point<T, N>& from, const T h, const X& slope) {
        k_[I] = matrix_.solve(
            slope +
            add_term<Rows::d, I>(mass_times(f, weighted_sum<Rows::template c<I>>(T(1 / h), k_)), h,
                                 matrix_.by_time()));
        if constexpr (I + 1 == tableau.stages) {
            return weighted_sum<step_weights<tableau>>(T(1), k_);
        } else if constexpr (stage_weights<tableau, I + 1> == stage_weights<tableau, I>) {
            return stages_from<I + 1>(f, from, h, slope);
        } else {
            return stages_from<I + 1>(
                f, from, h,
                f(T(from.t + (h * weight<Rows::nodes, I + 1, T>())),
                  add_weighted<stage_weights<tableau, I + 1>>(from.x, T(1), k_)));
        }
    }

    Matrix matrix_;
    std::array<X, tableau.stages> k_{};
    DensePolynomial<T, N, 4> dense_;
    X slope_{};
    X end_slope_{};
};

} // namespace odelith::detail
