#pragma once

#include <odelith/core/model.hpp>
#include <odelith/core/rhs_buffers.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/stiff/jacobian_policy.hpp>
#include <odelith/scalars/dual.hpp>

#include <concepts>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// It compiles `rhs` on `D` only for a policy that asks for exact derivatives.
template <class Policy, class F, class D>
concept Differentiates = std::derived_from<Policy, ExactJacobian> && RunsOn<typename F::Model, D>;

/// Runs `rhs` at the state whose i-th dual number is `entry(i)`, and returns `use(slope)`. False
/// also if `rhs` has changed a size.
template <std::size_t N, class F, class D, class Entry, class Use>
bool read_dual_slope(F& f, const D& t, std::size_t size, Entry entry, Use use) {
    using M = typename F::Model;
    const auto read = [&](const Vector<D, N>& slope) -> bool {
        if constexpr (WithMass<F> && MayCouple<M>) {
            return use(f.mass().combined(slope));
        } else {
            return use(slope);
        }
    };
    if constexpr (F::is_buffered) {
        auto& buffers =
            made_once<ModelBuffers<M, D>>(f.buffers().on_duals, f.buffers().x, f.parameters());
        const auto values = flatten(f.parameters());
        set_each(buffers.parameters, [&](std::size_t i) { return D(values[i]); });
        set_each(buffers.x, entry);
        return buffers.evaluate(f.model(), t, buffers.parameters) && read(flatten(buffers.change));
    } else {
        return read(flatten(slope_of(f.model(), t,
                                     unflatten<StateOf<M, D>>(Vector<D, N>::generate(size, entry)),
                                     convert_fields<ParametersOf<M, D>>(f.parameters()))));
    }
}

/// Whether `differentiate()` returns true, and the model has lost no derivative in it.
template <std::predicate Differentiate>
bool keeps_derivatives(Differentiate differentiate) {
    const bool lost_before = std::exchange(derivative_lost, false);
    const bool done = differentiate();
    return !std::exchange(derivative_lost, lost_before) && done;
}

} // namespace odelith::detail
