#pragma once

#include <odelith/core/field_lookup.hpp>
#include <odelith/erased/model.hpp>
#include <odelith/methods/algebraic/mass_entries.hpp>
#include <odelith/solve/schedule.hpp>

#include <algorithm>
#include <any>
#include <cstddef>
#include <limits>
#include <string>
#include <utility>
#include <vector>

namespace odelith::detail {

template <Fields S>
void read_fields(S& fields, const void* source) {
    set_each(fields, [&](std::size_t i) { return static_cast<const ScalarOf<S>*>(source)[i]; });
}

/// The model `M` on the scalar `T`, as a `ModelTable::Rhs`.
template <class M, class T>
[[gnu::flatten]] void flat_rhs(const ModelTable& table, void* slope, const void* t, const void* x,
                               const void* parameters, [[maybe_unused]] RhsScratch& scratch) {
    const M& model = *static_cast<const M*>(table.model);
    const T& time = *static_cast<const T*>(t);
    if constexpr (NeedsBuffers<M, T>) {
        using Held = ModelBuffers<M, T>;
        Held& held =
            made_once<Held>(scratch.inner, *static_cast<const StateOf<M>*>(table.state_like),
                            *static_cast<const ParametersOf<M>*>(table.parameters_like));
        read_fields(held.x, x);
        read_fields(held.parameters, parameters);
        if (held.evaluate(model, time, held.parameters)) {
            write_fields(held.change, static_cast<T*>(slope));
        } else {
            scratch.failure = held.failure;
            std::fill_n(static_cast<T*>(slope), table.compartments.size(),
                        T(std::numeric_limits<double>::quiet_NaN()));
        }
    } else {
        StateOf<M, T> state;  // NOLINT(cppcoreguidelines-pro-type-member-init)
        ParametersOf<M, T> p; // NOLINT(cppcoreguidelines-pro-type-member-init)
        read_fields(state, x);
        read_fields(p, parameters);
        write_fields(slope_of(model, time, state, p), static_cast<T*>(slope));
    }
}

template <class M>
Failure flat_mass(const ModelTable& table, const double* parameters,
                  const MassEntries<double>& entries) {
    auto p = *static_cast<const ParametersOf<M>*>(table.parameters_like);
    read_fields(p, parameters);
    return read_mass_matrix(*static_cast<const M*>(table.model),
                            *static_cast<const StateOf<M>*>(table.state_like), p, entries);
}

/// The scalars besides `double` in which an erased model is wanted. Each compiles its `rhs` again.
template <class... T>
struct AlsoOn {};

/// Makes an `ErasedModel` of a model. It refers to what it is given, and all that it makes refers
/// to it.
class Erasure {
  public:
    template <class M, class... Scalars>
    Erasure(const M& model, const StateOf<M>& state, const ParametersOf<M>& parameters,
            AlsoOn<Scalars...> /*scalars*/)
        : table_{.rhs = {&flat_rhs<M, double>},
                 .model = &model,
                 .state_like = &state,
                 .parameters_like = &parameters,
                 .compartments = field_names(state),
                 .parameters = field_names(parameters),
                 .has_stops = HasStops<M>} {
        static_assert(!HasDelays<M>, "odelith: this cannot be done for a model with delays");
        (add_scalar<M, Scalars>(), ...);
        if constexpr (HasMassMatrix<M>) {
            table_.read_mass = &flat_mass<M>;
            table_.mass_source = &table_;
        }
        if constexpr (HasStops<M>) {
            for_each_stop_list(model, [&](const auto& times) {
                std::vector<double> list(times.size());
                for (std::size_t i = 0; i < list.size(); ++i) {
                    list[i] = times.template get<double>(i);
                }
                add_stops(list);
            });
        }
    }

    template <AnyProblem P, class... Scalars>
    Erasure(const P& problem, AlsoOn<Scalars...> scalars)
        : Erasure(problem.model, problem.initial, problem.parameters, scalars) {}

