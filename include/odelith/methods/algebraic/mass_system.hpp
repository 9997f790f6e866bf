#pragma once

#include <odelith/core/algebraic.hpp>
#include <odelith/core/system.hpp>
#include <odelith/methods/algebraic/constraints.hpp>
#include <odelith/methods/algebraic/index_check.hpp>
#include <odelith/methods/algebraic/mass_matrix.hpp>

#include <type_traits>

namespace odelith::detail {

/// The `System` of a model with a mass matrix.
template <class M, class T, bool Floored>
class MassSystem : public System<M, T, Floored> {
    using Base = System<M, T, Floored>;
    using X = Flat<StateOf<M, T>>;

  public:
    using Mass = MassMatrix<T, field_count<StateOf<M, T>>, MayCouple<M>>;
    using Factors = Constraints<T, field_count<StateOf<M, T>>>;
    using Index = IndexCheck<T, field_count<StateOf<M, T>>>;

    using Base::Base;

    /// Before any other use. A fixed step needs only `mass`.
    void attach(const Mass& mass, Factors* constraints = nullptr, Index* index = nullptr) {
        index_ = index;
        mass_ = &mass;
        constraints_ = constraints;
    }

    X operator()(const T& t, const X& x) {
        if constexpr (MayCouple<M>) {
            return mass_->combined(Base::operator()(t, x));
        } else {
            return Base::operator()(t, x);
        }
    }

    [[nodiscard]] const Mass& mass() const { return *mass_; }
    [[nodiscard]] Factors& constraints() const { return *constraints_; }
    [[nodiscard]] Index& index_check() const { return *index_; }

  private:
    const Mass* mass_ = nullptr;
    Factors* constraints_ = nullptr;
    Index* index_ = nullptr;
};

/// What the driver gives to a stepper.
template <class M, class T, bool Floored = false>
using SystemFor =
    std::conditional_t<HasMassMatrix<M>, MassSystem<M, T, Floored>, System<M, T, Floored>>;

} // namespace odelith::detail
