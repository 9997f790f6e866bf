#pragma once

#include <odelith/core/algebraic.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/kernels/normalisation.hpp>
#include <odelith/solve/input_checks.hpp>

#include <concepts>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace odelith {
namespace detail {

struct CaputoFabrizioEquation : EquationKind {
    static constexpr bool has_memory = true;
    static constexpr const char* name = "Caputo-Fabrizio";

    template <class Method>
    static constexpr void refuse_method() {
        static_assert(sizeof(Method) == 0,
                      "odelith: a Caputo-Fabrizio problem is solved as an ordinary one, so it "
                      "takes an ordinary method such as Rk4 or Tsitouras5");
    }
};

struct AtanganaBaleanuEquation : EquationKind {
    static constexpr bool has_memory = true;
    static constexpr const char* name = "Atangana-Baleanu";

    template <class Method>
    static constexpr void refuse_method() {
        static_assert(sizeof(Method) == 0,
                      "odelith: an Atangana-Baleanu problem is solved as a Caputo one, so it takes "
                      "a fractional method such as FractionalAbm<>");
    }
};

template <class Equation>
concept KernelEquation = std::same_as<Equation, CaputoFabrizioEquation> ||
                         std::same_as<Equation, AtanganaBaleanuEquation>;

/// x = initial + (1 - order) f / B + (order / B) I f, where I integrates from the start: plainly
/// for Caputo-Fabrizio, and to that order for Atangana-Baleanu.
template <KernelEquation Equation, class M, Real T>
struct KernelProblem {
    using Model = M;
    using Scalar = T;
    using State = StateOf<M, T>;
    using Parameters = ParametersOf<M, T>;

    State initial{};
    Parameters parameters{};
    Span<T> span{};
    M model{};
    State orders{};
    Normalisation<T> normalisation{};
    bool continuous = false; ///< See `without_initial_jump`.
    /// Not public: which compartments only add up a rate, and so have a B of 1.
    std::vector<bool> totals{};
};

template <class Equation, class M, class T>
struct EquationOfProblem<KernelProblem<Equation, M, T>> {
    using Type = Equation;
};

template <class Equation, class P, class Orders, class M = typename P::Model,
          class T = typename P::Scalar>
auto with_kernel(const P& problem, const Orders& orders, const Normalisation<T>& normalisation) {
    constexpr bool is_ordinary = Ordinary<P>;
    static_assert(is_ordinary, "odelith: caputo_fabrizio and atangana_baleanu take a plain "
                               "Problem, with no order, delay or seed");
    constexpr bool has_mass = HasMassMatrix<M>;
    static_assert(!has_mass, "odelith: a model with algebraic equations or a mass matrix can have "
                             "no fractional derivative");
    if constexpr (is_ordinary) {
        static_assert(check_model<M, T>());
        return KernelProblem<Equation, M, T>{problem.initial,
                                             problem.parameters,
                                             problem.span,
                                             problem.model,
                                             caputo(problem, orders).orders,
                                             normalisation};
    } else {
        return problem; // so that no second error follows
    }
}

/// B for each compartment.
template <class Equation, class M, class T>
Flat<StateOf<M, T>> normalisations(const KernelProblem<Equation, M, T>& problem) {
    Flat<StateOf<M, T>> values = flatten(problem.orders);
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = i < problem.totals.size() && problem.totals[i]
                        ? T(1)
                        : problem.normalisation(values[i]);
    }
    return values;
}

/// Marks the compartments at which `flags` is not 0.
template <class P>
void set_totals(P& problem, const typename P::State& flags) {
    problem.totals.clear();
    for (const auto& flag : flatten(flags)) {
        problem.totals.push_back(flag != 0);
    }
}

template <KernelEquation Equation, class P, class Plain, class Extend>
auto with_equation_of(const Equation& /*kind*/, const P& problem, const Plain& plain,
                      const Extend& extend) {
    auto made = with_kernel<Equation>(plain, extend(problem.orders, 1), problem.normalisation);
    made.continuous = problem.continuous;
    typename P::State flags = problem.initial;
    set_each(flags, [&](std::size_t i) {
        return typename P::Scalar(i < problem.totals.size() && problem.totals[i] ? 1 : 0);
    });
    set_totals(made, extend(flags, 1));
    return made;
}

template <KernelEquation Equation, class M, class T>
Failure check_equation(const Equation& /*kind*/, const KernelProblem<Equation, M, T>& problem) {
    if (problem.span.end < problem.span.start) {
        return fail(ErrorCode::invalid_input,
                    "the span runs backward, from {} to {}, but the {} derivative remembers its "
                    "past and can only run forward",
                    to_double(problem.span.start), to_double(problem.span.end), Equation::name);
    }
    if (Failure failure = check_sizes(problem.orders, problem.initial, "the orders")) {
        return failure;
    }
    if (Failure failure = check_fields(
            problem.orders, [](const T& order) { return order > 0 && order <= 1; },
            "the order of {} is {}, but with this kernel it must lie in (0, 1]")) {
        return failure;
    }
    return check_fields(
        unflatten(normalisations(problem), problem.initial),
        [](const T& value) { return value > 0 && is_finite(value); },
        "the normalisation of {} is {}, but it must be finite and above 0");
}

} // namespace detail

template <class M, Real T = double>
using CaputoFabrizioProblem = detail::KernelProblem<detail::CaputoFabrizioEquation, M, T>;

template <class M, Real T = double>
using AtanganaBaleanuProblem = detail::KernelProblem<detail::AtanganaBaleanuEquation, M, T>;

/// The problem with the derivative whose kernel is exp(-order t / (1 - order)). `orders` is one
/// number, or a `State` of them.
template <detail::AnyProblem P, class Orders = typename P::State>
auto caputo_fabrizio(const P& problem, const Orders& orders,
                     const Normalisation<typename P::Scalar>& normalisation = {}) {
    return detail::with_kernel<detail::CaputoFabrizioEquation>(problem, orders, normalisation);
}

/// The same with the kernel E_order(-order t^order / (1 - order)), in the sense of Caputo.
template <detail::AnyProblem P, class Orders = typename P::State>
auto atangana_baleanu(const P& problem, const Orders& orders,
                      const Normalisation<typename P::Scalar>& normalisation = {}) {
    return detail::with_kernel<detail::AtanganaBaleanuEquation>(problem, orders, normalisation);
}

/// The continuous variant, which starts at `initial`. It has f - f(start) in place of f in the
/// middle term of the integral form, and so is another equation.
template <class Equation, class M, Real T>
detail::KernelProblem<Equation, M, T>
without_initial_jump(detail::KernelProblem<Equation, M, T> problem) {
    problem.continuous = true;
    return problem;
}

} // namespace odelith
