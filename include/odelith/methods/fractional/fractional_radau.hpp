#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/methods/fractional/collocation_step.hpp>
#include <odelith/methods/fractional/modal_history.hpp>
#include <odelith/methods/fractional/start.hpp>
#include <odelith/methods/stiff/jacobian.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>

namespace odelith {

/// Collocation at five Radau nodes for Caputo problems: implicit, adaptive, and in linear time.
template <detail::JacobianPolicy Jacobian>
struct FractionalRadauWith : detail::FractionalFamily {
    static constexpr bool is_adaptive = true;
    static constexpr bool is_implicit = true;
    static constexpr std::size_t rows_per_compartment = detail::RadauCollocation<double>::stages;
};

using FractionalRadau = FractionalRadauWith<ExactJacobian>;

namespace detail {

/// It calls `rhs` with the problem's own scalar only, so it takes any model.
template <>
struct DefaultMethodFor<CaputoEquation> {
    using Type = FractionalRadauWith<FiniteDifferenceJacobian>;
};

template <class Jacobian>
inline constexpr bool has_safeguards<FractionalRadauWith<Jacobian>> = true;

template <class Jacobian>
inline constexpr bool shares_jacobian<FractionalRadauWith<Jacobian>> = true;

/// The latest step joins the history only when the next begins, since an event may yet cut it
/// short.
template <class Jacobian, class T, std::size_t N>
class FractionalRadauStepper {
    using X = Vector<T, N>;
    using Collocation = RadauCollocation<T>;
    static constexpr std::size_t stages = Collocation::stages;
    using Piece = DensePolynomial<T, N, stages>;

  public:
    explicit FractionalRadauStepper(const CaputoStart<T, N>& start) : start_(start) {}

    static constexpr int error_order() { return stages + 1; }

    template <class F>
    void restart(F& f, const Point<T, N>& at) {
        slope_ = f(at.t, at.x);
        linearised_ = false;
    }

    [[nodiscard]] const X& slope() const { return slope_; }

