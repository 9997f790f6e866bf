#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/taylor/constants.hpp>
#include <odelith/methods/taylor/recurrences.hpp>
#include <odelith/methods/taylor/stepper.hpp>

#include <cstddef>

namespace odelith {

/// Steps along the solution's Taylor polynomial, whose recurrences are unrolled at compile time
/// from a `constexpr`, smooth `rhs`. The fastest choice at tight tolerances; a good order is a
/// little above the number of digits wanted.
template <int Order>
struct Taylor {
    static_assert(Order >= 1 && Order <= 200, "odelith: Taylor's order must lie in [1, 200]");

    static constexpr int order = Order;
    static constexpr bool is_adaptive = true;

    template <class F, class T, std::size_t N>
    constexpr Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        return detail::Recurrences<typename F::Model, T, std::size_t{Order}>::step(
            f, detail::tape_constants(f.model(), f.parameters()), {t, x}, h);
    }
};

namespace detail {

template <int Order>
inline constexpr bool steps_on_lanes<Taylor<Order>> = true;
template <int Order>
inline constexpr bool steps_sensitivities<Taylor<Order>> = false;

template <int Order>
struct Requirements<Taylor<Order>> {
    template <class M>
    static constexpr bool check_type() {
        return check_recordable<M>();
    }

    template <class P>
    static constexpr Failure check(const P& problem) {
        return check_recording(problem.model, problem.parameters);
    }
};

/// Finds the tape's constants once for each segment, where `Taylor::step` has to each time.
template <int Order, class M, class T>
struct FixedTaylorStepper : OneStepper<Taylor<Order>> {
    TapeConstants<M, T> constants;
    bool has_constants = false;

    constexpr void restart(const T& /*h*/) { has_constants = false; }
    [[nodiscard]] constexpr bool is_started() const { return has_constants; }

    template <class F, std::size_t N>
    constexpr Vector<T, N> step(F& f, const Point<T, N>& from, const T& h) const {
        return Recurrences<M, T, std::size_t{Order}>::step(f, constants, from, h);
    }

    template <class F, std::size_t N>
    constexpr Vector<T, N> odd_step(F& f, const Point<T, N>& from, const T& h) {
        constants = tape_constants(f.model(), f.parameters());
        has_constants = true;
        return step(f, from, h);
    }
};

template <int Order, class P>
constexpr auto make_stepper(const Taylor<Order>& /*method*/, For<P> /*target*/) {
    return FixedTaylorStepper<Order, typename P::Model, typename P::Scalar>{};
}

template <int Order, class P>
auto make_adaptive_stepper(const Taylor<Order>& /*method*/, For<P> /*target*/) {
    return TaylorStepper<typename P::Model, typename P::Scalar, std::size_t{Order}>();
}

} // namespace detail
} // namespace odelith
