#pragma once

#include <odelith/model.hpp>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

// Algebraic systems. The first two are from the Bari test set, with its end values.
namespace support {

struct AlgebraicRobertson {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, a), (T, b), (T, c));
    };
    template <class T>
    struct Parameters {};

    static constexpr std::array algebraic{"c"};

    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& y, const Parameters<T>& /*p*/) {
        const T first = (1e4 * y.b * y.c) - (0.04 * y.a);
        return {first, -first - (3e7 * y.b * y.b), y.a + y.b + y.c - 1};
    }
};

/// It ends at `robertson_end`.
inline constexpr odelith::Problem<AlgebraicRobertson> algebraic_robertson{.initial = {1, 0, 0},
                                                                          .span = {0, 1e11}};

struct AkzoNobel {
    template <class T>
    using Six = std::array<T, 6>;
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Six<T>, y));
    };
    template <class T>
    struct Parameters {};

    static constexpr std::array algebraic{"y[5]"};

    template <class T>
    static constexpr State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        const auto& y = x.y;
        const T root = odelith::sqrt(y[1]);
        const T r1 = 18.7 * (y[0] * y[0]) * (y[0] * y[0]) * root;
        const T r2 = 0.58 * y[2] * y[3];
        const T r3 = (0.58 / 34.4) * y[0] * y[4];
        const T r4 = 0.09 * y[0] * y[3] * y[3];
        const T r5 = 0.42 * y[5] * y[5] * root;
        return {{r2 - (2 * r1) - r3 - r4, (3.3 * ((0.9 / 737) - y[1])) - (0.5 * (r1 + r5)) - r4,
                 r1 - r2 + r3, r3 - r2 - (2 * r4), r2 - r3 + r5, (115.83 * y[0] * y[3]) - y[5]}};
    }
};

inline constexpr odelith::Problem<AkzoNobel> akzo_nobel{
    .initial = {{0.444, 0.00123, 0, 0.007, 0, 0.35999964}}, .span = {0, 180}};
inline constexpr std::array akzo_nobel_end{0.1150794920661702,   1.203831471567715e-3,
                                           0.1611562887407974,   3.656156421249283e-4,
                                           1.708010885264404e-2, 4.873531310307455e-3};

/// x' = -z. In the usual form z = rate x, plus 1 during a pulse, so x starts as exp(-rate t).
struct Drain {
    enum class Form : std::uint8_t {
        usual,
        index_two,
        unsolvable,
        root,
        logarithm,
        head_count,
        fold,
        pole,
        two_branches,
        dependent,
        nearly_dependent
    };

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, x), (T, z));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, rate));
    };

    Form form = Form::usual;
    std::array<double, 2> pulse{-2, -1};
    std::vector<double> declared{};
    std::vector<std::string> algebraic{"z"};

    [[nodiscard]] const std::vector<double>& stops() const { return declared; }

    template <class T>
    [[nodiscard]] State<T> rhs(const T& t, const State<T>& y, const Parameters<T>& p) const {
        const T w = (p.rate * y.x) + (t >= pulse[0] && t < pulse[1] ? 1 : 0);
        switch (form) {
        case Form::index_two:
            return {-y.z, y.x - odelith::exp(-t)};
        case Form::unsolvable:
            return {-y.z, (y.z * y.z) + y.x};
        case Form::root:
            return {T(-1), (y.z * y.z) - y.x};
        case Form::logarithm:
            return {-y.z, odelith::log(y.z / w)};
        case Form::head_count:
            return {-p.rate * y.x, 1e9 - y.x - y.z};
        case Form::fold:
            return {T(1), (y.z * y.z * y.z) - y.z - y.x};
        case Form::pole:
            return {T(-1), (y.x * y.z) - 1};
        case Form::two_branches:
            return {T(1), (y.z - (y.x * y.x)) * (y.z - (y.x * y.x) - 0.1)};
        case Form::dependent:
            return {y.x + y.z - 1, (0.3 * y.x) + (0.3 * y.z) - 0.3 - t};
        case Form::nearly_dependent:
            return {y.x + y.z - 1, (0.3 * y.x) + (0.300001 * y.z) - 0.3 - (1e-6 * t)};
        default:
            return {-y.z, (y.z - w) * (1 + (y.z * y.z) + (w * w))};
        }
    }
};

inline odelith::Problem<Drain> drain(Drain::Form form = Drain::Form::usual) {
    return {.initial = {1, 1}, .parameters = {1}, .span = {0, 2}, .model = {.form = form}};
}

} // namespace support
