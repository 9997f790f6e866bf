#pragma once

#include <odelith/erased/model.hpp>
#include <odelith/methods/algebraic/mass_entries.hpp>

#include <vector>

namespace odelith::detail {

/// An erased model together with its mass matrix. It is a type of its own, so that the solvers for
/// all other erased models need not ask.
struct ErasedMassModel {
    template <class T>
    using State = ErasedFields<T>;
    template <class T>
    using Parameters = ErasedFields<T>;

    static constexpr bool reals_only = true;
    static constexpr bool forwards_mass = true;

    ErasedModel plain;

    void rhs_into(ErasedState& change, double t, const ErasedState& x, const ErasedState& p) const {
        plain.rhs_into(change, t, x, p);
    }

    [[nodiscard]] Failure read_mass(const ErasedState& /*like*/, const ErasedState& p,
                                    const MassEntries<double>& entries) const {
        return plain.table->read_mass(*plain.table->mass_source, p.flat.data(), entries);
    }

    [[nodiscard]] const std::vector<double>& stops() const { return plain.stops(); }
};

} // namespace odelith::detail
