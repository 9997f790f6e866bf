#pragma once

#include <odelith/core/buffer.hpp>
#include <odelith/core/model.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/rhs_buffers.hpp>
#include <odelith/scalars/dual.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <string>
#include <vector>

// One model that stands for any other, so that code for it is compiled once for all of them. Its
// sizes are known at run time, and its `rhs` calls the real one through a pointer.
namespace odelith::detail {

/// All the scalars of another model's struct, in a row and under their own names.
template <class T>
struct NamedVector : Buffer<T> {
    using value_type = T;

    const std::string* names = nullptr;

    /// Sets all values to 0.
    void resize(std::size_t size) { Buffer<T>::operator=(Vector<T, dynamic>::zeros(size).values); }
};

template <class T>
inline constexpr bool is_vector<NamedVector<T>> = true;

template <class T>
struct ErasedFields {
    BOOST_HANA_DEFINE_STRUCT(ErasedFields, (NamedVector<T>, flat));
};

/// The scalar in which `Linearisation` differentiates a model of run-time size.
using ErasedDual = Dual<double, 8>;

/// A sweep of such a model has so many SIMD registers in each scalar.
inline constexpr std::size_t run_time_registers = 4;

template <class T>
concept ErasedLanes = std::same_as<RealOf<T>, double> && T::register_count == run_time_registers;

template <class T>
concept ErasedScalar = std::same_as<T, double> || std::same_as<T, ErasedDual> || ErasedLanes<T>;

template <class T>
struct MassEntries;

/// What is known of the real model. `Erasure` fills it in.
struct ModelTable {
    /// The pointers are to scalars of one type.
    using Rhs = void (*)(const ModelTable& table, void* slope, const void* t, const void* x,
                         const void* parameters, RhsScratch& scratch);

    template <ErasedScalar T>
    static constexpr std::size_t place = ErasedLanes<T>                ? 2
                                         : std::same_as<T, ErasedDual> ? 1
                                                                       : 0;

    std::array<Rhs, 3> rhs{}; ///< Null for a scalar that the model does not take.
    const void* model = nullptr;
    const void* state_like = nullptr; ///< For their sizes.
    const void* parameters_like = nullptr;
    std::vector<std::string> compartments{};
    std::vector<std::string> parameters{};
    std::vector<double> stops{};
    bool has_stops = false;

    /// A state that carries sensitivities starts with so many values. A row of derivatives for each
    /// of them follows. Given the values alone, the model is `values_only`.
    std::size_t value_count = dynamic;
    const ModelTable* values_only = nullptr;
    bool shares_jacobian =
        false; ///< Implicit steps solve for the derivatives with that of the values.
    /// The caller checks the values, so there is no scan for forcing, and derivatives may be rough.
    bool checked_by_caller = false;

    /// Null unless the model has a mass matrix. Then `rhs` is no slope, and only an
    /// `ErasedMassModel` can be solved. It takes `mass_source`, the table of the real model.
    Failure (*read_mass)(const ModelTable& table, const double* parameters,
                         const MassEntries<double>& entries) = nullptr;
    const ModelTable* mass_source = nullptr;
};

struct ErasedModel {
    template <class T>
    using State = ErasedFields<T>;
    template <class T>
    using Parameters = ErasedFields<T>;

    const ModelTable* table = nullptr;

    template <ErasedScalar T>
    [[nodiscard]] bool runs_on() const {
        return table->rhs[ModelTable::place<T>] != nullptr;
    }

    /// If the real model changes a size, the slope is NaN and `scratch` says why.
    template <ErasedScalar T>
    void evaluate(T* slope, const T& t, const T* x, const Parameters<T>& p,
                  RhsScratch& scratch) const {
        table->rhs[ModelTable::place<T>](*table, slope, &t, x, p.flat.data(), scratch);
    }

    template <ErasedScalar T>
    void rhs_into(State<T>& change, const T& t, const State<T>& x, const Parameters<T>& p) const {
        RhsScratch scratch;
        evaluate(change.flat.data(), t, x.flat.data(), p, scratch);
        scratch.failure.raise_if_any();
    }

    [[nodiscard]] ErasedModel for_size(std::size_t size) const {
        return {size == table->value_count ? table->values_only : table};
    }

    [[nodiscard]] bool has_mass() const { return table->read_mass != nullptr; }

    /// Fails if the model has a mass matrix, which `user` cannot take.
    [[nodiscard]] Failure check_no_mass(const char* user) const {
        return has_mass()
                   ? fail(ErrorCode::unsupported,
                          "{} cannot take a model with algebraic equations or a mass matrix", user)
                   : Failure();
    }

    [[nodiscard]] bool has_stops() const { return table->has_stops; }
    [[nodiscard]] const std::vector<double>& stops() const { return table->stops; }
};

template <>
inline constexpr bool is_erased<ErasedModel> = true;

using ErasedState = ErasedFields<double>;

/// Its orders are all 1 if it has no memory.
using ErasedProblem = CaputoProblem<ErasedModel>;

template <class M>
bool has_memory(const CaputoProblem<M>& problem) {
    bool found = false;
    for (const double order : flatten(problem.orders)) {
        found = found || order != 1;
    }
    return found;
}

template <class M>
Problem<M> without_memory(const CaputoProblem<M>& problem) {
    return {problem.initial, problem.parameters, problem.span, problem.model};
}

/// The problem with its orders, if `P` has such.
template <class P>
auto of_same_kind(const ErasedProblem& problem) {
    if constexpr (HasOrders<P>) {
        return problem;
    } else {
        return without_memory(problem);
    }
}

} // namespace odelith::detail
