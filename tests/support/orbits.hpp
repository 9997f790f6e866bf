#pragma once

#include <odelith/model.hpp>

#include <array>
#include <cstddef>

// Two problems of celestial mechanics that are not stiff (Hairer, Norsett and Wanner, II.0, II.10).
namespace support {

/// Seven stars in a plane, whose masses are 1 to 7. It is in the Bari test set too.
struct Pleiades {
    static constexpr std::size_t stars = 7;

    template <class T>
    using ByStar = std::array<T, stars>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (ByStar<T>, x), (ByStar<T>, y), (ByStar<T>, vx),
                                 (ByStar<T>, vy));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& s, const Parameters<T>& /*p*/) {
        State<T> change{.x = s.vx, .y = s.vy, .vx = {}, .vy = {}};
        for (std::size_t i = 0; i < stars; ++i) {
            for (std::size_t j = i + 1; j < stars; ++j) {
                const T dx = s.x[j] - s.x[i];
                const T dy = s.y[j] - s.y[i];
                const T square = (dx * dx) + (dy * dy);
                const T cube = square * odelith::sqrt(square);
                const T pull_x = dx / cube;
                const T pull_y = dy / cube;
                change.vx[i] += static_cast<double>(j + 1) * pull_x;
                change.vy[i] += static_cast<double>(j + 1) * pull_y;
                change.vx[j] -= static_cast<double>(i + 1) * pull_x;
                change.vy[j] -= static_cast<double>(i + 1) * pull_y;
            }
        }
        return change;
    }
};

inline constexpr odelith::Problem<Pleiades> pleiades{.initial = {.x = {3, 3, -1, -3, 2, -2, 2},
                                                                 .y = {3, -3, 2, 0, 0, -4, 4},
                                                                 .vx = {0, 0, 0, 0, 0, 1.75, -1.5},
                                                                 .vy = {0, 0, 0, -1.25, 1, 0, 0}},
                                                     .span = {0, 3}};

/// As the test set publishes it.
inline constexpr std::array pleiades_end{
    0.3706139143970502,  3.237284092057233,   -3.222559032418324,  0.6597091455775310,
    0.3425581707156584,  1.562172101400631,   -0.7003092922212495, -3.943437585517392,
    -3.271380973972550,  5.225081843456543,   -2.590612434977470,  1.198213693392275,
    -0.2429682344935824, 1.091449240428980,   3.417003806314313,   1.354584501625501,
    -2.590065597810775,  2.025053734714242,   -1.155815100160448,  -0.8072988170223021,
    0.5952396354208710,  -3.741244961234010,  0.3773459685750630,  0.9386858869551073,
    0.3667922227200571,  -0.3474046353808490, 2.344915448180937,   -1.947020434263292};

/// A satellite of the Earth and the Moon, in the frame that turns with them.
struct Arenstorf {
    static constexpr double moon = 0.012277471;
    static constexpr double earth = 1 - moon;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, x), (T, y), (T, vx), (T, vy));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& s, const Parameters<T>& /*p*/) {
        const T from_earth = s.x + moon;
        const T from_moon = s.x - earth;
        const T across = s.y * s.y;
        const T earth_pull = earth * odelith::pow((from_earth * from_earth) + across, -1.5);
        const T moon_pull = moon * odelith::pow((from_moon * from_moon) + across, -1.5);
        return {s.vx, s.vy, s.x + (2 * s.vy) - (earth_pull * from_earth) - (moon_pull * from_moon),
                s.y - (2 * s.vx) - ((earth_pull + moon_pull) * s.y)};
    }
};

/// One period of a closed orbit, so it ends where it starts.
inline constexpr odelith::Problem<Arenstorf> arenstorf{
    .initial = {0.994, 0, 0, -2.00158510637908252240537862224},
    .span = {0, 17.0652165601579625588917206249}};

} // namespace support
