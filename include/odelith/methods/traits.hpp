#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>

#include <concepts>
#include <cstddef>

// What the driver, sweeps, fits and analyses ask of a method. It answers with a member, or with a
// specialisation beside its own definition. Each default is the safe one for a user's stepper.
namespace odelith::detail {

/// What every method that is not a one-step method derives from.
struct NeedsHistory {};

/// What a method asks of a model beyond `rhs`: of its type, at compile time, and of a problem.
template <class Method>
struct Requirements {
    template <class M>
    static constexpr bool check_type() {
        return true;
    }

    template <class P>
    static constexpr Failure check([[maybe_unused]] const P& problem) {
        if constexpr (requires { typename Method::Starter; }) {
            return Requirements<typename Method::Starter>::check(problem);
        } else {
            return {};
        }
    }
};

/// A user's method that says how its error estimate falls. `AdaptiveStepper` has the rest.
template <class Method>
concept OwnAdaptive = requires { Method::error_order; } && !requires { Method::is_adaptive; };

/// A method with an error estimate, for which `make_adaptive_stepper(method, For<P>)` exists.
template <class Method>
concept Adaptive = requires { requires Method::is_adaptive; } || OwnAdaptive<Method>;

/// A method that solves equations in each step, and so is not held back by stiffness.
template <class Method>
concept Implicit = requires { requires Method::is_implicit; };

/// The rows of the largest dense matrix that a method needs, for each compartment.
template <class Method>
constexpr std::size_t rows_per_compartment() {
    if constexpr (requires { Method::rows_per_compartment; }) {
        return Method::rows_per_compartment;
    } else if constexpr (requires { typename Method::Starter; }) {
        return Implicit<Method> ? 1 : rows_per_compartment<typename Method::Starter>();
    } else {
        return Implicit<Method> ? 1 : 0;
    }
}

/// Whether a method is one that `solve` chooses, or of its kind. It is then worth some time to keep
/// the run from going wrong on a model that nobody has looked at.
template <class Method>
inline constexpr bool has_safeguards = false;

/// The relative error of a method's coefficients, below which no tolerance can be met.
template <class Method>
constexpr long double resolution_of() {
    if constexpr (requires { Method::resolution; }) {
        return Method::resolution;
    } else {
        return 0;
    }
}

/// Whether a method solves M x' = f(t, x), for an M that may be singular; see
/// `algebraic/with_mass.hpp`. Any other would take a residual for a slope.
template <class Method>
inline constexpr bool takes_mass_matrix = false;

/// Whether a method takes SIMD lanes. A user's own may branch on its values.
template <class Method>
inline constexpr bool steps_on_lanes = false;

/// Whether an explicit one-step method treats any system alike.
template <class Method>
inline constexpr bool steps_any_system = false;

/// Whether a method can step the sensitivity equations, which run on reals only.
template <class Method>
inline constexpr bool steps_sensitivities = true;

/// Whether an adaptive implicit method can solve for sensitivities with the factors of the values'
/// own Jacobian. It must iterate, as that leaves out how the two are coupled.
template <class Method>
inline constexpr bool shares_jacobian = false;

/// A user's one-step method. It may be made for one model, or treat every compartment as a share
/// that cannot be negative, so it must be given no system but the model itself. A method of the
/// library's may ask to be treated alike.
template <class Choice>
inline constexpr bool is_own_stepper =
    requires { Choice::order; } && !steps_any_system<Choice> &&
    !std::derived_from<Choice, NeedsHistory> &&
    (OwnAdaptive<Choice> || (!Adaptive<Choice> && !Implicit<Choice>));

template <class Choice>
concept TakesOwnSteps = is_own_stepper<Choice> || is_own_stepper<typename Choice::Starter>;

/// The kind of equation that a method solves.
template <class Method>
struct EquationOfMethod {
    using Type = OrdinaryEquation;
};

template <class Method>
    requires std::derived_from<typename Method::Equation, EquationKind>
struct EquationOfMethod<Method> {
    using Type = typename Method::Equation;
};

/// Has the `Type` of the method that `solve` takes for this kind of equation.
template <class Equation>
struct DefaultMethodFor;

} // namespace odelith::detail
