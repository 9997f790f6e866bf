#pragma once

#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/runge_kutta/runge_kutta.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <utility>
#include <variant>

namespace odelith::detail {

/// The explicit side of `Automatic`: two pairs with dense rows, of which it takes the cheaper.
template <class Lower, class Higher>
struct VariableOrder {
    static constexpr int order = Lower::order;
    static constexpr bool is_adaptive = true;
    static constexpr long double resolution = Lower::resolution;

    /// Between its steps, the higher pair errs by tens of times its estimate where a compartment
    /// is faster than the solution. Held this much tighter, it is about as accurate as the lower.
    static constexpr double strictness = 20;

    /// Whether the higher pair can then save work, at this relative tolerance.
    static constexpr bool suits_higher(double relative) {
        return relative <= 2e-7 && relative >= static_cast<double>(Higher::resolution);
    }
};

template <class>
inline constexpr bool is_variable_order = false;
template <class Lower, class Higher>
inline constexpr bool is_variable_order<VariableOrder<Lower, Higher>> = true;

/// The solution inside a step of either pair. Padding the shorter polynomial with zeros would slow
/// down the output of a run that never takes the longer.
template <class T, std::size_t N, std::size_t Few, std::size_t Many>
struct EitherPolynomial {
    using Short = DensePolynomial<T, N, Few>;
    using Long = DensePolynomial<T, N, Many>;
    static constexpr bool same_for_every_step = false;

    std::variant<Short, Long> polynomial;

    static EitherPolynomial line(const T& length, const Vector<T, N>& change) {
        return {Short::line(length, change)};
    }

    template <class F>
    Vector<T, N> operator()(F& f, const Point<T, N>& from, const Point<T, N>& to,
                            const T& t) const {
        const Short* few = std::get_if<0>(&polynomial);
        return few != nullptr ? (*few)(f, from, to, t) : std::get<1>(polynomial)(f, from, to, t);
    }
};

/// A step of the higher pair costs twice as much, and pays only if it is about twice as long. It is
/// not between close stops, across kinks and jumps, or where a fast compartment holds it back.
class OrderChoice {
  public:
    [[nodiscard]] bool higher() const { return higher_; }

    /// Whether the lower pair should now be tried beside the higher, for comparison.
    [[nodiscard]] bool comparison_due() const { return higher_ && steps_ >= next_comparison_; }

    /// One step may have been cut short by a stop, so it takes two in a row to decide.
    void note_comparison(bool lower_is_cheaper) {
        next_comparison_ = steps_ + (lower_is_cheaper ? 1 : 24);
        if (std::exchange(lower_was_cheaper_, lower_is_cheaper) && lower_is_cheaper) {
            change();
        }
    }

    /// After each trial at a tolerance that suits the higher pair.
    void note_trial(double squared_error) {
        const bool accepted = squared_error <= 1;
        if (higher_) {
            steps_ += accepted ? 1 : 0;
            rejections_ = accepted ? std::max(rejections_ - 1, 0) : rejections_ + 1;
        } else { // only steps that their error keeps short could be longer
            steps_ = accepted && squared_error > 1e-4 ? steps_ + 1 : 0;
        }
        if (higher_ ? rejections_ >= 8 : steps_ >= patience_) {
            change();
        }
    }

  private:
    static constexpr std::size_t least_patience = 2;
    static constexpr std::size_t first_comparison = 8;

    void change() {
        if (higher_) {
            // A try that soon failed is made less often.
            patience_ = steps_ > 20 ? least_patience : std::min<std::size_t>(4 * patience_, 128);
        }
        higher_ = !higher_;
        lower_was_cheaper_ = false;
        steps_ = 0;
        rejections_ = 0;
        next_comparison_ = first_comparison;
    }

    std::size_t steps_ = 0; ///< That speak for the higher pair, or were taken by it.
    std::size_t next_comparison_ = first_comparison;
    std::size_t patience_ = least_patience;
    int rejections_ = 0; ///< Less one for each step since.
    bool higher_ = false;
    bool lower_was_cheaper_ = false;
};

template <class Lower, class Higher, class T, std::size_t N>
class VariableOrderStepper {
    using Method = VariableOrder<Lower, Higher>;
    using LowerStepper = EmbeddedStepper<Lower, T, N>;
    using HigherStepper = EmbeddedStepper<Higher, T, N>;

  public:
    [[nodiscard]] int error_order() const {
        return on_higher_ ? HigherStepper::error_order() : LowerStepper::error_order();
    }

    [[nodiscard]] int stages() const {
        return on_higher_ ? HigherStepper::stages() : LowerStepper::stages();
    }

    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        const Vector<T, N> slope = f(at.t, at.x);
        on_higher_ ? higher_.resume(slope) : lower_.resume(slope);
    }

    [[nodiscard]] const Vector<T, N>& slope() const {
        return on_higher_ ? higher_.slope() : lower_.slope();
    }

    template <class F>
    Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h, const ErrorScale<T, N>& scale) {
        if (choice_.comparison_due()) [[unlikely]] {
            lower_.resume(higher_.slope());
            // The step control aims at a squared error of about 0.2.
            choice_.note_comparison(lower_trial(f, from, T(T(0.65) * h), scale).squared_error <
                                    0.2);
        }
        if (on_higher_ != choice_.higher()) [[unlikely]] {
            on_higher_ ? lower_.resume(higher_.slope()) : higher_.resume(lower_.slope());
            on_higher_ = !on_higher_;
        }
        Trial<T, N> trial =
            on_higher_ ? higher_.attempt(f, from, h, scale) : lower_trial(f, from, h, scale);
        trial.squared_error *= on_higher_ ? Method::strictness * Method::strictness : 1;
        if (Method::suits_higher(to_double(scale.relative))) {
            choice_.note_trial(trial.squared_error);
        }
        return trial;
    }

    template <class F>
    void accept(F& f, const Point<T, N>& to) {
        on_higher_ ? higher_.accept(f, to) : lower_.accept(f, to);
    }

    template <class F>
    auto interpolant(F& f, const Point<T, N>& from) {
        using Either = EitherPolynomial<T, N, decltype(lower_.interpolant(f, from))::term_count,
                                        decltype(higher_.interpolant(f, from))::term_count>;
        return on_higher_ ? Either{higher_.interpolant(f, from)}
                          : Either{lower_.interpolant(f, from)};
    }

  private:
    /// One copy of its stages serves both callers.
    template <class F>
    [[gnu::noinline]] Trial<T, N> lower_trial(F& f, const Point<T, N>& from, const T& h,
                                              const ErrorScale<T, N>& scale) {
        return lower_.attempt(f, from, h, scale);
    }

    LowerStepper lower_;
    HigherStepper higher_;
    OrderChoice choice_;
    bool on_higher_ = false;
};

template <class Lower, class Higher, class P>
auto make_adaptive_stepper(const VariableOrder<Lower, Higher>& /*method*/, For<P> /*target*/) {
    using T = typename P::Scalar;
    if constexpr (std::same_as<T, float>) { // it allows no tolerance for the higher pair
        return EmbeddedStepper<Lower, T, dimension<P>>();
    } else {
        return VariableOrderStepper<Lower, Higher, T, dimension<P>>();
    }
}

} // namespace odelith::detail
