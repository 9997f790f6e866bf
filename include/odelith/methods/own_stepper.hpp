#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/known_slope.hpp>
#include <odelith/methods/one_step.hpp>

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <utility>

// Runs a user's `AdaptiveStepper`.
namespace odelith::detail {

struct NothingKept {};

template <class Method, class F, class Kept>
concept TakesKept = requires(const Method& method, F& f, const typename F::Scalar& time,
                             const Flat<typename F::State>& x,
                             const Kept* last) { method.step(f, time, x, time, last); };

template <class Kept, class T, std::size_t N>
concept Interpolates = requires(const Kept& kept, const T& share) {
    { kept(share) } -> std::convertible_to<Vector<T, N>>;
};

template <class Method, class F, class T, std::size_t N, class Kept>
auto step_after(const Method& method, F& f, const Point<T, N>& from, const T& h,
                [[maybe_unused]] const std::optional<Kept>& last) {
    if constexpr (TakesKept<Method, F, Kept>) {
        return method.step(f, from.t, from.x, h, last ? &*last : nullptr);
    } else {
        return method.step(f, from.t, from.x, h);
    }
}

/// Knows the slope at a step's start, and notes the last one that the step takes at its end. A
/// method whose first stage is its last thus pays for it once.
template <class T, std::size_t N>
struct EndSlopes {
    KnownSlope<T, N> start;
    Point<T, N> end;
    Vector<T, N> slope{};
    bool is_noted = false;

    template <class F>
    Vector<T, N> operator()(F& f, const T& t, const Vector<T, N>& x) {
        if (t != end.t) {
            return start(f, t, x);
        }
        if (!is_noted || x != end.x) {
            end.x = x;
            slope = f(t, x);
            is_noted = true;
        }
        return slope;
    }
};

/// The interpolant `inside(f, from, t)` of one step. Without one, it is a straight line.
template <class Inside>
struct OwnPiece {
    static constexpr bool same_for_every_step = false;

    std::optional<Inside> inside;

    template <class T, std::size_t N>
    static OwnPiece line(const T& /*length*/, const Vector<T, N>& /*change*/) {
        return {};
    }

    template <class F, class T, std::size_t N>
    Vector<T, N> operator()(F& f, const Point<T, N>& from, const Point<T, N>& to,
                            const T& t) const {
        return inside ? (*inside)(f, from, t)
                      : from.x + (T((t - from.t) / (to.t - from.t)) * (to.x - from.x));
    }
};

/// Both the adaptive stepper and the fixed-step one.
template <class Method, class Kept, class T, std::size_t N>
class OwnStepper {
    using X = Vector<T, N>;

  public:
    /// Its interpolant changes with each step, so the driver must not step a copy of it.
    static constexpr bool steps_in_place = true;

    explicit OwnStepper(const Method& method) : method_(method) {}

    template <class F>
    auto interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        if constexpr (Interpolates<Kept, T, N>) {
            return last_ ? OwnPiece<ByKept>{ByKept{*last_, h_}} : OwnPiece<ByKept>{};
        } else if constexpr (std::same_as<Kept, NothingKept>) {
            return ShorterStep<Method>{method_};
        } else {
            return OwnPiece<ByShorterStep>{ByShorterStep{method_, before_}};
        }
    }

    void restart(const T& /*h*/) { last_.reset(); }
    [[nodiscard]] bool is_started() const { return true; }

    template <class F>
    X step(F& f, const Point<T, N>& from, const T& h) {
        auto result = step_after(method_, f, from, h, last_);
        tried_.emplace(std::move(result.kept));
        h_ = h;
        keep();
        return std::move(result.x);
    }

    template <class F>
    X odd_step(F& f, const Point<T, N>& from, const T& h) {
        return step(f, from, h);
    }

    static constexpr int error_order() { return Method::error_order; }

    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        slope_ = f(at.t, at.x);
        last_.reset();
    }

    [[nodiscard]] const X& slope() const { return slope_; }

    template <class F>
    Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h, const ErrorScale<T, N>& scale) {
        EndSlopes<T, N> slopes{.start = {from.t, &from.x, slope_, true}, .end = {from.t + h, {}}};
        auto result = with_slopes(
            f, slopes, [&](auto& system) { return step_after(method_, system, from, h, last_); });
        for (const std::size_t size : {result.x.size(), result.error.size()}) {
            if (size != from.x.size()) {
                raise(ErrorCode::invalid_input,
                      "the stepper returned a state or an error of {} values, but the model has {}",
                      size, from.x.size());
            }
        }
        tried_.emplace(std::move(result.kept));
        h_ = h;
        end_slope_ = slopes(f, slopes.end.t, result.x);
        return finish_trial(result.x, end_slope_,
                            squared_size(result.error, scale.weights(from.x, result.x)));
    }

    template <class F>
    void accept(F& /*f*/, const Point<T, N>& /*to*/) {
        slope_ = end_slope_;
        keep();
    }

  private:
    struct ByKept {
        Kept kept;
        T h;

        template <class F>
        X operator()(F& /*f*/, const Point<T, N>& from, const T& t) const {
            return kept(T((t - from.t) / h));
        }
    };

    struct ByShorterStep {
        Method method;
        std::optional<Kept> last;

        template <class F>
        X operator()(F& f, const Point<T, N>& from, const T& t) const {
            return step_after(method, f, from, T(t - from.t), last).x;
        }
    };

    /// `Kept` need not be assignable.
    static void hand_over(std::optional<Kept>& from, std::optional<Kept>& to) {
        to.reset();
        if (from) {
            to.emplace(std::move(*from));
        }
    }

    void keep() {
        hand_over(last_, before_);
        hand_over(tried_, last_);
    }

    Method method_;
    std::optional<Kept> tried_;  ///< By the latest trial.
    std::optional<Kept> last_;   ///< By the latest step.
    std::optional<Kept> before_; ///< What that step was given.
    X slope_{};
    X end_slope_{};
    T h_{};
};

} // namespace odelith::detail
