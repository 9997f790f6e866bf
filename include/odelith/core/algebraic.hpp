#pragma once

#include <odelith/core/model.hpp>

#include <array>
#include <concepts>
#include <string_view>
#include <type_traits>

// A model may stand for M x' = rhs(t, x), with a constant matrix M. It gives M by `mass_times`, and
// names in `algebraic` the compartments whose rows of M are 0.
namespace odelith::detail {

template <class M>
concept ListsAlgebraic =
    requires(const M& model) { std::string_view(*std::begin(model.algebraic)); };

/// One name, or a constant list of other things. A list of names was meant, so this must not pass
/// for a model that has none.
template <class M>
concept HasBareAlgebraic = requires(const M& model) { std::string_view(model.algebraic); } ||
                           (std::is_pointer_v<decltype(&M::algebraic)> && !ListsAlgebraic<M> &&
                            requires { std::begin(M::algebraic); });

template <class M, class T>
concept HasMassTimes =
    requires(const M& model, const StateOf<M, T>& slope, const ParametersOf<M, T>& p) {
        { model.mass_times(slope, p) } -> std::same_as<StateOf<M, T>>;
    };

template <class M>
concept NamesMassTimes = requires { &M::mass_times; } ||
                         requires { &M::template mass_times<double>; } || HasMassTimes<M, double>;

/// A model whose first compartments are those of another, which has a mass matrix. Its
/// `read_mass(like, parameters, entries)` passes that on.
template <class M>
concept ForwardsMass = requires { requires M::forwards_mass; };

/// M may have entries off its diagonal.
template <class M>
concept MayCouple = NamesMassTimes<M> || ForwardsMass<M>;

/// Then `rhs` is no slope, and whatever takes it for one must refuse the model.
template <class M>
concept HasMassMatrix = ListsAlgebraic<M> || HasBareAlgebraic<M> || MayCouple<M>;

template <class M, class T>
constexpr bool check_mass_matrix() {
    constexpr bool is_list = !HasBareAlgebraic<M>;
    static_assert(is_list, "odelith: declare the names as a list: static constexpr std::array "
                           "algebraic{\"z\"}");
    constexpr bool multiplies = !NamesMassTimes<M> || HasMassTimes<M, T>;
    static_assert(multiplies,
                  "odelith: declare mass_times as a static or const member function State<T> "
                  "mass_times(const State<T>& slope, const Parameters<T>& p)");
    return is_list && multiplies;
}

} // namespace odelith::detail
