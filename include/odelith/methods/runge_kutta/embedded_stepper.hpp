#pragma once

#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/runge_kutta/pair_orders.hpp>
#include <odelith/methods/runge_kutta/stages.hpp>

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// One of the library's own pairs, whose estimate falls with the order that its tableau claims.
/// Checking a high order takes the compiler long, so only the named method and the tests do that.
template <const auto& Tab>
struct UncheckedPair {
    static constexpr const auto& tableau = Tab;
    static constexpr int order = Tab.order;
    static constexpr long double resolution = tableau_resolution(Tab);
};

/// The adaptive stepper of a tableau with `embedded` weights.
template <class Method, class T, std::size_t N>
class EmbeddedStepper {
    static constexpr const auto& tab = Method::tableau;
    using Tab = std::remove_cvref_t<decltype(tab)>;
    using X = Vector<T, N>;

    /// The slope at the step's end has a place of its own if it is none of the stages.
    static constexpr std::size_t end = end_stage(tab);
    static constexpr bool has_coarse = NonZero<coarse_weights<Method::tableau>>::count > 0;
    static constexpr std::size_t trial_stages = std::max(
        {stages_used<step_weights<Method::tableau>>, stages_used<embedded_weights<Method::tableau>>,
         stages_used<coarse_weights<Method::tableau>>});

  public:
    static constexpr int error_order() {
        if constexpr (std::same_as<Method, UncheckedPair<Method::tableau>>) {
            return Method::order;
        } else {
            return pair_error_order<Method::tableau, Method::order>;
        }
    }

    /// The calls of `rhs` in a trial.
    static constexpr int stages() { return static_cast<int>(std::max(trial_stages - 1, end)); }

    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        slope_ = f(at.t, at.x);
    }

    [[nodiscard]] const X& slope() const { return slope_; }
    void resume(const X& slope) { slope_ = slope; }

    template <class F>
    Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h, const ErrorScale<T, N>& scale) {
        if constexpr (Real<T>) {
            return inline_all<T>([&] { return take_stages(f, from, h, scale); });
        } else {
            return take_stages(f, from, h, scale); // a sweep inlines its whole loop
        }
    }

    template <class F>
    void accept(F& /*f*/, const Point<T, N>& /*to*/) {
        slope_ = k_[end];
    }

    template <class F>
    auto interpolant(F& f, const Point<T, N>& from) {
        if constexpr (Tab::dense_rows == 0 && Method::order > 4) {
            return ShorterStep<Method>{}; // a cubic would fall short of the steps' accuracy
        } else {
            return inline_if_small<T, N>(
                [&] { return polynomial(f, from, std::make_index_sequence<Tab::dense_rows>{}); });
        }
    }

  private:
    /// A copy of a small state can stay in registers.
    using Start = std::conditional_t<(N <= 16), Point<T, N>, const Point<T, N>&>;

    /// A copy of a large `rhs` in every stage would be slow to compile, and overflow the caches.
    template <class F>
    static decltype(auto) per_stage(F& f) {
        if constexpr (N > 32 && !is_erased<typename F::Model>) {
            return [&f](const T& t, const X& x) { return inline_all<T>([&] { return f(t, x); }); };
        } else {
            return f;
        }
    }

    template <std::size_t First, std::size_t Last, class F>
    void evaluate(F& f, const Point<T, N>& from, const T& h) {
        if constexpr (First < Last) {
            if constexpr (First != end) {
                auto&& slope = per_stage(f);
                k_[First] = stage<Method::tableau, First>(slope, from.t, from.x, h, k_);
            }
            evaluate<First + 1, Last>(f, from, h);
        }
    }

    template <class F>
    Trial<T, N> take_stages(F& shared_f, const Start from, const T h,
                            const ErrorScale<T, N>& scale) {
        F f = shared_f;
        h_ = h;
        k_[0] = slope_;
        evaluate<1, std::min(trial_stages, end)>(f, from, h);
        const X next = add_weighted<step_weights<Method::tableau>>(from.x, h, k_);
        k_[end] = per_stage(f)(T(from.t + h), next);
        evaluate<end + 1, trial_stages>(f, from, h);
        shared_f.work().evaluations = f.work().evaluations;

        const X weights = scale.weights(from.x, next);
        const ErrorSize<T> fine =
            squared_size(weighted_sum<embedded_gap<Method::tableau>>(h, k_), weights);

        if constexpr (has_coarse) {
            // Two estimates of lower order, extrapolated to the order of the step itself.
            const ErrorSize<T> coarse =
                squared_size(weighted_sum<coarse_gap<Method::tableau>>(h, k_), weights);
            const ErrorSize<T> both = at_least_end_mismatch(fine, h, weights);
            return finish_trial(
                next, k_[end],
                odelith::where(both == 0, 0, both * (both / (both + (0.01 * coarse)))));
        } else {
            return finish_trial(next, k_[end], fine);
        }
    }

    /// Across a jump of f, the terms of the fine estimate can cancel, and extrapolation squares
    /// what is left. Two slopes at the step's end then differ, while for a smooth f they agree.
    ErrorSize<T> at_least_end_mismatch(const ErrorSize<T>& fine, [[maybe_unused]] const T& h,
                                       [[maybe_unused]] const X& weights) const {
        constexpr std::size_t other = second_end_stage<Method::tableau>();
        if constexpr (other < trial_stages) {
            const ErrorSize<T> least = 0.003 * squared_size(h * (k_[end] - k_[other]), weights);
            return odelith::where(least > fine, least, fine);
        } else {
            return fine;
        }
    }

    /// Hermite's cubic through both ends, and the tableau's corrections to it.
    template <class F, std::size_t... Row>
    DensePolynomial<T, N, 3 + sizeof...(Row)> polynomial([[maybe_unused]] F& f,
                                                         [[maybe_unused]] const Point<T, N>& from,
                                                         std::index_sequence<Row...> /*rows*/) {
        if constexpr (sizeof...(Row) > 0) {
            evaluate<trial_stages, Tab::stages>(f, from, h_);
        }
        const X change = weighted_sum<step_weights<Method::tableau>>(h_, k_);
        const X bend = (h_ * k_[0]) - change;
        return {.h = h_,
                .terms = {change, bend, change - (h_ * k_[end]) - bend,
                          weighted_sum<dense_weights<Method::tableau, Row>>(h_, k_)...}};
    }

    X slope_{};
    alignas(N > 16 ? 64 : 1) alignas(X) std::array<X, std::max(Tab::stages, end + 1)> k_{};
    T h_{};
};

} // namespace odelith::detail
