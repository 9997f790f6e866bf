#pragma once

#include <array>
#include <vector>

// The stiff problems as a peer's user would write them, with constant rates and a hand-written
// Jacobian, which calls `set(row, column, value)` for the entries that are not 0.
namespace bench {

struct RobertsonPeer {
    static constexpr std::array<double, 3> start{1, 0, 0};
    static constexpr double end = 1e11;

    static void slope(const double* y, double* dy) {
        const double first = (1e4 * y[1] * y[2]) - (0.04 * y[0]);
        const double third = 3e7 * y[1] * y[1];
        dy[0] = first, dy[1] = -first - third, dy[2] = third;
    }

    template <class Set>
    static void jacobian(const double* y, Set set) {
        set(0, 0, -0.04), set(0, 1, 1e4 * y[2]), set(0, 2, 1e4 * y[1]);
        set(1, 0, 0.04), set(1, 1, (-1e4 * y[2]) - (6e7 * y[1])), set(1, 2, -1e4 * y[1]);
        set(2, 1, 6e7 * y[1]);
    }
};

struct TwoPathwayPeer {
    static constexpr std::array<double, 8> start{406250, 20000, 369150, 156170,
                                                 20000,  40200, 32000,  21200};
    static constexpr double end = 100;

    static constexpr double death = 0.0000457;
    static constexpr double bite = 0.375 * 0.5;
    static constexpr std::array<double, 8> outflow{
        death + 0.8,   death + 0.25, death + 0.1667, death + 0.33 + 0.14286,
        death + 0.011, 0.03,         0.03 + 0.1428,  0.03 + 0.05};

    static double on_humans(const double* y) { return (0.001 * y[3]) + (bite * y[7]); }
    static double on_mosquitoes(const double* y) { return (bite * y[3]) + (0.02 * y[7]); }

    static void slope(const double* y, double* dy) {
        const double humans = on_humans(y) * y[0];
        const double mosquitoes = on_mosquitoes(y) * y[5];
        const std::array<double, 8> inflow{0.0000406 + (0.011 * y[4]) - humans,
                                           0.8 * y[0],
                                           humans,
                                           0.1667 * y[2],
                                           0.14286 * y[3],
                                           0.0005789 - mosquitoes,
                                           mosquitoes,
                                           0.1428 * y[6]};
        for (unsigned i = 0; i < 8; ++i) {
            dy[i] = inflow[i] - (outflow[i] * y[i]);
        }
    }

    template <class Set>
    static void jacobian(const double* y, Set set) {
        set(0, 0, -outflow[0] - on_humans(y)), set(0, 3, -0.001 * y[0]), set(0, 4, 0.011),
            set(0, 7, -bite * y[0]);
        set(1, 0, 0.8), set(1, 1, -outflow[1]);
        set(2, 0, on_humans(y)), set(2, 2, -outflow[2]), set(2, 3, 0.001 * y[0]),
            set(2, 7, bite * y[0]);
        set(3, 2, 0.1667), set(3, 3, -outflow[3]);
        set(4, 3, 0.14286), set(4, 4, -outflow[4]);
        set(5, 3, -bite * y[5]), set(5, 5, -outflow[5] - on_mosquitoes(y)), set(5, 7, -0.02 * y[5]);
        set(6, 3, bite * y[5]), set(6, 5, on_mosquitoes(y)), set(6, 6, -outflow[6]),
            set(6, 7, 0.02 * y[5]);
        set(7, 6, 0.1428), set(7, 7, -outflow[7]);
    }
};

template <class Case>
std::vector<double> with_rosenbrock4(double relative, double absolute);

} // namespace bench
