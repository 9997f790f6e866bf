#pragma once

#include <odelith/model.hpp>

#include <array>
#include <cstdint>

namespace support {

/// Pollution, of the Bari test set (Verwer 1994): 20 species in 25 mass-action reactions.
struct Pollution {
    // clang-format off
    enum Species : std::uint8_t {
        no2, no, o3p, o3, ho2, oh, hcho, co, ald, meo2,
        c2o3, co2, pan, ch3o, hno3, o1d, so2, so4, no3, n2o5
    };
    // clang-format on

    template <class T>
    using BySpecies = std::array<T, 20>;
    template <class T>
    using ByReaction = std::array<T, 25>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (BySpecies<T>, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (ByReaction<T>, k));
    };

    template <class T>
    static constexpr ByReaction<T> rates(const BySpecies<T>& y, const ByReaction<T>& k) {
        return {k[0] * y[no2],           k[1] * y[no] * y[o3],   k[2] * y[ho2] * y[no],
                k[3] * y[hcho],          k[4] * y[hcho],         k[5] * y[hcho] * y[oh],
                k[6] * y[ald],           k[7] * y[ald] * y[oh],  k[8] * y[c2o3] * y[no],
                k[9] * y[c2o3] * y[no2], k[10] * y[pan],         k[11] * y[meo2] * y[no],
                k[12] * y[ch3o],         k[13] * y[no2] * y[oh], k[14] * y[o3p],
                k[15] * y[o3],           k[16] * y[o3],          k[17] * y[o1d],
                k[18] * y[o1d],          k[19] * y[so2] * y[oh], k[20] * y[no3],
                k[21] * y[no3],          k[22] * y[no2] * y[o3], k[23] * y[no3] * y[no2],
                k[24] * y[n2o5]};
    }

    /// What is made of each species, less what is used, at these rates.
    template <class T>
    static constexpr BySpecies<T> balance(const ByReaction<T>& r) {
        return {r[1] + r[2] + r[8] + r[10] + r[11] + r[21] + r[24] -
                    (r[0] + r[9] + r[13] + r[22] + r[23]),
                r[0] + r[20] - (r[1] + r[2] + r[8] + r[11]),
                r[0] + r[16] + r[18] + r[21] - r[14],
                r[14] - (r[1] + r[15] + r[16] + r[22]),
                (2 * r[3]) + r[5] + r[6] + r[12] + r[19] - r[2],
                r[2] + (2 * r[17]) - (r[5] + r[7] + r[13] + r[19]),
                r[12] - (r[3] + r[4] + r[5]),
                r[3] + r[4] + r[5] + r[6],
                -(r[6] + r[7]),
                r[6] + r[8] - r[11],
                r[7] + r[10] - (r[8] + r[9]),
                r[8],
                r[9] - r[10],
                r[11] - r[12],
                r[13],
                r[15] - (r[17] + r[18]),
                -r[19],
                r[19],
                r[22] + r[24] - (r[20] + r[21] + r[23]),
                r[23] - r[24]};
    }

    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& p) {
        return {balance(rates(x.y, p.k))};
    }
};

inline constexpr odelith::Problem<Pollution> pollution{
    .initial = {{0, 0.2, 0, 0.04, 0, 0, 0.1, 0.3, 0.01, 0, 0, 0, 0, 0, 0, 0, 0.007, 0, 0, 0}},
    .parameters = {{0.35,    26.6,  1.23e4, 8.6e-4, 8.2e-4, 1.5e4, 1.3e-4, 2.4e4,  1.65e4,
                    9e3,     0.022, 1.2e4,  1.88,   1.63e4, 4.8e6, 3.5e-4, 0.0175, 1e8,
                    4.44e11, 1240,  2.1,    5.78,   0.0474, 1780,  3.12}},
    .span = {0, 60}};

/// As the test set publishes it.
inline constexpr std::array pollution_end{
    5.646255480022769e-2, 1.342484130422339e-1, 4.139734331099427e-9, 5.523140207484359e-3,
    2.018977262302196e-7, 1.464541863493966e-7, 7.784249118997964e-2, 3.245075353396018e-1,
    7.494013383880406e-3, 1.622293157301561e-8, 1.135863833257075e-8, 2.230505975721359e-3,
    2.087162882798630e-4, 1.396921016840158e-5, 8.964884856898295e-3, 4.352846369330103e-18,
    6.899219696263405e-3, 1.007803037365946e-4, 1.772146513969984e-6, 5.682943292316392e-5};

} // namespace support
