#pragma once

#include "pollution_peer.hpp"

#include <support/hires.hpp>
#include <support/pollution.hpp>
#include <support/stiff_models.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

// More problems in the form of stiff_peers.hpp.
namespace bench {

struct HiresPeer {
    static constexpr auto start = support::hires.initial.y;
    static constexpr double end = support::hires.span.end;

    static void slope(const double* y, double* dy) {
        support::Hires::State<double> x{};
        std::copy_n(y, start.size(), x.y.begin());
        std::ranges::copy(support::Hires::rhs(0.0, x, {}).y, dy);
    }

    template <class Set>
    static void jacobian(const double* y, Set set) {
        set(0, 0, -1.71), set(0, 1, 0.43), set(0, 2, 8.32);
        set(1, 0, 1.71), set(1, 1, -8.75);
        set(2, 2, -10.03), set(2, 3, 0.43), set(2, 4, 0.035);
        set(3, 1, 8.32), set(3, 2, 1.71), set(3, 3, -1.12);
        set(4, 4, -1.745), set(4, 5, 0.43), set(4, 6, 0.43);
        set(5, 3, 0.69), set(5, 4, 1.71), set(5, 5, -0.43 - (280 * y[7])), set(5, 6, 0.69),
            set(5, 7, -280 * y[5]);
        set(6, 5, 280 * y[7]), set(6, 6, -1.81), set(6, 7, 280 * y[5]);
        set(7, 5, -280 * y[7]), set(7, 6, 1.81), set(7, 7, -280 * y[5]);
    }
};

struct PollutionPeer {
    static constexpr auto start = support::pollution.initial.y;
    static constexpr double end = support::pollution.span.end;

    static void slope(const double* y, double* dy) {
        LinearPollution::slope(support::pollution, y, dy);
    }

    template <class Set>
    static void jacobian(const double* y, Set set) {
        const LinearPollution linear(support::pollution, y);
        std::array<double, start.size()> unit{};
        std::array<double, start.size()> column{};
        for (std::size_t j = 0; j < start.size(); ++j) {
            unit[j] = 1;
            linear.along(unit.data(), column.data());
            unit[j] = 0;
            for (std::size_t i = 0; i < start.size(); ++i) {
                set(i, j, column[i]);
            }
        }
    }
};

struct VanDerPolPeer {
    static constexpr std::array<double, 2> start{2, 0};
    static constexpr double end = support::van_der_pol.span.end;

    static void slope(const double* y, double* dy) {
        dy[0] = y[1], dy[1] = (1000 * (1 - (y[0] * y[0])) * y[1]) - y[0];
    }

    template <class Set>
    static void jacobian(const double* y, Set set) {
        set(0, 1, 1), set(1, 0, (-2000 * y[0] * y[1]) - 1), set(1, 1, 1000 * (1 - (y[0] * y[0])));
    }
};

} // namespace bench
