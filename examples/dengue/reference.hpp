#pragma once

#include <odelith/model.hpp>
#include <odelith/models/sis_si.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <string_view>
#include <vector>

// The figures that the studies and the tests are held to.
namespace dengue::reference {

using Shares = std::array<double, 3>;

/// The four-step paper's table at t = 0, 0.1, ..., 1. `error` is the distance of the other two.
struct FourStepRow {
    Shares adams_bashforth;
    Shares ode45;
    Shares error;
};

// clang-format off
inline constexpr std::array<FourStepRow, 11> four_step{{
    {{0.9999400530, 0.0000599472, 0.1000000000}, {0.9999400530, 0.0000599472, 0.1000000000},
     {0.00, 0.00, 0.00}},
    {{0.9998801862, 0.0001169012, 0.0997093188}, {0.9998801862, 0.0001169012, 0.0997093188},
     {1.3322676296e-14, 6.8950753310e-13, 7.6039174957e-13}},
    {{0.9998205234, 0.0001718139, 0.0994213779}, {0.9998205234, 0.0001718139, 0.0994213779},
     {2.5868196474e-14, 1.3329349831e-12, 1.4703793738e-12}},
    {{0.9997610629, 0.0002247537, 0.0991361027}, {0.9997610629, 0.0002247537, 0.0991361027},
     {3.7414515930e-14, 1.9325913482e-12, 2.1324886301e-12}},
    {{0.9997018030, 0.0002757869, 0.0988534212}, {0.9997018030, 0.0002757869, 0.0988534211},
     {5.5422333389e-13, 2.9039565837e-11, 2.9920649292e-11}},
    {{0.9996427420, 0.0003249776, 0.0985732634}, {0.9996427420, 0.0003249776, 0.0985732634},
     {1.0157430452e-12, 5.3155242360e-11, 5.4557081075e-11}},
    {{0.9995838783, 0.0003723876, 0.0982955619}, {0.9995838783, 0.0003723877, 0.0982955618},
     {1.4677148386e-12, 7.6756651599e-11, 7.8721598684e-11}},
    {{0.9995252104, 0.0004180769, 0.0980202513}, {0.9995252104, 0.0004180770, 0.0980202512},
     {1.8810508706e-12, 9.8275354272e-11, 1.0070781709e-10}},
    {{0.9994667367, 0.0004621032, 0.0977472684}, {0.9994667367, 0.0004621033, 0.0977472682},
     {2.2677415501e-12, 1.1835299760e-10, 1.2120701665e-10}},
    {{0.9994084557, 0.0005045225, 0.0974765519}, {0.9994084557, 0.0005045226, 0.0974765518},
     {2.6267876763e-12, 1.3694394371e-10, 1.4016436622e-10}},
    {{0.9993503659, 0.0005453888, 0.0972080427}, {0.9993503659, 0.0005453889, 0.0972080425},
     {2.9606317398e-12, 1.5417255265e-10, 1.5771046968e-10}},
}};
// clang-format on

/// The Euler and RK4 paper's table at the same times. Its "RK4" columns are not an RK4 solution,
/// and are left out.
struct EulerRow {
    Shares euler;
    Shares ode45;
};

inline constexpr std::array<EulerRow, 11> euler_rk4{{
    {{0.9900000000, 0.0100000000, 0.0500000000}, {0.9900000000, 0.0100000000, 0.0500000000}},
    {{0.9891100000, 0.0108900000, 0.0497850000}, {0.9891169064, 0.0108830936, 0.0497986786}},
    {{0.9882340432, 0.0117659568, 0.0495975852}, {0.9882471646, 0.0117528354, 0.0496242780}},
    {{0.9873714223, 0.0126285777, 0.0494370812}, {0.9873900996, 0.0126099004, 0.0494761612}},
    {{0.9865214529, 0.0134785471, 0.0493028381}, {0.9865450572, 0.0134549428, 0.0493537147}},
    {{0.9856834722, 0.0143165278, 0.0491942302}, {0.9857114040, 0.0142885960, 0.0492563470}},
    {{0.9848568387, 0.0151431613, 0.0491106550}, {0.9848885260, 0.0151114740, 0.0491834890}},
    {{0.9840409310, 0.0159590690, 0.0490515326}, {0.9840758281, 0.0159241719, 0.0491345923}},
    {{0.9832351474, 0.0167648526, 0.0490163049}, {0.9832727335, 0.0167272665, 0.0491091293}},
    {{0.9824389048, 0.0175610952, 0.0490044349}, {0.9824786832, 0.0175213168, 0.0491065920}},
    {{0.9816516385, 0.0183483615, 0.0490154062}, {0.9816931347, 0.0183068653, 0.0491264920}},
}};

/// Half a unit in the last place that those two tables print.
inline constexpr double printed = 5e-11;

/// A 40-digit Taylor solution of the South Sulawesi scenario.
struct SouthSulawesiRow {
    double t = 0;
    std::array<std::string_view, 3> digits;
};

inline constexpr std::array<SouthSulawesiRow, 4> south_sulawesi{{
    {1,
     {"0.987061738100018576389917633519", "0.0110155927837595950208310708471",
      "0.0562674282616437969325229956137"}},
    {8,
     {"0.865017074087788143305822455177", "0.0546151747119903920359949066569",
      "0.119524221991777613727106034382"}},
    {16,
     {"0.611123434694618977900403354193", "0.100808573117973497496259737568",
      "0.262067827814171084839768879502"}},
    {100,
     {"0.00534283813223000251335948310554", "0.000323516813495156369941601693657",
      "0.0748161971278526353659337339882"}},
}};

template <class T = double>
std::array<T, 3> south_sulawesi_state(std::size_t row) {
    const auto& digits = south_sulawesi[row].digits;
    return {odelith::decimal<T>(digits[0]), odelith::decimal<T>(digits[1]),
            odelith::decimal<T>(digits[2])};
}

/// The published two-pathway scenario, on which two unrelated schemes agree within 5e-10.
struct TwoPathwayRow {
    double order;
    double t;
    std::array<double, 8> state;
};

// clang-format off
inline constexpr std::array<TwoPathwayRow, 12> two_pathway{{
    {1, 0.001, {6.5157285781e+03, 2.0072371907e+04, 7.6869395397e+05, 1.5620925409e+05,
      2.0022091583e+04, 2.4516164297e-08, 7.2187718133e+04, 2.1208419720e+04}},
    {1, 1, {8.8763154266e-02, 1.5636606900e+04, 6.5658561253e+05, 1.9157156612e+05,
      4.4916880574e+04, 1.5863411529e-08, 6.0742446146e+04, 2.8659128173e+04}},
    {1, 10, {3.2134057525e-01, 1.6481252006e+03, 1.5507026273e+05, 7.9657356853e+04,
      2.1986395189e+05, 3.6801957670e-08, 1.2825596969e+04, 3.9710722058e+04}},
    {1, 100, {1.2651967717e+02, 3.3571519470e+02, 9.5299520607e+03, 3.4345999526e+03,
      1.4497778176e+05, 8.9763678035e-07, 5.6089898250e-03, 4.4384529461e+01}},
    {0.9, 0.001, {6.6659804396e+03, 2.0066942942e+04, 7.6840508150e+05, 1.5626870718e+05,
      2.0045840454e+04, 7.3320671480e+01, 7.2100994443e+04, 2.1217672122e+04}},
    {0.9, 1, {7.7314331584e+00, 1.5535218914e+04, 6.5330637201e+05, 1.9071623667e+05,
      4.6138694523e+04, 1.1630010883e-01, 6.0429133321e+04, 2.8797227558e+04}},
    {0.9, 10, {9.8782672441e-01, 3.3156847017e+03, 2.2566402411e+05, 1.0587786122e+05,
      1.9306328811e+05, 2.5760532548e-02, 1.9543310462e+04, 3.9922795990e+04}},
    {0.9, 100, {4.4737707163e+00, 1.6304609933e+02, 2.1905178147e+04, 8.5532785312e+03,
      1.8660634735e+05, 4.0154372372e-02, 8.3237470308e+02, 3.2039002958e+03}},
    {0.7, 0.001, {4.2251934694e+03, 2.0033909967e+04, 7.6998610053e+05, 1.5663571528e+05,
      2.0193473961e+04, 5.6972908996e+01, 7.2034262919e+04, 2.1274986854e+04}},
    {0.7, 1, {2.4312563207e+01, 1.5428822639e+04, 6.4929190712e+05, 1.8832679893e+05,
      4.8017801616e+04, 3.7443189615e-01, 6.0048039392e+04, 2.8902541055e+04}},
    {0.7, 10, {3.8908268741e+00, 6.6843386158e+03, 3.5624870683e+05, 1.4511523915e+05,
      1.4528768605e+05, 9.5824644537e-02, 3.1995278497e+04, 3.8554342012e+04}},
    {0.7, 100, {2.2902746129e+00, 1.2095652675e+03, 8.6472572888e+04, 3.6378565544e+04,
      2.2049570866e+05, 7.4489299819e-02, 6.5677944979e+03, 1.8039188817e+04}},
}};
// clang-format on

/// The SIS-SI paper's scenarios, at the stable rest of each.
struct SisSiRow {
    std::string_view name;
    odelith::Problem<odelith::models::SisSi> (*scenario)();
    double step;
    double human_r0; ///< The paper's, in which only people's infections start a generation.
    double r0;
    std::array<double, 2> moduli; ///< Two of the Euler map's four.
    double largest_euler_step;
};

inline constexpr std::array<SisSiRow, 3> sis_si{{
    {"fading",
     odelith::models::SisSi::fading,
     0.1,
     0.126,
     0.1325446286,
     {0.990013, 0.929987},
     2.8565988639},
    {"saddle",
     odelith::models::SisSi::saddle,
     0.67,
     0.0035556,
     0.0166666667,
     {0.9765, 1.0368},
     0.6578947368},
    {"endemic",
     odelith::models::SisSi::endemic,
     0.1,
     5.1875,
     2.3133678882,
     {0.970995, 0.881477},
     1.6874341018},
}};

inline double nearest_modulus(const std::vector<std::complex<double>>& values, double modulus) {
    return std::abs(*std::ranges::min_element(
        values, {}, [&](const auto& value) { return std::abs(std::abs(value) - modulus); }));
}

/// The mean absolute error of the third iterates over five points from 0 to `end`.
struct IterationRow {
    double end;
    Shares unit_multipliers;
    Shares exact_multipliers;
};

inline constexpr std::array<IterationRow, 8> iteration_errors{{
    {0.0625, {7.828e-11, 2.326e-10, 1.767e-10}, {1.069e-11, 1.065e-11, 6.628e-11}},
    {0.125, {1.245e-09, 3.699e-09, 2.813e-09}, {1.679e-10, 1.666e-10, 1.051e-09}},
    {0.25, {1.966e-08, 5.848e-08, 4.452e-08}, {2.585e-09, 2.546e-09, 1.651e-08}},
    {0.5, {3.069e-07, 9.139e-07, 6.973e-07}, {3.827e-08, 3.711e-08, 2.548e-07}},
    {1, {4.678e-06, 1.397e-05, 1.069e-05}, {5.219e-07, 4.905e-07, 3.795e-06}},
    {2, {6.824e-05, 2.047e-04, 1.574e-04}, {5.934e-06, 5.218e-06, 5.276e-05}},
    {4, {9.229e-04, 0.0027919, 0.0021430}, {4.102e-05, 3.049e-05, 6.461e-04}},
    {8, {0.0111825, 0.0341625, 0.0251827}, {2.190e-04, 1.865e-04, 0.0063623}},
}};

/// Half a unit in the last place of that table, which has four digits or seven decimals.
inline double last_place(double figure) {
    return figure > 1e-3 ? 5e-8 : 5e-4 * std::pow(10, std::floor(std::log10(figure)));
}

template <class Approximate, class Exact>
odelith::Vector<double, 3> mean_error(const Approximate& approximate, const Exact& exact,
                                      double end) {
    odelith::Vector<double, 3> mean{};
    for (int point = 0; point <= 4; ++point) {
        const auto error = odelith::flatten(approximate(end * point / 4)) -
                           odelith::flatten(exact(end * point / 4));
        for (std::size_t i = 0; i < 3; ++i) {
            mean[i] += std::abs(error[i]) / 5;
        }
    }
    return mean;
}

} // namespace dengue::reference
