#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/methods/stiff/newton.hpp>
#include <odelith/methods/traits.hpp>

#include <cstddef>

namespace odelith {

/// x[n+1] = x[n] + h f(t[n+1], x[n+1])
template <detail::JacobianPolicy Jacobian>
struct BackwardEulerWith {
    static constexpr int order = 1;
    static constexpr bool is_implicit = true;

    template <class F, class T, std::size_t N>
    Vector<T, N> step(F& f, const T& t, const Vector<T, N>& x, const T& h) const {
        return detail::solve_implicit<Jacobian>(f, detail::Point<T, N>{t + h, x}, x,
                                                Vector<T, N>::constant(x.size(), h));
    }
};

using BackwardEuler = BackwardEulerWith<ExactJacobian>;

namespace detail {

template <class Jacobian>
inline constexpr bool takes_mass_matrix<BackwardEulerWith<Jacobian>> = true;

} // namespace detail
} // namespace odelith