    Erasure(const Erasure&) = delete;
    Erasure(Erasure&&) = delete;
    Erasure& operator=(const Erasure&) = delete;
    Erasure& operator=(Erasure&&) = delete;
    ~Erasure() = default;

    [[nodiscard]] ErasedModel model() const { return {&table_}; }

    template <Fields S>
    [[nodiscard]] ErasedState state(const S& fields) const {
        return erased(fields, table_.compartments);
    }

    /// `given` must have the sizes of the model's structs. It may be in any real type.
    template <AnyProblem P>
    [[nodiscard]] ErasedProblem problem(const P& given) const {
        check_order_sizes(given);
        ErasedProblem made{.initial = state(given.initial),
                           .parameters = erased(given.parameters, table_.parameters),
                           .span = {to_double(given.span.start), to_double(given.span.end)},
                           .model = model(),
                           .orders = filled(table_.compartments, 1)};
        if constexpr (HasOrders<P>) {
            made.orders = state(given.orders);
        }
        if constexpr (requires { given.initial_derivative; }) {
            if (given.initial_derivative) {
                made.initial_derivative = state(*given.initial_derivative);
            }
        }
        return made;
    }

    /// The erased problem with the same kind of equation as `given`.
    template <AnyProblem P>
    [[nodiscard]] auto of_its_kind(const P& given) const {
        check_order_sizes(given);
        const Problem<ErasedModel> plain{
            state(given.initial), erased(given.parameters, table_.parameters), given.span, model()};
        return with_equation_of(
            EquationOf<P>{}, given, plain,
            [&](const typename P::State& x, int /*total*/) { return state(x); });
    }

  private:
    template <AnyProblem P>
    static void check_order_sizes([[maybe_unused]] const P& given) {
        if constexpr (HasOrders<P>) {
            check_sizes(given.orders, given.initial, "the orders").raise_if_any();
        }
        if constexpr (requires { given.initial_derivative; }) {
            if (given.initial_derivative) {
                check_sizes(*given.initial_derivative, given.initial, "the initial derivative")
                    .raise_if_any();
            }
        }
    }

    template <class M, class T>
    void add_scalar() {
        // Stops rule out lanes, so such a model need not compile on them.
        if constexpr (!(ErasedLanes<T> && HasStops<M>)) {
            if constexpr (RunsOn<M, T>) {
                table_.rhs[ModelTable::place<T>] = &flat_rhs<M, T>;
            }
        }
    }

    /// A list that does not rise is kept as it is, for the solve to refuse.
    void add_stops(const std::vector<double>& list) {
        const auto rises = [](const std::vector<double>& times) {
            return std::ranges::all_of(times, [](double t) { return is_finite(t); }) &&
                   std::ranges::is_sorted(times);
        };
        if (!rises(table_.stops)) {
            return;
        }
        std::vector<double> all = list;
        if (rises(list)) {
            all.resize(list.size() + table_.stops.size());
            std::ranges::merge(list, table_.stops, all.begin());
        }
        table_.stops = std::move(all);
    }

    [[gnu::noinline]] static ErasedState filled(const std::vector<std::string>& names,
                                                double value) {
        return {{Vector<double, dynamic>::constant(names.size(), value).values, names.data()}};
    }

    template <Fields S, class T = ScalarOf<S>>
    static ErasedState erased(const S& fields, const std::vector<std::string>& names) {
        ErasedState made = filled(names, 0);
        walk<T>(fields, 0, Unnamed{},
                [&](const T& value, std::size_t i, Unnamed) { made.flat[i] = to_double(value); });
        return made;
    }

    ModelTable table_;
};

/// The inverse of `Erasure::state`.
template <Fields S>
S restored(const ErasedState& state, S like) {
    read_fields(like, state.flat.data());
    return like;
}

} // namespace odelith::detail
