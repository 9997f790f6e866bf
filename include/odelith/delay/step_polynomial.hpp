#pragma once

#include <odelith/methods/dense_polynomial.hpp>
#include <odelith/methods/traits.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <variant>

// The past is kept as a polynomial for each step. Some methods interpolate by a shorter step, which
// would itself look into the past.
namespace odelith::detail {

/// The product rules state no order, and have 2 at most.
template <class Method>
constexpr int order_or_two() {
    if constexpr (requires { int{Method::order}; }) {
        return Method::order;
    } else {
        return 2;
    }
}

/// The degree at which the past is as accurate as the method's results. The default may take a pair
/// of order 8, and a method of a higher order than 11 takes short steps.
template <class Method, bool Fixed>
constexpr std::size_t degree_of_past() {
    constexpr int degree = order_or_two<Method>() - 1;
    return static_cast<std::size_t>(Fixed ? std::max(degree, 1)
                                          : std::clamp(degree, has_safeguards<Method> ? 7 : 3, 10));
}

/// Interpolates at Chebyshev points in Newton's form, and then moves the centres of that form to
/// the two ends of the step.
template <std::size_t Degree, class Piece, class F, class T, std::size_t N>
DensePolynomial<T, N, Degree> sampled_polynomial(const Piece& piece, F& f, const Point<T, N>& from,
                                                 const Point<T, N>& to) {
    const T h = to.t - from.t;
    std::array<T, Degree + 1> centres{};
    std::array<Vector<T, N>, Degree + 1> terms{};
    terms[0] = Vector<T, N>::zeros(from.x.size());
    for (std::size_t k = 1; k < Degree; ++k) {
        centres[k] = static_cast<T>(
            (1 - std::cos(std::numbers::pi * static_cast<double>(k) / double{Degree})) / 2);
        terms[k] = piece(f, from, to, T(from.t + (centres[k] * h))) - from.x;
    }
    centres[Degree] = 1;
    terms[Degree] = to.x - from.x;
    for (std::size_t level = 1; level <= Degree; ++level) {
        for (std::size_t k = Degree; k >= level; --k) {
            terms[k] = (terms[k] - terms[k - 1]) / T(centres[k] - centres[k - level]);
        }
    }
    for (std::size_t place = Degree; place-- > 0;) {
        const T centre = place % 2 == 0 ? 0 : 1;
        for (std::size_t k = Degree; k-- > 0;) {
            terms[k] += T(centre - centres[k]) * terms[k + 1];
            centres[k + 1] = centres[k];
        }
        centres[0] = centre;
    }
    DensePolynomial<T, N, Degree> polynomial{.h = h};
    for (std::size_t k = 1; k <= Degree; ++k) {
        polynomial.terms[k - 1] = (k / 2) % 2 == 0 ? terms[k] : -terms[k];
    }
    return polynomial;
}

template <class F, class T, std::size_t N>
DensePolynomial<T, N, 3> hermite_cubic(F& f, const Point<T, N>& from, const Point<T, N>& to) {
    const T h = to.t - from.t;
    const Vector<T, N> change = to.x - from.x;
    const Vector<T, N> bend = (h * f(from.t, from.x)) - change;
    return {.h = h, .terms = {change, bend, change - (h * f(to.t, to.x)) - bend}};
}

/// The polynomial that stands for a method's interpolant.
template <class Method, bool Fixed, class Piece, class F, class T, std::size_t N>
DensePolynomial<T, N, degree_of_past<Method, Fixed>()>
step_polynomial(const Piece& piece, [[maybe_unused]] F& f, [[maybe_unused]] const Point<T, N>& from,
                [[maybe_unused]] const Point<T, N>& to) {
    constexpr std::size_t degree = degree_of_past<Method, Fixed>();
    if constexpr (requires { requires Piece::term_count <= degree; }) {
        return padded<degree>(piece);
    } else if constexpr (requires { typename Piece::Short; }) {
        const auto* const few = std::get_if<0>(&piece.polynomial);
        return few != nullptr
                   ? step_polynomial<Method, Fixed>(*few, f, from, to)
                   : step_polynomial<Method, Fixed>(std::get<1>(piece.polynomial), f, from, to);
    } else if constexpr (requires { piece.piece; }) { // a FlooredPiece, which is not smooth
        return step_polynomial<Method, Fixed>(piece.piece, f, from, to);
    } else if constexpr (Fixed && degree == 3 && !Implicit<Method>) {
        return hermite_cubic(f, from, to); // two slopes cost less than two shorter steps
    } else {
        return sampled_polynomial<degree>(piece, f, from, to);
    }
}

} // namespace odelith::detail
