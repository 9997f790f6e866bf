#pragma once

#include <odelith/core/rational.hpp>
#include <odelith/methods/runge_kutta/implicit_tableaus.hpp>
#include <odelith/methods/runge_kutta/tableau.hpp>
#include <odelith/methods/splitting/imex.hpp>

#include <algorithm>
#include <iterator>

namespace odelith {
namespace detail {

inline constexpr Tableau<2> imex_euler_implicit{.c = {0, 1}, .a = {{}, {0, 1}}, .b = {0, 1}};
inline constexpr Tableau<2> imex_euler_explicit{
    .c = {0, 1}, .a = {{}, {1}}, .b = {1, 0}, .order = 1};

/// The tableau with the nodes and both rows of weights of `other`.
template <class Tab>
constexpr Tab with_weights_of(const Tab& other, Tab tableau) {
    std::copy(std::begin(other.c), std::end(other.c), std::begin(tableau.c));
    std::copy(std::begin(other.b), std::end(other.b), std::begin(tableau.b));
    std::copy(std::begin(other.embedded), std::end(other.embedded), std::begin(tableau.embedded));
    return tableau;
}

/// ARK2 of Giraldo, Kelly and Constantinescu, SIAM J. Sci. Comput. 35, 2013. Its implicit half is
/// TR-BDF2, and its embedded weights are (4 - sqrt 2) / 8 twice and sqrt 2 / 4.
inline constexpr Tableau<3> ark2_implicit = [] {
    Tableau<3> tableau = tr_bdf2;
    tableau.embedded[0] = tableau.embedded[1] =
        "0.32322330470336311889978890947378774017879101557788";
    tableau.embedded[2] = tableau.b[0];
    return tableau;
}();

/// Its last row is (3 -+ 2 sqrt 2) / 6.
inline constexpr Tableau<3> ark2_explicit =
    with_weights_of(ark2_implicit, {.a = {{},
                                          {tr_bdf2.c[1]},
                                          {"0.028595479208968317066103758596767307143442708207684",
                                           "0.97140452079103168293389624140323269285655729179232"}},
                                    .order = 2});

/// The explicit half of ARK4(3)6L[2]SA, from Kennedy and Carpenter, Applied Numerical Mathematics
/// 44, 2003.
inline constexpr Tableau<6> ark4_explicit = with_weights_of(
    esdirk4,
    {.a = {{},
           {0.5},
           {Rational(13861, 62500), Rational(6889, 62500)},
           {Rational(-116923316275, 2393684061468), Rational(-2731218467317, 15368042101831),
            Rational(9408046702089, 11113171139209)},
           {Rational(-451086348788, 2902428689909), Rational(-2682348792572, 7519795681897),
            Rational(12662868775082, 11960479115383), Rational(3355817975965, 11060851509271)},
           {Rational(647845179188, 3216320057751), Rational(73281519250, 8382639484533),
            Rational(552539513391, 3454668386233), Rational(3354512671639, 8306763924573),
            Rational(4040, 17871)}},
     .order = 4});

} // namespace detail

/// x[n+1] = x[n] + h (part 0 at t[n+1] and x[n+1], plus part 1 at t[n] and x[n]). Order 1.
template <detail::JacobianPolicy Jacobian>
using ImexEulerWith = Imex<detail::imex_euler_implicit, detail::imex_euler_explicit, Jacobian>;
using ImexEuler = ImexEulerWith<ExactJacobian>;

/// Order 2, and L-stable in the first part. It takes a `Step` or a `Tolerance`.
template <detail::JacobianPolicy Jacobian>
using ImexArk2With = Imex<detail::ark2_implicit, detail::ark2_explicit, Jacobian>;
using ImexArk2 = ImexArk2With<ExactJacobian>;

/// The same with order 4.
template <detail::JacobianPolicy Jacobian>
using ImexArk4With = Imex<esdirk4, detail::ark4_explicit, Jacobian>;
using ImexArk4 = ImexArk4With<ExactJacobian>;

} // namespace odelith
