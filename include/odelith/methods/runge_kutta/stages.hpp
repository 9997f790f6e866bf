#pragma once

#include <odelith/core/system.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <cstddef>

namespace odelith::detail {

/// Slicing copies the state and the parameters, which costs nothing only if they are small.
template <class F, class T>
concept StagesByRegister =
    T::register_count > 1 && !F::is_buffered && !on_heap<T, field_count<typename F::Parameters>>;

/// `stage` for lanes, one register after another. Operation by operation, their intermediate
/// values would outnumber the processor's registers.
template <const auto& Tab, std::size_t I, class M, class L, std::size_t N, std::size_t Size>
Vector<L, N> stage_by_register(System<M, L>& f, const L& t, const Vector<L, N>& x, const L& h,
                               const std::array<Vector<L, N>, Size>& k);

/// k_i = f(t + c_i h, x + h sum_j a_ij k_j)
template <const auto& Tab, std::size_t I, class F, class T, std::size_t N, std::size_t Size>
constexpr Vector<T, N> stage(F& f, const T& t, const Vector<T, N>& x, const T& h,
                             const std::array<Vector<T, N>, Size>& k) {
    if constexpr (StagesByRegister<F, T>) {
        return stage_by_register<Tab, I>(f, t, x, h, k);
    } else if constexpr (I == 0) {
        return f(t, x);
    } else {
        return f(T(t + (h * weight<nodes<Tab>, I, T>())),
                 add_weighted<stage_weights<Tab, I>>(x, h, k));
    }
}

template <const auto& Tab, std::size_t I, class M, class L, std::size_t N, std::size_t Size>
Vector<L, N> stage_by_register(System<M, L>& f, const L& t, const Vector<L, N>& x, const L& h,
                               const std::array<Vector<L, N>, Size>& k) {
    using S = typename L::Slice;
    Vector<L, N> slope; // NOLINT(cppcoreguidelines-pro-type-member-init)
    ++f.work().evaluations;
#pragma GCC unroll 4
    for (std::size_t r = 0; r < L::register_count; ++r) {
        const auto sliced = [r]<std::size_t Count>(const Vector<L, Count>& whole) {
            return Vector<S, Count>::generate([&](std::size_t i) { return whole[i].slice(r); });
        };
        const auto parameters = unflatten<ParametersOf<M, S>>(sliced(flatten(f.parameters())));
        const auto& [earliest, latest, slack] = f.window();
        System<M, S> part(f.model(), parameters,
                          {earliest.slice(r), latest.slice(r), slack.slice(r)});
        const auto earlier = Vector<Vector<S, N>, Size>::generate(
            [&](std::size_t j) { return j < I ? sliced(k[j]) : Vector<S, N>{}; });
        const Vector<S, N> own =
            stage<Tab, I>(part, t.slice(r), sliced(x), h.slice(r), earlier.values);
#pragma GCC unroll 16
        for (std::size_t i = 0; i < N; ++i) {
            slope[i].registers[r] = own[i].registers[0];
        }
    }
    return slope;
}

/// The number of stages up to the last one that the row gives any weight, and at least 1.
template <const auto& Row>
inline constexpr std::size_t stages_used =
    NonZero<Row>::count == 0 ? 1 : NonZero<Row>::index[NonZero<Row>::count - 1] + 1;

} // namespace odelith::detail
