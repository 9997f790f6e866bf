#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/splitting/split_stepper.hpp>
#include <odelith/methods/splitting/splitting_order.hpp>
#include <odelith/methods/splitting/substeps.hpp>
#include <odelith/methods/stiff/jacobian_policy.hpp>
#include <odelith/methods/traits.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace odelith {
namespace detail {

template <class Method>
constexpr int order_in_splitting() {
    if constexpr (requires { int{Method::order}; }) {
        return Method::order;
    } else {
        return exact_order; // ExactEuler, or what `check_part_method` refuses
    }
}

template <const auto& Table, class... Methods>
constexpr int split_order() {
    int order = checked_splitting_order<Table>();
    std::size_t part = 0;
    for (const int own : {order_in_splitting<Methods>()...}) {
        order = std::min(order, order_on_part(substeps<Table, sizeof...(Methods)>, part++, own));
    }
    return order;
}

template <class Method, class M>
constexpr bool check_part_method() {
    constexpr bool steps = std::same_as<Method, ExactEuler> || OneStepMethod<Method, M>;
    static_assert(steps, "odelith: each part of a splitting needs a one-step method such as Rk4, "
                         "with an `order` and a const `step(f, t, x, h)`, or ExactEuler");
    return steps && Requirements<Method>::template check_type<M>();
}

template <class... Methods>
concept HasExactEuler = (std::same_as<Methods, ExactEuler> || ...);

} // namespace detail

/// Advances the parts of a model in turn, each by its own one-step method, for the times that a
/// `Splitting` or a `Composition` with static storage gives.
template <const auto& Table, class... Methods>
    requires detail::SplittingTable<std::remove_cvref_t<decltype(Table)>>
class Split {
    static_assert(sizeof...(Methods) > 1,
                  "odelith: a splitting takes one method for each of two or more parts");

  public:
    static constexpr int order = detail::split_order<Table, Methods...>();
    static constexpr bool is_split = true;
    static constexpr bool is_implicit = (detail::Implicit<Methods> || ...);
    static constexpr std::size_t rows_per_compartment =
        std::max({detail::rows_per_compartment<Methods>()...});
    static constexpr long double resolution = std::max({detail::resolution_of<Methods>()...});

    constexpr Split() = default;

    /// For methods with settings.
    constexpr explicit Split(const Methods&... methods) : steps_{{{methods}...}} {}

    /// For a caller that keeps no stepper, such as a fit. It may not have checked the model.
    template <class F, class T, std::size_t N>
    constexpr Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        if constexpr (detail::check_split_system<F, sizeof...(Methods)>()) {
            if constexpr (detail::HasExactEuler<Methods...>) {
                if (const auto found =
                        detail::find_inexact_euler<Methods...>(f, detail::Point<T, N>{t, x}, h)) {
                    detail::raise(found->explain(f.name(found->compartment)));
                }
            }
            return steps_.step(f, t, x, h);
        } else {
            return x;
        }
    }

    /// The same steps with no checks, for the library.
    friend constexpr const detail::SplitSteps<Table, Methods...>& steps_of(const Split& method) {
        return method.steps_;
    }

  private:
    detail::SplitSteps<Table, Methods...> steps_{};
};

namespace detail {

template <const auto& Table, class... Methods>
inline constexpr bool is_own_stepper<Split<Table, Methods...>> = true;

template <const auto& Table, class... Methods>
inline constexpr bool steps_on_lanes<Split<Table, Methods...>> = (steps_on_lanes<Methods> && ...);

template <const auto& Table, class... Methods>
inline constexpr bool takes_sparse_matrices<Split<Table, Methods...>> =
    (takes_sparse_matrices<Methods> && ...);

template <const auto& Table, class... Methods>
struct Requirements<Split<Table, Methods...>> {
    template <class M>
    static constexpr bool check_type() {
        if constexpr (check_part_count<M, sizeof...(Methods)>()) {
            return []<std::size_t... I>(std::index_sequence<I...>) {
                return (check_part_method<Methods, PartModel<M, I>>() && ...);
            }(std::index_sequence_for<Methods...>{});
        } else {
            return false;
        }
    }

    template <class P>
    static constexpr Failure check([[maybe_unused]] const P& problem) {
        Failure failure;
        if constexpr (check_parts<typename P::Model, typename P::Scalar>()) {
            failure = check_parts_agree(problem);
            [&]<std::size_t... I>(std::index_sequence<I...>) {
                ((failure = failure ? failure : check_part<I, Methods>(problem)), ...);
            }(std::index_sequence_for<Methods...>{});
        }
        return failure;
    }

  private:
    template <std::size_t I, class Method, class P>
    static constexpr Failure check_part(const P& problem) {
        using M = typename P::Model;
        using T = typename P::Scalar;
        if constexpr (std::same_as<Method, ExactEuler>) {
            RhsBuffers<M, T> buffers(problem.initial);
            System<M, T> f(problem.model, problem.parameters, window_of(problem.span), {}, buffers);
            const Point<T, dimension<P>> start{problem.span.start, flatten(problem.initial)};
            const auto found =
                test_euler_step<I>(f, start, T((problem.span.end - problem.span.start) / 1000));
            return found ? found->explain(f.name(found->compartment)) : Failure();
        } else {
            return Requirements<Method>::check(Problem<PartModel<M, I>, T>{
                problem.initial, problem.parameters, problem.span, PartModel<M, I>(problem.model)});
        }
    }
};

template <const auto& Table, class... Methods, class P>
    requires HasExactEuler<Methods...>
constexpr SplitStepper<P, Table, Methods...> make_stepper(const Split<Table, Methods...>& method,
                                                          For<P> target) {
    return {steps_of(method), target.problem};
}

} // namespace detail
} // namespace odelith
