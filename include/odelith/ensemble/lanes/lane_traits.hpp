#pragma once

#include <odelith/core/algebraic.hpp>
#include <odelith/ensemble/lanes/per_lane_model.hpp>
#include <odelith/erased/model.hpp>
#include <odelith/methods/multistep/stepper.hpp>
#include <odelith/methods/stiff/rosenbrock.hpp>
#include <odelith/methods/stiff/switching.hpp>
#include <odelith/methods/traits.hpp>
#include <odelith/scalars/lanes.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/step.hpp>

#include <concepts>
#include <cstddef>
#include <type_traits>

// Which sweeps run on lanes, on how many, and in what form of their model.
namespace odelith::detail {

/// Small models need several registers of independent work to hide each operation's latency.
/// Larger ones, and methods with more to each step, have that work within one member.
template <class Task>
constexpr std::size_t registers_for() {
    using Method = typename Task::Method;
    constexpr std::size_t size = dimension<typename Task::Problem>;
    if constexpr (size == dynamic) {
        return run_time_registers;
    } else if constexpr (Implicit<Method>) {
        return size <= 4 ? 2 : 1;
    } else if constexpr (!std::derived_from<Method, RungeKuttaFamily> &&
                         !std::derived_from<Method, MultistepFamily>) {
        return 1;
    } else {
        return size <= 4 ? 4 : size <= 12 ? 2 : 1;
    }
}

template <class Task>
using LanesFor = Lanes<typename Task::Problem::Scalar, registers_for<Task>()>;

/// The compiler does not vectorise a larger `rhs` across lanes, and a single solve of it already
/// fills the registers.
template <class P>
concept RunsPerLane = dimension<P> <= 16 && field_count<typename P::Parameters> <= 32;

/// The `Model` that lanes run, and whether they are `available`.
template <class Task, class Method = typename Task::Method>
struct LaneTraits {
    using Model = typename Task::Problem::Model;

    static constexpr bool available() {
        if constexpr (steps_on_lanes<Method>) {
            return RunsOn<Model, LanesFor<Task>>;
        } else {
            return false;
        }
    }
};

/// The default takes any model, so it must not compile one for another scalar. An erased model
/// knows at run time which scalars it takes.
template <class Task, class Explicit, class Stiff>
struct LaneTraits<Task, Switching<Explicit, Stiff>> {
    using P = typename Task::Problem;
    using Model = std::conditional_t<is_erased<typename P::Model>, typename P::Model,
                                     PerLaneModel<typename P::Model, typename P::Scalar>>;

    static constexpr bool available() {
        return std::copy_constructible<P> && (is_erased<Model> || RunsPerLane<P>);
    }
};

template <class Task, const auto& Tab, class Jacobian>
    requires RosenbrockRows<Tab>::has_dense
struct LaneTraits<Task, Rosenbrock<Tab, Jacobian>> {
    using P = typename Task::Problem;
    using Model = std::conditional_t<UsesTape<Jacobian, P>, typename P::Model,
                                     PerLaneModel<typename P::Model, typename P::Scalar>>;

    static constexpr bool available() {
        if constexpr (!std::copy_constructible<P> || std::same_as<typename Task::Stepping, Step> ||
                      NamesLinearSolver<Jacobian>) {
            return false;
        } else if constexpr (UsesTape<Jacobian, P>) {
            return dimension<P> <= 16 || elimination_of<Model>.pays();
        } else {
            return RunsPerLane<P>;
        }
    }
};

template <class Task, class P = typename Task::Problem>
concept RunsOnLanes =
    Vectorisable<typename P::Scalar> && !HasMassMatrix<typename P::Model> && !IsReduced<P> &&
    Task::template count<OptionKind::final_state, OptionKind::at> == 1 &&
    Task::template count<OptionKind::limits, OptionKind::step_bounds> + 1 == Task::options_given &&
    (!HasStops<typename P::Model> || is_erased<typename P::Model>) && LaneTraits<Task>::available();

} // namespace odelith::detail
