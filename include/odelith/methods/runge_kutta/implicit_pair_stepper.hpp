#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/runge_kutta/implicit_stages.hpp>
#include <odelith/methods/runge_kutta/pair_orders.hpp>
#include <odelith/methods/stiff/defect.hpp>
#include <odelith/methods/stiff/error_trend.hpp>

#include <cstddef>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// The adaptive stepper of an implicit tableau with `embedded` weights.
template <class Method, class Jacobian, class T, std::size_t N, class Tape, bool HasMass>
class ImplicitPairStepper : EstimateCheck<differ_on_linear_problems(
                                Method::tableau.a, Method::tableau.b, Method::tableau.embedded)> {
    using X = Vector<T, N>;
    using Tab = std::remove_cvref_t<decltype(Method::tableau)>;
    static constexpr std::size_t end = end_stage(Method::tableau);
    static constexpr bool starts_explicitly = implicit_range<Method::tableau>.first > 0;
    static constexpr bool is_dense = has_dense_polynomial<Method::tableau>();

    static_assert(!is_given(Method::tableau.coarse),
                  "odelith: only an explicit tableau takes coarse weights");
    static_assert(Tab::dense_rows == 0 || (is_dense && starts_explicitly),
                  "odelith: an implicit tableau's dense rows need an explicit first stage, and an "
                  "implicit stage whose row of a equals b");

  public:
    static constexpr int error_order() { return pair_error_order<Method::tableau, Method::order>; }

    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        suits_mass_ = suits_mass<Method::tableau>(f);
        slope_ = suits_mass_ ? f(at.t, at.x) : unsolved<T, N>(at.x.size());
        stages_.explicit_slopes.restart();
        start_slope_ = suits_mass_ ? stages_.explicit_slopes.at(f, at, slope_) : slope_;
        is_first_ = true;
        trend_ = {};
        stages_.jacobian().restart();
        stages_.restart(start_slope_);
    }

    [[nodiscard]] const X& slope() const { return slope_; }

    template <class F>
    [[gnu::noinline]] Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h,
                                          const ErrorScale<T, N>& scale) {
        dense_.h = h;
        return stages_.jacobian().attempt(f, from, slope_, end_slope_, h, [&] {
            return inline_if_small<T, N>([&] { return solve_and_estimate(f, from, h, scale); });
        });
    }

    template <class F>
    void accept([[maybe_unused]] F& f, [[maybe_unused]] const Point<T, N>& to) {
        slope_ = end_slope_;
        if constexpr (is_stiffly_accurate(Method::tableau)) {
            start_slope_ = stages_.k[end];
        } else {
            start_slope_ = stages_.explicit_slopes.at(f, to, end_slope_);
        }
        is_first_ = false;
        trend_.note(to_double(dense_.h), squared_error_, error_order());
        stages_.jacobian().accept();
        stages_.accept(dense_.h);
    }

    [[nodiscard]] double hold_step(double factor) const {
        return stages_.jacobian().hold_step(trend_.limit(factor));
    }

    template <class F>
    auto interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        if constexpr (is_dense) {
            return dense_;
        } else {
            return ShorterStep<Method>{};
        }
    }

    [[nodiscard]] Failure failure() const
        requires HasMass
    {
        return suits_mass_ ? Failure() : explain_unmet_constraints();
    }

  private:
    template <class F>
    Trial<T, N> solve_and_estimate(F& f, const Point<T, N>& from, const T& h,
                                   const ErrorScale<T, N>& scale) {
        stages_.k[0] = start_slope_;
        if (!stages_.template take<Tab::stages>(f, from, h, ToTolerance<T, N>(from.x, scale))) {
            return {.x = stages_.reached};
        }
        X change = end_of_step<Method::tableau>(stages_, from.x, h) - from.x;
        stages_.jacobian().keep_sums(f, from, change, slope_, h, scale);
        const X next = from.x + change;
        end_slope_ = f(T(from.t + h), next);

        const X weights = scale.weights(from.x, next);
        squared_error_ = estimate(f, h, weights);
        if constexpr (is_dense) {
            set_polynomial(f, change, h, std::make_index_sequence<Tab::dense_rows>{});
            correct_polynomial(f, from);
            // Errors between the steps do not add up, so they may be three times as large.
            const X inside = interior_error(f, from, dense_, T(0.5), stages_);
            squared_error_ = max(squared_error_, squared_size(inside, weights) / 9);
        }
        if (squared_error_ > 1) {
            trend_.note_rejection();
        }
        return finish_trial(next, end_slope_, squared_error_);
    }

    template <class F>
    [[nodiscard]] double estimate([[maybe_unused]] const F& f, const T& h, const X& weights) const {
        const X gap = weighted_sum<embedded_gap<Method::tableau>>(h, stages_.k);
        if constexpr (filters_estimate<Method::tableau>()) {
            const double slow = squared_size(filtered(f, gap, h), weights);
            constexpr double gain = largest_filter_gain<Method::tableau>();
            return max(slow, min(squared_size(gap, weights), gain * gain * slow));
        } else {
            return squared_size(gap, weights);
        }
    }

    /// (M - gamma h J)^-1 M x, in which only the slow part of x is left.
    template <class F>
    [[nodiscard]] X filtered(const F& f, const X& x, const T& h) const {
        return T(1 / (stages_.gamma() * h)) * stages_.solve(mass_times(f, x));
    }

    /// Hermite's cubic through both ends, and the tableau's corrections to it.
    template <class F, std::size_t... Row>
    void set_polynomial(const F& f, const X& change, const T& h,
                        std::index_sequence<Row...> /*rows*/) {
        const X end_bend = change - (h * stages_.k[end]);
        X cubic = end_bend - ((h * start_slope_) - change);
        if (is_first_ && sizeof...(Row) == 0) {
            cubic = filtered(f, cubic, h); // the start's slope is then from f, and not from a stage
        }
        dense_.terms = {change, end_bend - cubic, cubic,
                        weighted_sum<dense_weights<Method::tableau, Row>>(h, stages_.k)...};
    }

    /// The slopes of fast compartments have only the order of the stages. So a Newton step at two
    /// shares of the step puts the polynomial on their slow course, and a cubic joins those moves.
    template <class F>
    void correct_polynomial(F& f, const Point<T, N>& from) {
        const X early = interior_error(f, from, dense_, T(0.25), stages_);
        const X late = interior_error(f, from, dense_, T(0.75), stages_);
        update_entries(dense_.terms[1], [&](std::size_t i) -> T {
            return dense_.terms[1][i] + (8 * early[i]) - (T(8) / 3 * late[i]);
        });
        update_entries(dense_.terms[2], [&](std::size_t i) -> T {
            return dense_.terms[2][i] + (T(32) / 3 * (late[i] - early[i]));
        });
    }

    ImplicitStages<Method::tableau, Jacobian, T, N, Tape, HasMass> stages_;
    DensePolynomial<T, N, 3 + Tab::dense_rows> dense_;
    X slope_{};
    X end_slope_{};
    X start_slope_{}; ///< That of the last step's end stage, if it has one.
    ErrorTrend trend_;
    double squared_error_ = 0; ///< Of the last trial.
    bool is_first_ = true;
    bool suits_mass_ = true;
};

} // namespace odelith::detail
