#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/solve/rounding_noise.hpp>

#include <cstddef>
#include <limits>

namespace odelith::detail {

/// Sets each compartment's absolute tolerance from step to step, so that one that has become very
/// small keeps its digits for the time when it grows again. A purely relative tolerance would do
/// that too, but no step can meet it in the two cases that get a floor here:
/// - a compartment that a flow starts to fill, which grows by a large factor in any step;
/// - a compartment whose slope is mostly rounding noise.
template <class T, std::size_t N>
class ErrorFloor {
    using X = Vector<T, N>;

  public:
    /// No tolerance is above the one that was `given`, unless rounding forces it.
    explicit ErrorFloor(const ErrorScale<T, N>& given)
        : filling_(X::zeros(given.absolute.size())), noise_(filling_),
          ceiling_(given.absolute.size() > 0 ? given.absolute[0] : T(0)) {}

    /// Errors below this are not controlled, however small the compartment is.
    [[nodiscard]] X noise() const {
        return X::generate(noise_.size(),
                           [&](std::size_t i) -> T { return max(noise_[i], underflow()); });
    }

    void restart(const X& x, ErrorScale<T, N>& scale) {
        T smallest = largest_magnitude(x) > 0 ? 1 : 0;
        for (const T& value : x) {
            smallest = value == 0 ? smallest : min(smallest, magnitude(value));
        }
        const T floor = epsilon<T>() / 10'000 * max(smallest, epsilon<T>());
        filling_ = X::generate(x.size(),
                               [&](std::size_t i) -> T { return x[i] == 0 ? floor : filling_[i]; });
        apply(x, scale);
    }

    /// After each step. True if the noise should be measured again, since it now sets a tolerance.
    /// It serves lanes too.
    bool follow(const X& from, const X& to, ErrorScale<T, N>& scale) {
        bool noisy = false;
#pragma GCC unroll 16
        for (std::size_t i = 0, count = noise_.size(); i < count; ++i) {
            const T size = odelith::abs(to[i]);
            filling_[i] = odelith::where(size >= T(1.25) * odelith::abs(from[i]), filling_[i], 0);
            noisy |= anywhere(noise_[i] > scale.relative * size);
        }
        apply(to, scale);
        return noisy;
    }

    /// For lanes: this one starts as a single run does.
    template <class Single>
    void load(std::size_t lane, const Single& single) {
        for (std::size_t i = 0; i < filling_.size(); ++i) {
            filling_[i].set(lane, single.filling()[i]);
        }
    }

    [[nodiscard]] const X& filling() const { return filling_; }

    /// For steps of `h` from this point. True if that has loosened a tolerance by much.
    template <class F>
    [[gnu::noinline]] bool measure_noise(F& f, const Point<T, N>& at, const X& slope, const T& h,
                                         ErrorScale<T, N>& scale) {
        const T largest = max(largest_magnitude(at.x), 1);
        bool exposed = false;
        for (std::size_t i = 0; i < at.x.size(); ++i) {
            exposed = exposed || scale.relative * magnitude(at.x[i]) < most_noise(largest);
        }
        const X measured = exposed ? slope_noise(f, at, h, ++measurements_) : X::zeros(at.x.size());
        bool loosened = false;
        for (std::size_t i = 0; i < at.x.size(); ++i) {
            const T allowed = scale.absolute[i] + (scale.relative * magnitude(at.x[i]));
            T noise = measured[i] * magnitude(h);
            // A fast compartment forgets what the noise added long before the step ends.
            noise /= 10 * noise > allowed ? 1 + magnitude(T(h * own_rate(f, at, slope, i))) : T(1);
            noise = is_finite(noise) ? min(noise, most_noise(largest)) : T(0);
            loosened = loosened || noise > 4 * allowed;
            // One measurement can be far too low by chance.
            noise_[i] = max(noise, at.x[i] == 0 ? T(0) : T(noise_[i] / 4));
        }
        apply(at.x, scale);
        return loosened;
    }

    /// For a trial so short that time can hardly resolve it. What a compartment gains or loses in
    /// that step is no measure of its size. True if that has loosened a tolerance by much.
    [[gnu::noinline]] bool allow_onset(const X& from, const X& to, ErrorScale<T, N>& scale) {
        const T most = most_noise(max(largest_magnitude(from), 1));
        bool loosened = false;
        for (std::size_t i = 0; i < to.size(); ++i) {
            const T change = magnitude(T(to[i] - from[i]));
            if (100 * change > magnitude(from[i])) {
                loosened = loosened || min(change, most) > 4 * scale.absolute[i];
                filling_[i] = max(filling_[i], min(change, most));
            }
        }
        apply(from, scale);
        return loosened;
    }

  private:
    /// Keeps clear of subnormal numbers, also in the `double` that an error's size is summed in.
    static RealOf<T> underflow() {
        using R = RealOf<T>;
        return max(std::numeric_limits<R>::min() / epsilon<R>(), static_cast<R>(1e-290));
    }

    static T most_noise(const T& largest) { return 4096 * epsilon<T>() * largest; }

    /// A small compartment is allowed ten times the relative error of a large one.
    void apply(const X& x, ErrorScale<T, N>& scale) const {
        const T share = 9 * scale.relative;
        scale.absolute = X::generate(noise_.size(), [&](std::size_t i) -> T {
            const T own = share * odelith::abs(x[i]);
            return odelith::where(own < ceiling_, own, ceiling_) +
                   (filling_[i] + noise_[i] + underflow());
        });
    }

    X filling_; ///< For a compartment that was empty, until the steps resolve its growth.
    X noise_;
    T ceiling_;
    unsigned measurements_ = 0;
};

} // namespace odelith::detail
