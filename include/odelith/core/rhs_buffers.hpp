#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/model.hpp>
#include <odelith/core/sizes.hpp>

#include <any>
#include <cstddef>

namespace odelith::detail {

/// The structs that `rhs` reads and writes. With static sizes they live on the stack instead.
template <class M, class T>
struct RhsBuffers {
    template <class Like>
    constexpr explicit RhsBuffers(const Like& /*like*/) {}
};

template <class M, class T>
    requires HasRunTimeSizes<M, T>
struct RhsBuffers<M, T> {
    using State = StateOf<M, T>;

    State x;
    State change = x;
    Failure failure;   ///< Set for good once `rhs` has given `change` another size.
    std::any on_duals; ///< For the same in the scalar that gives the Jacobian.

    template <class Like>
    explicit RhsBuffers(const Like& like) : x(zeros_like<State>(like)) {}

    /// Sets `change` to the slope at `x`, unless it returns false.
    bool evaluate(const M& model, const T& t, const ParametersOf<M, T>& parameters) {
        if (failure) [[unlikely]] {
            return false;
        }
        if constexpr (RhsIntoWrites<M, T>) {
            set_each(change, [](std::size_t /*i*/) { return T(0); });
            model.rhs_into(change, t, x, parameters);
        } else {
            change = model.rhs(t, x, parameters);
        }
        return same_sizes(change, x) || note_failure();
    }

  private:
    [[gnu::cold, gnu::noinline]] bool note_failure() {
        failure = check_sizes(change, x, "the result of rhs");
        return false;
    }
};

} // namespace odelith::detail
