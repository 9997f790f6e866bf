#pragma once

#include <odelith/model.hpp>

#include <array>

// Stiff problems. The end values are those of the Bari test set.
namespace support {

struct Robertson {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, a), (T, b), (T, c));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& y, const Parameters<T>& /*p*/) {
        const T first = (1e4 * y.b * y.c) - (0.04 * y.a);
        const T third = 3e7 * y.b * y.b;
        return {first, -first - third, third};
    }
};

inline constexpr odelith::Problem<Robertson> robertson{.initial = {1, 0, 0}, .span = {0, 1e11}};
inline constexpr std::array robertson_end{2.083340149701255e-8, 8.333360770334713e-14,
                                          0.9999999791665050};

struct VanDerPol {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, position), (T, speed));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& y, const Parameters<T>& /*p*/) {
        return {y.speed, (1000 * (1 - (y.position * y.position)) * y.speed) - y.position};
    }
};

inline constexpr odelith::Problem<VanDerPol> van_der_pol{.initial = {2, 0}, .span = {0, 2000}};
inline constexpr std::array van_der_pol_end{1.706167732170469, -8.928097010248125e-4};

/// With a fast exchange, both compartments decay at the rate 1 / 2.
struct LeakyExchange {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, a), (T, b));
    };
    template <class T>
    struct Parameters {};

    double exchange = 1;
    double volume = 1; ///< Of a.

    template <class T>
    [[nodiscard]] State<T> rhs(const T& /*t*/, const State<T>& y,
                               const Parameters<T>& /*p*/) const {
        const T net = exchange * (y.a - y.b);
        return {-net / volume, net - y.b};
    }
};

struct E5 {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, a), (T, b), (T, c), (T, d));
    };
    template <class T>
    struct Parameters {};

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& y, const Parameters<T>& /*p*/) {
        const T split = 7.89e-10 * y.a;
        const T bind = 1.1e7 * y.a * y.c;
        const T join = 1.13e9 * y.b * y.c;
        const T release = 1.13e3 * y.d;
        return {-split - bind, split - join, split - bind - join + release, bind - release};
    }
};

inline constexpr odelith::Problem<E5> e5{.initial = {1.76e-3, 0, 0, 0}, .span = {0, 1e13}};
inline constexpr double e5_end = 8.8676555e-23; ///< Of b and c.

} // namespace support