    /// Returns the length of a segment's first step, which is about the least that time resolves.
    /// Like t^order, the solution may have come far by then, so that step has shorter ones inside.
    T open_segment(const T& t, const ErrorScale<T, N>& scale) {
        const T length = start_.span.end - start_.span.start;
        const T least = length * odelith::pow(resolution(), 1.5);
        if (!std::exchange(prepared_, true)) {
            step_ = CollocationStep<T, N>(start_.orders);
            history_ = ModalHistory<T, N>(start_.orders, least * innermost() / 1000, length,
                                          max(scale.relative / 10'000, 4 * epsilon<T>()));
        }
        opening_ = true;
        return max(least, 512 * epsilon<T>() * magnitude(t));
    }

    template <class F>
    [[gnu::noinline]] Trial<T, N> attempt(F& f, const Point<T, N>& from, const T& h,
                                          const ErrorScale<T, N>& scale) {
        absorb_latest(from.t);
        if (opening_) {
            return open(f, from, h, scale);
        }
        trial_ = {.start = from.t, .length = h};
        const double error = collocate(f, from, T(from.t - start_.span.start), h, scale);
        return {step_.states[stages - 1], error * error};
    }

    template <class F>
    void accept(F& /*f*/, const Point<T, N>& /*to*/) {
        commit_step();
        latest_ = trial_;
        visible_ = std::exchange(opening_, false) ? visible_ : dense_;
        tried_opening_ = false;
    }

    template <class F>
    Piece interpolant(F& /*f*/, const Point<T, N>& /*from*/) const {
        return visible_;
    }

  private:
    struct Extent {
        T start{};
        T length{};
    };

    static T resolution() { return max(epsilon<T>(), epsilon<double>()); }

    /// The share of an opening step that is its first inner one, whose error cannot be controlled.
    /// What is wrong in it fades, as that share, by the opening's end.
    static T innermost() { return odelith::pow(resolution(), 0.75); }

    void commit_step() {
        slope_ = step_.end_slope;
        dense_ = step_.dense;
        latest_slope_ = step_.slope_powers;
        linearised_ = false;
    }

    void absorb_latest(const T& now) {
        if (!latest_) {
            return;
        }
        const Extent step = *latest_;
        latest_.reset();
        const T share = (now - step.start) / step.length;
        if (step.start + step.length - now <= 2 * epsilon<T>() * magnitude(now)) {
            history_.absorb(step.length, latest_slope_);
        } else if (share > 0) {
            typename Collocation::template Stages<N> kept{};
            for (std::size_t n = 0; n < stages; ++n) {
                kept[n] = Collocation::value(latest_slope_, 1 - (share * T(Collocation::nodes[n])));
            }
            history_.absorb(now - step.start, step_.collocation().powers(kept));
        }
    }

    /// From the last step's polynomials, unless that step was far shorter.
    void guess_stages(const X& x, const T& h) {
        step_.has_guessed_slopes = h < 2 * dense_.h;
        for (std::size_t n = 0; n < stages; ++n) {
            if (step_.has_guessed_slopes) {
                const T ahead = h * T(Collocation::nodes[n]) / dense_.h;
                step_.states[n] = x + dense_.change(1 + ahead) - dense_.terms[0];
                step_.slopes[n] = Collocation::value(latest_slope_, -ahead);
            } else {
                step_.states[n] = x;
            }
        }
    }

    template <class F>
    double collocate(F& f, const Point<T, N>& from, const T& age, const T& h,
                     const ErrorScale<T, N>& scale) {
        if (!std::exchange(linearised_, true)) {
            jacobian_.update(f, from, slope_, odelith::pow(h, largest_magnitude(start_.orders)));
        }
        auto known = history_.integrals(h);
        X noise = 64 * epsilon<T>() * summed_sizes(known[stages], start_.initial);
        for (std::size_t n = 0; n <= stages; ++n) {
            const T ahead = h * T(Collocation::nodes[n]);
            for (std::size_t i = 0; i < noise.size(); ++i) {
                // Order 1 forgets, and going by the present keeps the digits of a state that has
                // decayed.
                const bool forgets = start_.orders[i] == 1;
                known[n][i] = forgets ? from.x[i]
                                      : T(start_.initial[i] +
                                          ((age + ahead) * start_.derivative[i]) + known[n][i]);
                noise[i] = forgets ? T(0) : noise[i];
            }
        }
        guess_stages(from.x, h);
        return step_.solve(f, from, slope_, h, known, noise, jacobian_.by_state(), scale);
    }

    /// Crosses the opening in inner steps, timed from its start. An error in one fades as the past
    /// does, so the earlier ones may be rougher.
    template <class F>
    Trial<T, N> open(F& f, const Point<T, N>& from, const T& whole, const ErrorScale<T, N>& scale) {
        if (std::exchange(tried_opening_, true)) {
            history_ = before_opening_; // an earlier try was rejected
            restart(f, from);
        }
        before_opening_ = history_;
        dense_.h = 0;
        const double fading = max(1 - to_double(largest_magnitude(start_.orders)), 0);
        X x = from.x;
        T done = 0;
        T h = whole * innermost();
        for (int tries = 0; tries < 20'000 && h > whole * innermost() / 1000; ++tries) {
            const bool last = h >= whole - done;
            h = last ? T(whole - done) : h;
            const double raw =
                collocate(f, {from.t + done, x}, T(from.t - start_.span.start + done), h, scale);
            const double error =
                raw * (done == 0 ? 0 : std::pow(to_double(T((done + h) / whole)), fading));
            if (error <= 1) {
                x = step_.states[stages - 1];
                if (last) {
                    trial_ = {.start = from.t + done, .length = h};
                    visible_ = Piece::line(whole, x - from.x);
                    return {x, error * error};
                }
                commit_step();
                history_.absorb(h, latest_slope_);
                done += h;
            }
            h *= static_cast<T>(
                is_finite(error)
                    ? std::clamp(0.8 * std::pow(error, -1.0 / error_order()), 0.2, 30.0)
                    : 0.2);
        }
        return {.x = step_.states[stages - 1]};
    }

    CaputoStart<T, N> start_;
    CollocationStep<T, N> step_;
    ModalHistory<T, N> history_;
    ModalHistory<T, N> before_opening_ = history_;
    Linearisation<Jacobian, T, N> jacobian_;
    X slope_{};
    Piece dense_;
    Piece visible_;
    Extent trial_;
    std::optional<Extent> latest_;
    bool tried_opening_ = false;
    typename Collocation::template Stages<N> latest_slope_{};
    bool prepared_ = false;
    bool opening_ = false;
    bool linearised_ = false;
};

template <class Jacobian, class P>
auto make_adaptive_stepper(const FractionalRadauWith<Jacobian>& /*method*/, For<P> target) {
    return FractionalRadauStepper<Jacobian, typename P::Scalar, dimension<P>>(
        start_of(target.problem));
}

} // namespace detail
} // namespace odelith
