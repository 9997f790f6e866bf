#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/stiff/kept_jacobian.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>
#include <odelith/methods/stiff/small_inverse.hpp>

#include <cmath>
#include <cstddef>
#include <type_traits>

namespace odelith::detail {

template <class Tape>
struct UnrolledLuOf {
    using Type = NoTape;
};

template <class Tape>
    requires Tape::unrolls
struct UnrolledLuOf<Tape> {
    using Type = decltype(Tape::lu);
};

/// The factors of shift M - J for a `KeptJacobian`, in its scalar or, with no tape, its `Complex`.
template <class Jacobian, class S, std::size_t N, class Tape = NoTape>
class KeptFactors {
    using X = Vector<S, N>;
    static constexpr bool inverts =
        Vectorisable<S> && N > 4 && N <= 8 && !NamesLinearSolver<Jacobian>;
    static constexpr bool unrolls = !inverts && requires { requires Tape::unrolls; };

  public:
    /// The last factors serve a shift that differs from theirs only by the rounding of time.
    template <class F, class Kept>
    void prepare(const F& f, const S& shift, const Kept& jacobian) {
        using std::abs;
        if (version_ != jacobian.version() || !(1000 * abs(S(shift - shift_)) <= abs(shift))) {
            factor(f, shift, jacobian);
        }
    }

    [[nodiscard]] X solve(const X& b) const {
        if constexpr (inverts || unrolls) {
            if (is_unpivoted_) [[likely]] {
                return unpivoted_.solve(b);
            }
            return solve_out_of_line(b);
        } else {
            return lu_.solve(b);
        }
    }

  private:
    template <class F>
    static X diagonal([[maybe_unused]] const F& f, const S& shift) {
        if constexpr (WithMass<F>) {
            return f.mass().diagonal_times(shift);
        } else {
            return X::filled(shift);
        }
    }

    template <class F, class Kept>
    [[gnu::noinline]] void factor(const F& f, const S& shift, const Kept& jacobian) {
        version_ = jacobian.version();
        shift_ = shift;
        if constexpr (inverts && !MayCouple<typename F::Model>) {
            is_unpivoted_ = inline_all<S>(
                [&] { return unpivoted_.invert(diagonal(f, shift), jacobian.by_state()); });
        } else if constexpr (unrolls) {
            is_unpivoted_ = jacobian.is_from_tape() &&
                            unpivoted_.factor(diagonal(f, shift), jacobian.by_state());
        }
        if (!is_unpivoted_) {
            factor_shifted(f, lu_, shift, jacobian.by_state());
        }
    }

    [[nodiscard, gnu::noinline]] X solve_out_of_line(const X b) const { return lu_.solve(b); }

    /// It is faster, but its pivots stay on the diagonal, where they may be too small.
    std::conditional_t<inverts, SmallInverse<S, N>, typename UnrolledLuOf<Tape>::Type> unpivoted_;
    LinearSolverFor<Jacobian, S, N> lu_;
    S shift_{};
    std::size_t version_ = 0;
    bool is_unpivoted_ = false;
};

} // namespace odelith::detail
