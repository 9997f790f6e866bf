#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/patankar/scheme.hpp>

#include <cstddef>

namespace odelith::detail {

/// Interpolates by a shorter step, which is positive and conservative as any other.
template <int Order, class T, std::size_t N>
struct ShorterPatankarStep {
    static constexpr bool same_for_every_step = true;

    FlowGraph<N> graph{}; ///< So that it need not be found again.

    template <class F>
    Vector<T, N> operator()(F& f, const Point<T, N>& from, const Point<T, N>& /*to*/,
                            const T& t) const {
        return PatankarScheme<T, N>(graph).template step<Order>(f, from.t, from.x, T(t - from.t)).x;
    }
};

/// Both the fixed-step stepper and the adaptive one.
template <int Order, class T, std::size_t N>
class PatankarStepper {
    using X = Vector<T, N>;

  public:
    [[nodiscard]] const Failure& failure() const { return scheme_.failure(); }

    template <class F>
    ShorterPatankarStep<Order, T, N> interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return {scheme_.graph()};
    }

    void restart(const T& /*h*/) {}
    [[nodiscard]] bool is_started() const { return true; }

    template <class F>
    X step(F& f, const Point<T, N>& from, const T& h) {
        return scheme_.template step<Order>(f, from.t, from.x, h).x;
    }

    template <class F>
    X odd_step(F& f, const Point<T, N>& from, const T& h) {
        return step(f, from, h);
    }

    /// A step of no length shows at once if no step can be taken from here.
    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        const X same = euler_step(f, at, T(0));
        slope_ = failure() ? same : f(at.t, at.x);
    }

    [[nodiscard]] const X& slope() const { return slope_; }
    [[nodiscard]] static int error_order() { return Order; }

    template <class F>
    Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h, const ErrorScale<T, N>& scale) {
        const auto [x, lower] = scheme_.template step<Order>(f, from.t, from.x, h);
        return finish_trial(x, lower, squared_size(X(x - lower), scale.weights(from.x, x)));
    }

    template <class F>
    void accept(F& f, const Point<T, N>& to) {
        slope_ = f(to.t, to.x);
    }

    template <class F>
    X euler_step(F& f, const Point<T, N>& from, const T& h) {
        return scheme_.template step<1>(f, from.t, from.x, h).x;
    }

  private:
    PatankarScheme<T, N> scheme_;
    X slope_{};
};

} // namespace odelith::detail
